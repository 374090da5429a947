package api_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/ops/admin"
	"github.com/fidovault/fidovault/pkg/client"
)

func TestProofCountsForAWhileAndOnlyInItsSession(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	other := ada.elsewhere().logIn()
	ada.needsRecentProof(nil).passedForProof()
	ada.post(accounts+"/security-stamp", obj{}).failsCheck("proof") // such a route wants it in the request

	s.Advance(pastProof)
	ada.needsRecentProof(nil).failsCheck("proof").refused("Log in again")
	ada.useSession(ada.refresh()).needsRecentProof(nil).failsCheck("proof")
	ada.needsRecentProof(obj{"masterPasswordHash": "wrong"}).refused("password")
	ada.needsRecentProof(nil).failsCheck("proof")

	ada.needsRecentProof(ada.proof(nil)).passedForProof()
	ada.needsRecentProof(nil).passedForProof()
	other.needsRecentProof(nil).failsCheck("proof")
}

func TestTheOperatorSetsHowLongProofCounts(t *testing.T) {
	s := start(t, "PROOF_TTL=20m")
	ada := s.signUp("ada")
	s.Advance(19 * time.Minute)
	ada.needsRecentProof(nil).passedForProof()
	s.Advance(2 * time.Minute)
	ada.needsRecentProof(nil).failsCheck("proof")
}

func TestOnlyThePasswordAndAPasskeyAreProof(t *testing.T) {
	s := startSSO(t)
	ada, passkey := s.linked("ada"), newPasskey()
	ada.addPasskey(passkey)
	ada.openedByPasskey(passkey).needsRecentProof(nil).passedForProof()
	for _, session := range []*user{
		ada.openedByAPIKey(ada.currentAPIKey()), ada.approves(ada, nil), ada.openedWith(s.codeFor(ada.asProviderKnows())),
	} {
		session.sync()
		session.needsRecentProof(nil).failsCheck("proof")
		session.touchInSession(passkey).ok()
		session.needsRecentProof(nil).failsCheck("proof")
		session.confirmWith(passkey).ok()
		session.needsRecentProof(nil).passedForProof()
	}
}

func TestSSOIsProofForAnAccountWithoutAPassword(t *testing.T) {
	s := startSSO(t, "SSO_SIGNUPS=true")
	ada := s.newUser("ada")
	old := ada.openedWith(s.codeFor(ada.asProviderKnows()))
	s.Advance(pastProof)
	old.post(setPassword, ada.registration()).failsCheck("proof")
	ada.openedWith(s.codeFor(ada.asProviderKnows())).post(setPassword, ada.registration()).ok()
}

func TestAPasskeysTokenEndsWithThePasskey(t *testing.T) {
	ada, key := start(t).signUpWithKey("ada")
	passkey := newPasskey()
	id, other := ada.addPasskey(passkey), ada.openedByKey(key)
	token := other.passkeyProof(passkey)
	other.touchInSession(key).ok()
	other.post(accounts+"/verify-password", token).ok()
	ada.post(accounts+"/verify-password", token).failsCheck("verification")

	ada.post(passkeyRoutes+"/"+id+"/delete", ada.proof(nil)).ok()
	other.post(accounts+"/verify-password", token).failsCheck("verification")
}

// eachKeyRequirement gives the test an account with a key, and the function after which keys are required of it.
func eachKeyRequirement(t *testing.T, test func(t *testing.T, ada *user, key *securityKey, requireKeys func() *server)) {
	t.Parallel()
	for name, requireKeys := range map[string]func(*server, *user) *server{
		"operator": func(s *server, _ *user) *server { return s.restart("POLICY_REQUIRE=fido2") },
		"admin":    func(s *server, u *user) *server { s.fromShell(admin.GrantAdmin, u); return s },
		"organization": func(s *server, u *user) *server {
			o := s.signUp("owner").foundTeam()
			o.addMember(u, store.RoleUser, isConfirmed)
			o.enforce(access.PolicyFIDO2, `{"allowApiKey":true}`)
			return s
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t)
			ada, key := s.signUpWithKey("ada")
			test(t, ada, key, func() *server { return requireKeys(s, ada) })
		})
	}
}

func TestTheKeyLevelNeedsAKeyInTheSession(t *testing.T) {
	eachKeyRequirement(t, func(t *testing.T, ada *user, key *securityKey, requireKeys func() *server) {
		secret := ada.currentAPIKey()
		s := requireKeys()
		ada = ada.at(s)
		remembered := ada.openedByRemembering(key)
		for _, session := range []*user{remembered.useSession(remembered.refresh()), ada.openedByAPIKey(secret)} {
			refused := 0
			for _, route := range s.Routes() {
				// An organization's routes need a key only under its own policy, which has its own test.
				if route.Level == auth.KeyLevel && !strings.Contains(route.Path, "/:org/") {
					session.do(route.Method, route.Path, ada.proof(nil)).failsCheck("key")
					refused++
				}
			}
			require.Greater(t, refused, 30)
			session.touchInSession(key).ok()
			session.post(accounts+"/api-key", obj{}).failsCheck("proof")
			assert.Equal(t, secret, session.currentAPIKey())
		}
		assert.Equal(t, secret, ada.openedByKey(key).currentAPIKey())
	})
}

func TestAnAPIKeyAndThePasswordOnlyUnlockWhereKeysAreRequired(t *testing.T) {
	eachKeyRequirement(t, func(_ *testing.T, ada *user, _ *securityKey, requireKeys func() *server) {
		secret := ada.currentAPIKey()
		cli := ada.at(requireKeys()).openedByAPIKey(secret)
		cli.post(accounts+"/verify-password", cli.proof(nil)).ok()
		cli.unchangedBy(func() {
			cli.needsRecentProof(nil).failsCheck("key")
			for _, path := range []string{"/password", "/kdf", "/email-token", "/delete", "/security-stamp", "/sso",
				"/key-management/rotate-user-account-keys"} {
				cli.post(accounts+path, cli.proof(nil)).failsCheck("key")
			}
			cli.post("/api/ciphers/purge", cli.proof(nil)).failsCheck("key")
			cli.answerLogin(cli.addLoginRequest(), true).failsCheck("api-key")
		})
		cli.addItem(nil)
	})
}

func TestThePasswordAloneAddsNoKeyForAnAdminWithOnlyPasskeys(t *testing.T) {
	s := start(t)
	root, passkey := s.signUp("root"), newPasskey()
	root.addPasskey(passkey)
	s.fromShell(admin.GrantAdmin, root)
	byPassword := root.elsewhere().logIn()
	byPassword.post(twoFactor+"/get-fido2-regist-challenge", root.proof(nil)).failsCheck("key")
	byPassword.post(passkeyRoutes+"/attestation-options", root.proof(nil)).failsCheck("key")
	byPassword.confirmWith(passkey).ok()
	byPassword.addKey(new(securityKey))
}

func TestASessionLosesTheKeyLevelWithTheKeyThatGaveIt(t *testing.T) {
	s := start(t)
	root, passkey := s.signUpAdmin("root"), newPasskey()
	owner := root.openedByKey(root.key)
	id := owner.addPasskey(passkey)
	root.touchInSession(passkey).ok()
	root.askForAPIKey().ok()
	owner.post(passkeyRoutes+"/"+id+"/delete", owner.proof(nil)).ok()
	root.askForAPIKey().failsCheck("key")
}

func TestALinkCannotDeleteAnAccountThatAKeyProtects(t *testing.T) {
	s := start(t, withMail)
	ada, _ := s.signUpWithKey("ada")
	require.NoError(t, s.exec(`UPDATE "User" SET "EmailVerified" = '1'`))
	s.post(accounts+"/delete-recover", obj{"email": ada.email}).ok()
	link := s.linkIn(s.Mailbox.Take(t, ada.email, "Delete").Body, "verify-recover-delete")

	s.fromShell(admin.GrantAdmin, ada)
	s.post(accounts+"/delete-recover-token", obj{"userId": ada.id, "token": link.Get("token")}).failsCheck("key")
	s.post(accounts+"/delete-recover", obj{"email": ada.email}).ok()
	assert.NotContains(t, s.Mailbox.Take(t, ada.email, "Delete").Body, "token=")
	ada.sync()
}

func TestWhatWasOpenedBeforeTheUpgradeGoesOnAtTheFirstLevel(t *testing.T) {
	s := start(t, "POLICY_REQUIRE=fido2")
	ada := s.signUpToEnrol("ada")
	key := ada.addKey(new(securityKey))
	remembered, secret := ada.remember(key), ada.currentAPIKey()
	cli := ada.openedByAPIKey(secret)
	// These are the values that the migration gives to the rows of schema 6.
	require.NoError(t, s.exec(`UPDATE "Session" SET "Credentials" = '', "ProofDate" = NULL, "KeyId" = NULL`))
	require.NoError(t, s.exec(`UPDATE "Token" SET "Credentials" = ''`))

	again := *ada
	again.useSession(ada.grant(remembered)).refresh().ok()
	ada.useSession(ada.refresh()).addItem(nil)
	ada.needsRecentProof(nil).failsCheck("proof")
	ada.askForAPIKey().failsCheck("key")
	cli.needsRecentProof(cli.proof(nil)).failsCheck("key")
	ada.openedByAPIKey(secret).sync()

	owner := ada.openedByKey(key)
	s.requireEnds(func() { owner.post(accounts+"/rotate-api-key", owner.proof(nil)).ok() }, []*user{cli}, ada, &again)
	spare := owner.addPasskey(newPasskey())
	// Nothing says which key opened them, so they end with any.
	s.requireEnds(func() { owner.post(passkeyRoutes+"/"+spare+"/delete", owner.proof(nil)).ok() },
		[]*user{ada, &again}, owner)
}

func TestClientMeetsEachLevel(t *testing.T) {
	s := start(t)
	c, session := s.goSession()
	ctx, key := t.Context(), new(securityKey)
	must(session.AddFIDO2Key(ctx, adasPassword, "key", func(options json.RawMessage) (json.RawMessage, error) {
		return must(key.Create(s.page(), options)).JSON(), nil
	}))
	s.Advance(pastProof)
	invite := func(from *client.Session, email string) error {
		contact := obj{"email": email, "type": 0, "waitTimeDays": 1}
		return from.Do(ctx, http.MethodPost, "/api/emergency-access/invite", contact, nil)
	}
	resumed := must(c.Resume(ctx, session.RefreshToken()))
	require.ErrorIs(t, invite(resumed, "bob@example.com"), client.ErrProofRequired)
	require.NoError(t, resumed.VerifyPassword(ctx, adasPassword))
	require.NoError(t, invite(resumed, "bob@example.com"))
	s.Advance(pastProof)
	require.NoError(t, invite(session, "eve@example.com"), "a session that has the password gives it by itself")

	code := must(session.RecoveryCode(ctx, adasPassword))
	require.NoError(t, s.exec(`UPDATE "User" SET "Admin" = '1'`))
	_, err := session.RotateRecoveryCode(ctx, adasPassword)
	require.ErrorIs(t, err, client.ErrKeyRequired)
	require.NoError(t, session.VerifyKey(ctx, func(options json.RawMessage) (json.RawMessage, error) {
		return must(key.Get(s.page(), options)).JSON(), nil
	}))
	assert.NotContains(t, []string{"", code}, must(session.RotateRecoveryCode(ctx, adasPassword)))
}

func TestAnOldSessionCannotGiveTheAccountAKeyID(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	const path = accounts + "/key-management/user-key-id"
	id, forged := strings.Repeat("ab", 16), strings.Repeat("cd", 16)
	s.Advance(6 * time.Minute)
	ada.post(path, obj{"userKeyId": forged}).ok()
	ada.post(accounts+"/keys", keyPair()).failsCheck("proof")
	ada.sync().has(obj{"userDecryption.userKeyId": nil})

	ada.logIn().post(path, obj{"userKeyId": id}).ok()
	ada.sync().has(obj{"userDecryption.userKeyId": id})
}

// These apps sync after a success, find no id, and send it again without end. After a refusal they wait for a day.
func TestAnAppThatWouldRepeatItsKeyIDIsToldThatItWasNotStored(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	const path = accounts + "/key-management/user-key-id"
	body := obj{"userKeyId": strings.Repeat("ab", 16)}
	s.Advance(pastProof)
	ada.header.Set("Bitwarden-Client-Name", "cli")
	ada.post(path, body).ok()
	for _, name := range []string{"browser", "desktop", "web"} {
		ada.header.Set("Bitwarden-Client-Name", name)
		ada.post(path, body).failsCheck("proof")
	}
	ada.logIn().post(path, body).ok()
	s.Advance(pastProof)
	ada.post(path, body).ok()
}
