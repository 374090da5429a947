package api_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// hashes asserts how many passwords the server hashes for some requests.
func (s *server) hashes(want int, requests func()) {
	s.t.Helper()
	before := s.Core.Auth.Hashes()
	requests()
	require.EqualValues(s.t, want, s.Core.Auth.Hashes()-before)
}

func TestBothStepsOfALoginShareOneHash(t *testing.T) {
	s := start(t, withMail)
	ada, key := s.signUpWithKey("ada")
	s.hashes(1, func() { ada.logInWith(key).ok() })
	s.hashes(1, func() {
		ada.answer(s.sign(key, at(bitwardenOrigin), ada.challengeFor(bitwardenOrigin).ok().object("")).JSON()).ok()
	})
	s.hashes(1, func() { // as the web vault does it
		ada.challenge()
		ada.answer(s.sign(key, s.page(), ada.challengeFor(s.URL).ok().object("")).JSON()).ok()
	})
	s.hashes(2, func() {
		first, second := ada.assertion(key), ada.elsewhere().assertion(key)
		ada.answer(first).ok()
		ada.elsewhere().answer(second).ok()
	})

	grace := s.signUp("grace")
	app := grace.addAuthenticatorApp()
	s.hashes(1, func() {
		grace.grant(nil).is(http.StatusBadRequest)
		grace.logInWithCode(app.codeAt(s.Now().Add(timeStep))).ok()
	})

	kim := s.signUp("kim")
	kim.addEmailMethod(codeMailbox)
	s.hashes(1, func() {
		kim.grant(nil).is(http.StatusBadRequest)
		kim.logInWithMail(kim.mailedLoginCode()).ok()
	})
}

func TestOnlyTheWaitingLoginIsSparedItsHash(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	grace := s.signUp("grace")
	garbage := secondFactor("7", "{}")

	signed := ada.assertion(key)
	s.hashes(4, func() {
		ada.grant(with(garbage, obj{"password": "wrong"})).refused("Username or password is incorrect")
		grace.grant(with(garbage, obj{"password": ada.hash})).refused("Username or password is incorrect")
		grace.grant(garbage).ok()
		ada.keys()
	})
	s.hashes(0, func() { ada.answer(signed).ok() })
	s.hashes(1, func() { ada.answer(signed).is(http.StatusBadRequest) })

	ada.challenge()
	s.hashes(0, func() { ada.grant(garbage).is(http.StatusBadRequest) })
	s.hashes(1, func() { ada.grant(garbage).is(http.StatusBadRequest) }) // a wrong answer spent it too

	ada.challenge()
	s.Advance(s.Core.Config.FIDO2.ChallengeTTL)
	s.hashes(1, func() { ada.grant(garbage).is(http.StatusBadRequest) })

	ada.challenge()
	ada.post("/api/accounts/security-stamp", ada.proof(nil)).ok()
	s.hashes(1, func() { ada.grant(garbage).is(http.StatusBadRequest) })

	ada.challenge()
	require.NoError(t, s.exec(`UPDATE "User" SET "PasswordHash" = "PasswordSalt"`))
	ada.grant(garbage).refused("Username or password is incorrect")
}

func TestAWaitingLoginBuysNoMoreGuesses(t *testing.T) {
	s := start(t, "RATE_LIMIT_ENABLED=true")
	ada, key := s.signUpWithKey("ada")
	ada = ada.elsewhere()
	signed := ada.assertion(key)
	assert.Equal(t, 10, triesUntilLimited(t, func(int) reply { return s.token(with(ada.guess(), secondFactor("7", "{}"))) }))
	ada.answer(signed).is(http.StatusTooManyRequests)
}
