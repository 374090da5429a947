package api_test

import (
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/client"
)

func TestPasskeysAreListedRenamedAndDeleted(t *testing.T) {
	s := start(t)
	ada, bob, key := s.signUp("ada"), s.signUp("bob"), newPRFPasskey()
	ada.passkeyList().has(obj{"object": "list", "data": []any{}})
	ada.post(passkeyRoutes+"/attestation-options", ada.proof(nil)).ok().has(obj{
		"object": "webauthnCredentialCreateOptions", "options.user.name": ada.email, "options.attestation": "none",
		"options.authenticatorSelection": obj{"residentKey": "required", "requireResidentKey": true,
			"userVerification": "required"},
	})
	body := ada.passkeyRegistration(key)
	id := ada.post(passkeyRoutes, body).ok().has(obj{"object": "webauthnCredential", "prfStatus": 0}).text("id")
	ada.addPasskey(&securityKey{UserVerified: true, PRF: true, PRFOnlyOnGet: true})
	ada.addPasskey(newPasskey())
	list := ada.passkeyList().has(obj{
		"data.0.encryptedUserKey": body["encryptedUserKey"], "data.0.encryptedPublicKey": body["encryptedPublicKey"],
		"data.1.encryptedUserKey": nil, "data.0.model": nil, "data.0.policyProblem": nil, "data.0.modelCompromised": false,
	})
	assert.Equal(t, []any{0.0, 1.0, 2.0}, list.pluck("data", "prfStatus"))
	assert.Len(t, ada.post(passkeyRoutes+"/attestation-options", ada.proof(nil)).list("options.excludeCredentials"), 3)

	path := passkeyRoutes + "/" + id
	bob.put(path, bob.proof(obj{"name": "mine"})).is(http.StatusNotFound)
	bob.post(path+"/delete", bob.proof(nil)).is(http.StatusNotFound)
	ada.delete(twoFactor+"/fido2", ada.proof(obj{"id": id})).is(http.StatusNotFound)
	ada.put(twoFactor+"/disable", ada.proof(obj{"type": 7})).ok()
	ada.put(path, obj{"name": "laptop"}).refused("password")
	ada.post(path+"/delete", bob.proof(nil)).refused("password")
	ada.put(path, ada.proof(obj{"name": "laptop"})).ok()
	assert.Equal(t, []any{"laptop", "passkey", "passkey"}, ada.passkeyList().pluck("data", "name"))

	pending := s.touch(key)
	ada.post(path+"/delete", ada.proof(nil)).ok()
	ada.passkeyGrant(pending).failsCheck("credential")
	assert.Empty(t, ada.sync().at("userDecryption.webAuthnPrfOptions"))
}

func TestABadPasskeyIsNotAdded(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	ada.post(passkeyRoutes+"/attestation-options", obj{}).refused("password")
	ada.post(passkeyRoutes+"/attestation-options", bob.proof(nil)).refused("password")
	ada.post(passkeyRoutes, ada.passkeyRegistration(new(securityKey))).failsCheck("userVerification")
	ada.post(passkeyRoutes, bob.passkeyRegistration(newPasskey())).failsCheck("challenge")
	asSecondFactor := s.create(newPasskey(), s.page(), ada.creationOptions())
	ada.post(passkeyRoutes, obj{"name": "key", "token": "x", "deviceResponse": asSecondFactor.JSON()}).failsCheck("challenge")

	good := ada.passkeyRegistration(newPRFPasskey())
	for _, field := range []string{"encryptedPrivateKey", "encryptedPublicKey", "encryptedUserKey"} {
		for _, value := range []any{nil, "plain text", withoutMAC()} {
			ada.post(passkeyRoutes, with(good, obj{field: value})).refused(field)
		}
	}
	ada.post(passkeyRoutes, with(good, obj{"name": " "})).refused("name")
	assert.Empty(t, ada.passkeyList().list("data"))
	assert.Equal(t, oneWinnerOf(4), race(4, func(int) reply { return ada.post(passkeyRoutes, good) }))
}

func TestAPasskeyGetsItsKeySetLater(t *testing.T) {
	s := start(t)
	ada, bob, key := s.signUp("ada"), s.signUp("bob"), &securityKey{UserVerified: true, PRF: true, PRFOnlyOnGet: true}
	ada.addPasskey(newPasskey())
	ada.addPasskey(key)
	bob.addPasskey(newPasskey())
	const options = passkeyRoutes + "/assertion-options"
	ada.post(options, obj{}).refused("password")
	signed := s.signPasskey(key, s.page(), ada.post(options, ada.proof(nil)))
	set := keySetFor(signed.PRF)

	ada.put(passkeyRoutes, with(set, s.touch(key).body())).failsCheck("challenge")
	bob.put(passkeyRoutes, with(set, s.signPasskey(key, s.page(), ada.post(options, ada.proof(nil))).body())).
		failsCheck("challenge")
	ada.put(passkeyRoutes, signed.body()).refused("encrypted")
	ada.put(passkeyRoutes, with(set, signed.body())).ok()
	assert.Equal(t, []any{2.0, 0.0}, ada.passkeyList().pluck("data", "prfStatus"))
	assert.Equal(t, userKey, signed.unlocks(ada.logInWithPasskey(key).ok(), prfInGrant))
}

func TestAPasskeyStandsInForTheMasterPassword(t *testing.T) {
	s := start(t)
	ada, key := s.signUp("ada"), newPasskey()
	id := ada.addPasskey(key)
	proof := ada.passkeyProof(key)
	for path, body := range map[string]obj{
		accounts + "/verify-password": nil, accounts + "/api-key": nil, accounts + "/rotate-api-key": nil,
		twoFactor + "/get-fido2": nil, twoFactor + "/get-fido2-regist-challenge": nil, twoFactor + "/get-recover": nil,
		twoFactor + "/get-webauthn": nil, twoFactor + "/get-authenticator": nil, twoFactor + "/disable": {"type": 7},
		passkeyRoutes + "/attestation-options": nil, passkeyRoutes + "/assertion-options": nil, ciphers + "/purge": nil,
	} {
		ada.post(path, with(body, obj{"passkeyToken": "made up"})).failsCheck("verification")
		ada.post(path, with(body, proof)).ok()
	}
	ada.put(passkeyRoutes+"/"+id, with(proof, obj{"name": "laptop"})).ok()

	next := ada.rekeyed()
	ada.post(accounts+"/password", with(ada.flatChange(next, proof), obj{"masterPasswordHash": nil})).ok()
	next.logIn().post(accounts+"/api-key", proof).failsCheck("verification")
}

func TestAPasskeyTokenServesOneSessionForTenMinutes(t *testing.T) {
	s := start(t)
	ada, bob, key := s.signUp("ada"), s.signUp("bob"), newPasskey()
	ada.post(passkeyRoutes+"/verification-options", nil).refused("no passkey")
	ada.addPasskey(key)
	const guarded = accounts + "/api-key"
	proof := ada.passkeyProof(key)

	bob.post(guarded, proof).failsCheck("verification")
	ada.elsewhere().logIn().post(guarded, proof).failsCheck("verification")
	ada.grant(obj{"password": proof["passkeyToken"]}).refused("")
	s.withHeader("Authorization", "Bearer "+proof["passkeyToken"].(string)).get("/api/sync").is(http.StatusUnauthorized)
	s.Advance(9 * time.Minute)
	ada.useSession(ada.refresh()).post(guarded, proof).ok()
	s.Advance(61 * time.Second)
	ada.post(guarded, proof).failsCheck("verification")
}

func TestOnlyTheOwnersVerifiedPasskeyConfirms(t *testing.T) {
	s := start(t)
	ada, bob, key, bobsKey := s.signUp("ada"), s.signUp("bob"), newPasskey(), newPasskey()
	ada.addPasskey(key)
	bob.addPasskey(bobsKey)
	factor := ada.addKey(newPasskey())
	const verify = passkeyRoutes + "/verify"
	confirmAs := func(key *securityKey, allowed any) reply {
		challenge := ada.post(passkeyRoutes+"/verification-options", nil).ok().has(obj{"options.userVerification": "required"})
		require.Len(t, challenge.list("options.allowCredentials"), 1)
		options := with(challenge.object("options"), obj{"allowCredentials": allowed})
		return ada.post(verify, signedPasskey{s.sign(key, s.page(), options), challenge.text("token")}.body())
	}
	confirmAs(bobsKey, nil).failsCheck("credential")
	confirmAs(factor, ada.challenge()["allowCredentials"]).failsCheck("credential")
	ada.post(verify, s.touch(key).body()).failsCheck("challenge")

	signed := s.signPasskey(key, s.page(), ada.post(passkeyRoutes+"/verification-options", nil))
	ada.post(verify, signed.body()).ok()
	ada.post(verify, signed.body()).failsCheck("challenge")
	key.UserVerified = false
	ada.confirmWith(key).failsCheck("userVerification")
}

func TestTheGoClientUsesPasskeys(t *testing.T) {
	s, ctx := start(t), t.Context()
	c, session := s.goSession()
	late, plain := &securityKey{UserVerified: true, PRF: true, PRFOnlyOnGet: true}, newPasskey()
	added := must(session.AddPasskey(ctx, adasPassword, "Late", late.Creator(s.page())))
	assert.Equal(t, client.PRFSupported, added.PRFStatus)
	assert.Equal(t, client.PRFUnsupported, must(session.AddPasskey(ctx, adasPassword, "Plain", plain.Creator(s.page()))).
		PRFStatus)

	locked := must(c.LoginWithPasskey(ctx, late.Signer(s.page())))
	_, err := locked.Sync(ctx)
	require.ErrorIs(t, err, client.ErrLocked)
	require.ErrorIs(t, locked.EnablePasskeyUnlock(ctx, adasPassword, plain.Signer(s.page())), client.ErrNoPRF)
	require.NoError(t, locked.EnablePasskeyUnlock(ctx, adasPassword, late.Signer(s.page())))
	assert.Equal(t, must(session.UserKey()), must(must(c.LoginWithPasskey(ctx, late.Signer(s.page()))).UserKey()))

	require.NoError(t, session.DeletePasskey(ctx, adasPassword, added.ID))
	assert.Equal(t, "Plain", must(session.Passkeys(ctx))[0].Name)
	_, err = c.LoginWithPasskey(ctx, late.Signer(s.page()))
	require.ErrorIs(t, err, client.ErrLoginRefused)
	var refusal *client.Error
	require.ErrorAs(t, err, &refusal)
	assert.Equal(t, "credential", refusal.Code)
}

// bodyWatcher shows each request's body to a test before it is sent.
type bodyWatcher func(request *http.Request, body string)

func (watch bodyWatcher) RoundTrip(request *http.Request) (*http.Response, error) {
	watch(request, string(must(io.ReadAll(must(request.GetBody())))))
	return http.DefaultTransport.RoundTrip(request)
}

func (s *server) watchedClient(watch bodyWatcher) *client.Client {
	return must(client.New(s.base, client.Options{HTTPClient: &http.Client{Transport: watch}}))
}

func TestTheGoClientKeepsPRFOutputToItself(t *testing.T) {
	s, ctx, key := start(t), t.Context(), newPRFPasskey()
	s.goSession()
	var sent string
	c := s.watchedClient(func(_ *http.Request, body string) { sent += body })
	must(must(c.Login(ctx, adasEmail, adasPassword, nil)).AddPasskey(ctx, adasPassword, "Laptop", key.Creator(s.page())))
	must(must(c.LoginWithPasskey(ctx, key.Signer(s.page()))).Sync(ctx))
	assert.Contains(t, sent, "authenticatorData")
	assert.NotContains(t, sent, b64url(s.touch(key).PRF.First))
}
