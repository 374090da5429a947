package api_test

import (
	"encoding/json"
	"net/http"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/authenticator"
	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

const (
	passkeyRoutes       = "/api/webauthn"
	passkeyLoginOptions = "/identity/accounts/webauthn/assertion-options"
	chromeExtension     = "chrome-extension://nngceckbapebfimnlniiiahkandclblb"
)

// failsCheck requires a 400 that names one check of a ceremony or of the policy.
func (r reply) failsCheck(code string) reply {
	r.t.Helper()
	require.Equal(r.t, code, r.refused("").at("code"), "%s answered %.500s", r.request, r.body)
	return r
}

// newPasskey is an authenticator with a PIN and no PRF, which spares a test the making of an RSA pair.
func newPasskey() *securityKey { return &securityKey{UserVerified: true} }

func newPRFPasskey() *securityKey { return &securityKey{UserVerified: true, PRF: true} }

// askingForPRF returns the options in a reply with the extension that clients add.
func askingForPRF(challenge reply) obj {
	challenge.t.Helper()
	return with(challenge.ok().
		object("options"), obj{"extensions": obj{"prf": obj{"eval": obj{"first": b64url(vaultcrypto.PRFInput())}}}})
}

// ignoringDemands plays a browser that asks the key for less than the server wants.
func ignoringDemands(options obj) obj {
	return with(options, obj{"userVerification": nil,
		"authenticatorSelection": obj{"residentKey": dig(options, "authenticatorSelection.residentKey")}})
}

func keySetFor(prf *authenticator.PRFOutput) obj {
	if prf.First == nil {
		return nil
	}
	set := must(vaultcrypto.NewPRFKeySet(must(vaultcrypto.PRFKey(prf.First)), userKey))
	return obj{"encryptedPrivateKey": set.EncryptedPrivateKey, "encryptedPublicKey": set.EncryptedPublicKey,
		"encryptedUserKey": set.EncryptedUserKey}
}

// passkeyRegistration is the body with which Bitwarden's web vault adds a passkey.
func (u *user) passkeyRegistration(key *securityKey) obj {
	u.t.Helper()
	challenge := u.post(passkeyRoutes+"/attestation-options", u.proof(nil))
	made := u.server.create(key, u.server.page(), ignoringDemands(askingForPRF(challenge)))
	return with(keySetFor(made.PRF), obj{
		"name": "passkey", "token": challenge.text("token"), "supportsPrf": made.PRF.Enabled,
		"deviceResponse": made.BitwardenPasskeyJSON(),
	})
}

// addPasskey returns the new passkey's id.
func (u *user) addPasskey(key *securityKey) string {
	u.t.Helper()
	return u.post(passkeyRoutes, u.passkeyRegistration(key)).ok().text("id")
}

func (u *user) passkeyList() reply {
	u.t.Helper()
	return u.get(passkeyRoutes).ok()
}

// signedPasskey is the answer to a challenge, not yet sent.
type signedPasskey struct {
	*authenticator.Assertion
	token string
}

func (s *server) signPasskey(key *securityKey, from authenticator.Caller, challenge reply) signedPasskey {
	s.t.Helper()
	return signedPasskey{s.sign(key, from, ignoringDemands(askingForPRF(challenge))), challenge.text("token")}
}

func (p signedPasskey) body() obj {
	return obj{"token": p.token, "deviceResponse": p.BitwardenPasskeyJSON()}
}

// passkeyGrant takes only the device from u: the passkey says whose account it is.
func (u *user) passkeyGrant(signed signedPasskey, changes ...obj) reply {
	return u.grant(with(obj{
		"grant_type": "webauthn", "token": signed.token, "deviceResponse": string(signed.BitwardenPasskeyJSON()),
		"username": "", "password": "",
	}, changes...))
}

// touch signs a fresh login challenge in the web vault.
func (s *server) touch(key *securityKey) signedPasskey {
	s.t.Helper()
	return s.signPasskey(key, s.page(), s.get(passkeyLoginOptions))
}

func (u *user) logInWithPasskey(key *securityKey) reply {
	u.t.Helper()
	return u.passkeyGrant(u.server.touch(key))
}

// unlocks opens the key set in a grant or sync with the passkey's PRF output.
func (p signedPasskey) unlocks(r reply, path string) vaultcrypto.Key {
	r.t.Helper()
	var set vaultcrypto.PRFKeySet
	require.NoError(r.t, json.Unmarshal([]byte(toJSON(r.object(path))), &set))
	key, err := set.Unwrap(must(vaultcrypto.PRFKey(p.PRF.First)))
	require.NoError(r.t, err)
	return key
}

func (u *user) confirmWith(key *securityKey) reply {
	u.t.Helper()
	signed := u.server.signPasskey(key, u.server.page(), u.post(passkeyRoutes+"/verification-options", nil))
	return u.post(passkeyRoutes+"/verify", signed.body())
}

// passkeyProof returns what stands in for the master password.
func (u *user) passkeyProof(key *securityKey) obj {
	u.t.Helper()
	return obj{"passkeyToken": u.confirmWith(key).is(http.StatusOK).text("passkeyToken")}
}
