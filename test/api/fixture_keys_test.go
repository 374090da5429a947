package api_test

import (
	"encoding/base64"
	"encoding/json"
	"net/http"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/authenticator"
)

const (
	twoFactor       = "/api/two-factor"
	bitwardenOrigin = "android:apk-key-hash:JOBsBMIIBI8Z8cmTtN2kQw6osG24N16g43uDRpa5rDo"
)

type securityKey = authenticator.Authenticator

func at(origin string) authenticator.Caller { return authenticator.Caller{Origin: origin} }

func b64url(data []byte) string { return base64.RawURLEncoding.EncodeToString(data) }

// page is the web vault or a connector page.
func (s *server) page() authenticator.Caller { return at(s.Core.Config.FIDO2.WebOrigins[0]) }

func (s *server) create(key *securityKey, from authenticator.Caller, options obj) *authenticator.Attestation {
	s.t.Helper()
	attestation, err := key.Create(from, []byte(toJSON(options)))
	require.NoError(s.t, err)
	return attestation
}

func (s *server) sign(key *securityKey, from authenticator.Caller, options obj) *authenticator.Assertion {
	s.t.Helper()
	assertion, err := key.Get(from, []byte(toJSON(options)))
	require.NoError(s.t, err)
	return assertion
}

func (u *user) creationOptions() obj {
	u.t.Helper()
	return u.post(twoFactor+"/get-fido2-regist-challenge", u.proof(nil)).ok().object("")
}

func (u *user) registerKey(name string, credential any) reply {
	return u.post(twoFactor+"/fido2-regist", u.proof(obj{"name": name, "authenticatorAttestationRaw": credential}))
}

func (u *user) addKey(key *securityKey) *securityKey {
	u.t.Helper()
	u.registerKey("key", u.server.create(key, u.server.page(), u.creationOptions()).JSON()).ok()
	return key
}

// signUpWithKey makes an account that has one plain security key.
func (s *server) signUpWithKey(name string) (*user, *securityKey) {
	s.t.Helper()
	u := s.signUp(name)
	return u, u.addKey(new(securityKey))
}

func (u *user) keys() reply {
	u.t.Helper()
	return u.post(twoFactor+"/get-fido2", u.proof(nil)).ok()
}

// asksForKey requires the answer that asks for a second factor, and returns its request options.
func (r reply) asksForKey() obj {
	r.t.Helper()
	return r.is(http.StatusBadRequest).object("TwoFactorProviders2.7")
}

// challenge gets request options as official clients do, from a password login.
func (u *user) challenge() obj {
	u.t.Helper()
	return u.grant(nil).asksForKey()
}

// challengeFor gets request options as a native app does.
func (u *user) challengeFor(origin string) reply {
	return u.server.withHeader("Origin", origin).post(twoFactor+"/get-fido2-auth-challenge", u.proof(obj{"email": u.email}))
}

func secondFactor(provider, token string) obj {
	return obj{"twoFactorProvider": provider, "twoFactorToken": token}
}

func (u *user) answer(assertion json.RawMessage) reply {
	return u.grant(secondFactor("7", string(assertion)))
}

// assertion signs a fresh challenge on the connector page.
func (u *user) assertion(key *securityKey) json.RawMessage {
	u.t.Helper()
	return u.server.sign(key, u.server.page(), u.challenge()).BitwardenJSON()
}

func (u *user) logInWith(key *securityKey) reply {
	u.t.Helper()
	return u.answer(u.assertion(key))
}

// remember logs in and returns the fields with which this device skips the second factor.
func (u *user) remember(key *securityKey) obj {
	u.t.Helper()
	grant := u.grant(with(secondFactor("7", string(u.assertion(key))), obj{"twoFactorRemember": "1"}))
	u.useSession(grant)
	return secondFactor("5", grant.text("TwoFactorToken"))
}

func (u *user) recoveryCode() string {
	u.t.Helper()
	return u.post(twoFactor+"/get-recover", u.proof(nil)).ok().text("code")
}
