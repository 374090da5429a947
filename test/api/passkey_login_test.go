package api_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/authenticator"
)

const prfInGrant = "UserDecryptionOptions.WebAuthnPrfOption"

func TestAPasskeyLogsInAndUnlocks(t *testing.T) {
	s := start(t)
	ada, key := s.signUp("ada"), newPRFPasskey()
	ada.addPasskey(newPRFPasskey())
	ada.addPasskey(key)
	ada.addPasskey(newPasskey())

	challenge := s.get(passkeyLoginOptions).ok().has(obj{
		"object": "webAuthnLoginAssertionOptions", "options.allowCredentials": []any{}, "options.userVerification": "required",
		"options.rpId": "localhost", "options.timeout": 120_000,
	})
	signed, device := s.signPasskey(key, s.page(), challenge), ada.elsewhere()
	grant := device.passkeyGrant(signed).ok().has(obj{
		"Key": ada.wrapped, "UserDecryptionOptions.HasMasterPassword": true,
		prfInGrant + ".CredentialId": b64url(signed.CredentialID), prfInGrant + ".Transports": []string{},
	})
	assert.NotEmpty(t, grant.text(prfInGrant+".EncryptedPrivateKey")+grant.text(prfInGrant+".EncryptedUserKey"))
	assert.Equal(t, userKey, signed.unlocks(grant, prfInGrant))
	assert.Equal(t, ada.id, device.useSession(grant).id)
	device.refresh().ok()

	const inSync = "userDecryption.webAuthnPrfOptions"
	sync := device.sync().has(obj{inSync + ".1.credentialId": b64url(signed.CredentialID)})
	assert.Len(t, sync.list(inSync), 2)
	assert.NotEmpty(t, sync.text(inSync+".1.encryptedPrivateKey")+sync.text(inSync+".1.encryptedUserKey"))
	assert.Equal(t, userKey, signed.unlocks(sync, inSync+".1"))
	assert.NotEmpty(t, ada.passkeyList().has(obj{"data.0.lastUsedDate": nil}).text("data.1.lastUsedDate"))
}

func TestAPasskeyWithoutPRFLogsInLocked(t *testing.T) {
	s := start(t)
	ada, key := s.signUp("ada"), newPasskey()
	ada.addPasskey(key)
	signed := s.touch(key)
	signed.PRF = nil
	grant := ada.passkeyGrant(signed, obj{"deviceResponse": string(signed.JSON())}).ok().
		has(obj{prfInGrant: nil, "Key": ada.wrapped})
	assert.Empty(t, ada.useSession(grant).sync().at("userDecryption.webAuthnPrfOptions"))
}

func TestAPasskeyNeedsNoSecondFactorAndIsNone(t *testing.T) {
	s := start(t)
	ada, key := s.signUp("ada"), newPasskey()
	ada.addPasskey(key)
	passkeyID := s.touch(key).CredentialID
	assert.Empty(t, ada.keys().has(obj{"enabled": false}).list("fido2Keys"))
	ada.grant(nil).ok()

	// The same authenticator becomes a second factor too, with a discoverable credential, as phones make them.
	options := with(ada.creationOptions(), obj{"authenticatorSelection": obj{"residentKey": "required"}})
	made := s.create(key, s.page(), options)
	ada.registerKey("key", made.JSON()).ok()
	only := func(options obj, id []byte) obj {
		return with(options, obj{"allowCredentials": []obj{{"id": b64url(id)}}})
	}
	logInAs := func(id []byte) reply {
		challenge := s.get(passkeyLoginOptions)
		return ada.passkeyGrant(signedPasskey{s.sign(key, s.page(), only(challenge.object("options"), id)),
			challenge.text("token")})
	}

	logInAs(passkeyID).ok()
	ada.logInWith(key).ok()
	logInAs(made.CredentialID).failsCheck("credential")
	ada.answer(s.sign(key, s.page(), only(ada.challenge(), passkeyID)).JSON()).failsCheck("credential")
}

func TestAPasskeyLogsInFromAnExtensionOrApp(t *testing.T) {
	s := startPublic(t)
	ada, key := s.signUp("ada"), newPasskey()
	ada.addPasskey(key)
	from := func(header, signedAt string) reply {
		asker := s.caller
		if header != "" {
			asker = s.withHeader("Origin", header)
		}
		return ada.passkeyGrant(s.signPasskey(key, at(signedAt), asker.get(passkeyLoginOptions)))
	}
	const stranger = "chrome-extension://aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"

	from(chromeExtension, chromeExtension).ok()
	from("", chromeExtension).ok()
	from(bitwardenOrigin, bitwardenOrigin).ok()
	from("", stranger).failsCheck("origin")
	from("", "https://vault.example.com.example.net").failsCheck("origin")
	from(vaultOrigin, chromeExtension).failsCheck("origin")
	s.withHeader("Origin", stranger).get(passkeyLoginOptions).failsCheck("origin")
}

func TestEachCheckOfAPasskeyLoginNamesItself(t *testing.T) {
	s := start(t)
	ada, bob, key, bobsKey := s.signUp("ada"), s.signUp("bob"), newPasskey(), newPasskey()
	key.ZeroCounter = true
	ada.addPasskey(key)
	bob.addPasskey(bobsKey)
	altered := func(alter func(*authenticator.Assertion)) reply {
		signed := s.touch(key)
		alter(signed.Assertion)
		return ada.passkeyGrant(signed)
	}
	set := func(change func(*securityKey)) reply {
		other := key.Clone()
		change(other)
		return ada.logInWithPasskey(other)
	}

	set(func(k *securityKey) { k.UserVerified = false }).failsCheck("userVerification")
	set(func(k *securityKey) { k.UserAbsent = true }).failsCheck("userPresence")
	set(func(k *securityKey) { k.BackedUp = true }).failsCheck("backup")
	altered(func(a *authenticator.Assertion) { a.Signature[10]++ }).failsCheck("signature")
	altered(func(a *authenticator.Assertion) { a.AuthenticatorData[0]++ }).failsCheck("rpId")
	altered(func(a *authenticator.Assertion) { a.AuthenticatorData = a.AuthenticatorData[:9] }).failsCheck("format")
	altered(func(a *authenticator.Assertion) { a.CredentialID[0]++ }).failsCheck("credential")
	altered(func(a *authenticator.Assertion) { a.UserHandle = nil }).failsCheck("credential")
	altered(func(a *authenticator.Assertion) { a.UserHandle = s.touch(bobsKey).UserHandle }).failsCheck("credential")
	ada.passkeyGrant(s.touch(key), obj{"deviceResponse": "{"}).failsCheck("format")

	framed := authenticator.Caller{Origin: s.page().Origin, TopOrigin: "https://example.net"}
	ada.passkeyGrant(s.signPasskey(key, framed, s.get(passkeyLoginOptions))).failsCheck("topOrigin")
	ada.passkeyGrant(s.signPasskey(key, s.page(), ada.post(passkeyRoutes+"/verification-options", nil))).failsCheck("challenge")
	late := s.touch(key)
	s.Advance(2*time.Minute + time.Second)
	ada.passkeyGrant(late).failsCheck("expired")
	ada.logInWithPasskey(key).ok()
}

func TestAPasskeysAnswerWorksOnce(t *testing.T) {
	s := start(t)
	ada, key := s.signUp("ada"), &securityKey{UserVerified: true, ZeroCounter: true}
	ada.addPasskey(key)
	signed := s.touch(key)
	assert.Equal(t, oneWinnerOf(8), race(8, func(int) reply { return ada.elsewhere().passkeyGrant(signed) }))
	ada.passkeyGrant(signed).failsCheck("challenge")
	ada.passkeyGrant(signed, obj{"token": s.get(passkeyLoginOptions).text("token")}).failsCheck("challenge")
}

func TestUsernameFirstRevealsNothing(t *testing.T) {
	s := start(t)
	ada, bob, key := s.signUp("ada"), s.signUp("bob"), newPasskey()
	ada.addPasskey(key)
	ask := func(email string) reply { return s.post(passkeyLoginOptions, obj{"email": email}).ok() }
	shape := func(r reply) string {
		return toJSON([]any{with(r.object("options"), obj{"challenge": nil}), len(r.body)})
	}
	refusals := map[string]bool{}
	for _, email := range []string{bob.email, "nobody@example.com", "not an address"} {
		assert.Equal(t, shape(ask(ada.email)), shape(ask(email)))
		refusals[string(ada.passkeyGrant(s.signPasskey(key, s.page(), ask(email))).failsCheck("credential").body)] = true
	}
	assert.Len(t, refusals, 1)
	assert.Equal(t, shape(s.get(passkeyLoginOptions)), shape(ask(ada.email)))

	for _, challenge := range []reply{ask(" Ada@Example.com "), ask(""), s.post(passkeyLoginOptions, nil)} {
		ada.passkeyGrant(s.signPasskey(key, s.page(), challenge)).ok()
	}
}

func TestAClonedPasskeyIsLocked(t *testing.T) {
	s := start(t)
	ada, key := s.signUp("ada"), newPRFPasskey()
	ada.addPasskey(key)
	clone := key.Clone()
	first, second := s.touch(key), s.touch(key)
	ada.passkeyGrant(second).ok()
	ada.passkeyGrant(first).ok() // late, but no clone

	s.Advance(time.Second)
	ada.logInWithPasskey(clone).failsCheck("counter")
	ada.logInWithPasskey(key).failsCheck("compromised")
	ada.confirmWith(key).failsCheck("compromised")
	ada.passkeyList().has(obj{"data.0.compromised": true})
	assert.Empty(t, ada.sync().at("userDecryption.webAuthnPrfOptions"))
	ada.grant(nil).ok()
}

func TestASyncedPasskeyWorksOnEachDevice(t *testing.T) {
	s := start(t)
	ada, key := s.signUp("ada"), &securityKey{UserVerified: true, BackupEligible: true, BackedUp: true}
	ada.addPasskey(key)
	phone := key.Clone()
	for _, device := range []*securityKey{key, key, phone, key} {
		s.Advance(time.Second)
		ada.logInWithPasskey(device).ok()
	}
	ada.passkeyList().has(obj{"data.0.synced": true, "data.0.compromised": false})
}

func TestAPasskeyOutlivesAPasswordChangeButNotItsAccount(t *testing.T) {
	s := start(t)
	ada, key := s.signUp("ada"), newPRFPasskey()
	ada.addPasskey(key)
	next := ada.rekeyed()
	ada.post(accounts+"/password", ada.flatChange(next, nil)).ok()
	signed := s.touch(key)
	grant := next.passkeyGrant(signed).ok()
	require.Equal(t, userKey, signed.unlocks(grant, prfInGrant))

	next.useSession(grant).delete(accounts, next.passkeyProof(key)).is(http.StatusOK)
	next.logInWithPasskey(key).failsCheck("credential")
}
