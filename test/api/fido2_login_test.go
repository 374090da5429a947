package api_test

import (
	"encoding/json"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/authenticator"
)

func TestEveryAlgorithmLogsIn(t *testing.T) {
	s := start(t)
	for name, algorithm := range map[string]authenticator.Algorithm{"es": authenticator.ES256, "rs": authenticator.RS256,
		"ed": authenticator.EdDSA} {
		u := s.signUp(name)
		key := u.addKey(&securityKey{Algorithm: algorithm})
		u.useSession(u.logInWith(key)).sync()

		forged := s.sign(key, s.page(), u.challenge())
		forged.Signature[len(forged.Signature)/2]++
		u.answer(forged.JSON()).refused("")
	}
}

func TestEverySpellingOfAnAssertionLogsIn(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	ada.answer(s.sign(key, s.page(), ada.challenge()).JSON()).ok()
	ada.answer(s.sign(key, s.page(), ada.challenge()).BitwardenJSON()).ok()

	a := s.sign(key, s.page(), ada.challenge())
	paddedPascal := obj{"Id": a.CredentialID, "Type": "public-key", "Response": obj{
		"AuthenticatorData": a.AuthenticatorData, "ClientDataJson": a.ClientDataJSON, "Signature": a.Signature, "UserHandle": "",
	}}
	ada.answer(json.RawMessage(toJSON(paddedPascal))).ok()
}

func TestAChallengeNeedsThePasswordAndSoDoesItsAnswer(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	ada.grant(obj{"password": "wrong"}).refused("incorrect").has(obj{"TwoFactorProviders2": nil})
	s.post(twoFactor+"/get-fido2-auth-challenge", obj{"email": ada.email}).refused("incorrect")
	s.signUp("bob").challengeFor(s.URL).refused("no security key")

	assertion := ada.assertion(key)
	ada.grant(with(secondFactor("7", string(assertion)), obj{"password": "wrong"})).refused("incorrect")
	ada.answer(assertion).ok()
}

// These keys do not count, so nothing but the spent challenge stands in a replay's way.
func TestAReplayIsRefused(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	key := ada.addKey(&securityKey{ZeroCounter: true})
	assertion := ada.assertion(key)
	ada.answer(assertion).ok()
	ada.answer(assertion).refused("already answered")
	ada.challenge()
	ada.answer(assertion).refused("already answered")

	for range 5 {
		assertion := ada.assertion(key)
		require.Equal(t, oneWinnerOf(8), race(8, func(int) reply { return ada.elsewhere().answer(assertion) }))
	}
}

func TestAReplayDoesNotLockTheKey(t *testing.T) {
	ada, key := start(t).signUpWithKey("ada")
	assertion := ada.assertion(key)
	assert.Equal(t, oneWinnerOf(8), race(8, func(int) reply { return ada.answer(assertion) }))
	ada.logInWith(key).ok()
	ada.answer(assertion).refused("")
	ada.keys().has(obj{"fido2Keys.0.compromised": false})
}

func TestAWrongAnswerSpendsTheChallenge(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	for _, spoil := range []func(*authenticator.Assertion){
		func(a *authenticator.Assertion) { a.Signature[10]++ },
		func(a *authenticator.Assertion) { a.Signature = nil },
		func(a *authenticator.Assertion) { a.CredentialID[0]++ },
		func(a *authenticator.Assertion) { a.AuthenticatorData[36]++ },
		func(a *authenticator.Assertion) { a.AuthenticatorData = a.AuthenticatorData[:20] },
		func(a *authenticator.Assertion) { a.ClientDataJSON = append(a.ClientDataJSON, ' ') },
		func(a *authenticator.Assertion) { a.UserHandle = []byte("someone else") },
	} {
		options := ada.challenge()
		wrong := s.sign(key, s.page(), options)
		spoil(wrong)
		ada.answer(wrong.JSON()).refused("")
		ada.answer(s.sign(key, s.page(), options).JSON()).refused("already answered")
	}
	ada.logInWith(key).ok()
}

func TestAChallengeExpires(t *testing.T) {
	t.Parallel()
	for setting, lifetime := range map[string]time.Duration{"": 2 * time.Minute, "FIDO2_CHALLENGE_TTL=10m": 10 * time.Minute} {
		t.Run(lifetime.String(), func(t *testing.T) {
			s := start(t, setting)
			ada, key := s.signUpWithKey("ada")
			inTime, late := ada.assertion(key), ada.assertion(key)
			s.Advance(lifetime - 30*time.Second)
			ada.answer(inTime).ok()
			s.Advance(31 * time.Second)
			ada.answer(late).refused("expired")
			ada.logInWith(key).ok()
		})
	}
}

func TestExpiredChallengesAreSwept(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	old := ada.challenge()["challenge"].(string)
	require.Contains(t, s.dump(), old)
	s.Advance(3 * time.Minute)
	fresh := ada.assertion(key)
	require.NoError(t, s.RunJobs(t.Context()))
	assert.NotContains(t, s.dump(), old)
	ada.answer(fresh).ok()
}

func TestSeveralChallengesMayBeOpenUpToACap(t *testing.T) {
	ada, key := start(t).signUpWithKey("ada")
	oldest := ada.assertion(key)
	for range 50 {
		ada.challenge()
	}
	ada.answer(oldest).refused("challenge")

	// Two honest logins that arrive out of order are no clone.
	first, second := ada.assertion(key), ada.assertion(key)
	ada.answer(second).ok()
	ada.answer(first).ok()
	ada.logInWith(key).ok()
}

func TestAnotherUsersKeyOrChallengeIsRefused(t *testing.T) {
	s := start(t)
	ada, adasKey := s.signUpWithKey("ada")
	bob, bobsKey := s.signUpWithKey("bob")
	adasKeys, bobsKeys := obj{"allowCredentials": ada.challenge()["allowCredentials"]},
		obj{"allowCredentials": bob.challenge()["allowCredentials"]}

	ada.answer(s.sign(bobsKey, s.page(), with(ada.challenge(), bobsKeys)).JSON()).refused("not registered")
	ada.answer(bob.assertion(bobsKey)).refused("")
	ada.answer(s.sign(adasKey, s.page(), with(bob.challenge(), adasKeys)).JSON()).refused("challenge")

	underAdasID := s.sign(bobsKey, s.page(), with(ada.challenge(), bobsKeys))
	underAdasID.CredentialID = s.sign(adasKey, s.page(), ada.challenge()).CredentialID
	ada.answer(underAdasID.JSON()).refused("")

	ada.logInWith(adasKey).ok()
	bob.logInWith(bobsKey).ok()
}

func TestAChallengeServesOneKindOfCeremony(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	forRegistration := obj{"challenge": ada.creationOptions()["challenge"]}
	ada.answer(s.sign(key, s.page(), with(ada.challenge(), forRegistration)).JSON()).refused("challenge")

	forLogin := obj{"challenge": ada.challenge()["challenge"]}
	ada.registerKey("key", s.create(new(securityKey), s.page(), with(ada.creationOptions(), forLogin)).JSON()).
		is(http.StatusBadRequest)
}

func TestAKeyMustBeTouched(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	key.UserAbsent = true
	ada.logInWith(key).refused("")
	ada.registerKey("key", s.create(&securityKey{UserAbsent: true}, s.page(), ada.creationOptions()).JSON()).refused("")
	key.UserAbsent = false
	ada.logInWith(key).ok()
}
