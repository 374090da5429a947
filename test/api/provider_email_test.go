package api_test

import (
	"net/http"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	codeMailbox = "second.box@example.org"
	askForMail  = twoFactor + "/send-email-login"
)

func (s *server) codeMailedTo(address, subject string) string {
	s.t.Helper()
	code := regexp.MustCompile(`\b\d{6}\b`).FindString(s.Mailbox.Take(s.t, address, subject).Body)
	require.NotEmpty(s.t, code)
	return code
}

func (u *user) addEmailMethod(address string) {
	u.t.Helper()
	u.post(twoFactor+"/send-email", u.proof(obj{"email": address})).ok()
	u.put(twoFactor+"/email", u.proof(obj{"email": address, "token": u.server.codeMailedTo(address, "code to set up")})).ok()
}

func (u *user) mailedLoginCode() string {
	u.t.Helper()
	u.server.post(askForMail, u.proof(obj{"email": u.email})).ok()
	return u.server.codeMailedTo(codeMailbox, "login code")
}

func (u *user) logInWithMail(code string) reply { return u.grant(secondFactor("1", code)) }

func TestEmailMethodIsSetUpOnlyForAProvenAddress(t *testing.T) {
	s := start(t, withMail)
	u := s.signUp("alice")
	token := u.post(twoFactor+"/get-email", u.proof(nil)).ok().has(obj{"email.enabled": false}).text("userVerificationToken")
	body := obj{"email": " Second.Box@Example.org ", "userVerificationToken": token}
	u.post(twoFactor+"/send-email", with(body, obj{"email": "nobody"})).refused("not valid")
	u.post(twoFactor+"/send-email", body).ok()
	body["token"] = s.codeMailedTo(codeMailbox, "code to set up")

	u.put(twoFactor+"/email", with(body, obj{"email": "other@example.org"})).refused("code is incorrect")
	u.put(twoFactor+"/email", with(body, obj{"token": "12345"})).refused("code is incorrect")
	s.post(askForMail, u.proof(obj{"email": u.email})).refused("not set up")
	u.put(twoFactor+"/email", body).ok().has(obj{"email": obj{"enabled": true, "email": codeMailbox}})
	u.put(twoFactor+"/email", body).refused("code is incorrect")

	u.withHeader("Bitwarden-Client-Version", "2026.6.0").post(twoFactor+"/get-email", u.proof(nil)).ok().
		has(obj{"enabled": true, "email": codeMailbox, "object": "twoFactorEmail"})
	u.grant(nil).is(http.StatusBadRequest).has(obj{"TwoFactorProviders2.1.Email": "se***@example.org", "Email": u.email})
}

func TestMailedCodeWorksOnceAndBriefly(t *testing.T) {
	s := start(t, withMail)
	u, other := s.signUp("alice"), s.signUp("bob")
	u.addEmailMethod(codeMailbox)
	other.addEmailMethod(codeMailbox)

	replaced, code := u.mailedLoginCode(), u.mailedLoginCode()
	u.logInWithMail(replaced).refused("code is incorrect")
	other.logInWithMail(code).refused("code is incorrect")
	assert.Equal(t, oneWinnerOf(8), race(8, func(int) reply { return u.elsewhere().logInWithMail(code + " ") }))

	u.post(twoFactor+"/send-email", u.proof(obj{"email": codeMailbox})).ok()
	u.logInWithMail(s.codeMailedTo(codeMailbox, "code to set up")).refused("code is incorrect")

	code = u.mailedLoginCode()
	u.addEmailMethod("moved@example.org")
	u.logInWithMail(code).refused("code is incorrect")

	code = other.mailedLoginCode()
	s.Advance(11 * time.Minute)
	other.logInWithMail(code).refused("code is incorrect")
}

func TestLoginCodeIsMailedOnlyAfterTheFirstStep(t *testing.T) {
	s := start(t, withMail)
	u, other := s.signUp("alice"), s.signUp("bob")
	u.addEmailMethod(codeMailbox)
	other.addEmailMethod("other@example.org")
	firstStep := u.grant(nil).text("SsoEmail2faSessionToken")

	s.post(askForMail, obj{"email": u.email}).refused("password is incorrect")
	s.post(askForMail, obj{"email": u.email, "masterPasswordHash": "wrong"}).refused("password is incorrect")
	s.post(askForMail, u.proof(obj{"email": "nobody@example.com"})).refused("password is incorrect")
	s.post(askForMail, obj{"email": u.email, "ssoEmail2FaSessionToken": "forged"}).refused("expired")
	s.post(askForMail, obj{"email": other.email, "ssoEmail2FaSessionToken": firstStep}).refused("expired")

	for _, android := range []obj{{"MasterPasswordHash": u.hash}, {"SsoEmail2FaSessionToken": firstStep}} {
		s.post(askForMail, with(android, obj{"Email": u.email, "DeviceIdentifier": u.device})).ok()
		u.logInWithMail(s.codeMailedTo(codeMailbox, "login code")).ok()
	}
	s.Advance(16 * time.Minute)
	s.post(askForMail, obj{"email": u.email, "ssoEmail2FaSessionToken": firstStep}).refused("expired")
	s.requireNoLoginCodeMailed()
}

func TestOlderClientsGetTheMailUnasked(t *testing.T) {
	s := start(t, withMail)
	u := s.signUp("alice")
	u.addEmailMethod(codeMailbox)
	beginAs := func(release string) {
		s.withHeader("Bitwarden-Client-Version", release).token(u.loginForm()).is(http.StatusBadRequest).
			object("TwoFactorProviders2.1")
	}
	beginAs("2025.4.0")
	u.logInWithMail(s.codeMailedTo(codeMailbox, "login code")).ok()

	beginAs("2025.10.0")
	u.addAuthenticatorApp()
	beginAs("2025.4.0") // with a choice of providers, it asks
	s.requireNoLoginCodeMailed()
}

func TestLoginCodesCannotFloodAMailbox(t *testing.T) {
	s := start(t, withMail, "RATE_LIMIT_ENABLED=true")
	u := s.signUp("alice")
	u.addEmailMethod(codeMailbox)
	var code string
	for range 10 {
		code = u.mailedLoginCode()
	}
	s.post(askForMail, u.proof(obj{"email": u.email})).is(http.StatusTooManyRequests)
	s.withHeader("Bitwarden-Client-Version", "2025.4.0").token(u.loginForm()).is(http.StatusBadRequest).
		object("TwoFactorProviders2.1")
	u.logInWithMail(code).ok()
}

// requireNoLoginCodeMailed stops the server, which sends all that is queued.
func (s *server) requireNoLoginCodeMailed() {
	s.t.Helper()
	require.NoError(s.t, s.Stop())
	for _, mail := range s.Mailbox.All() {
		require.NotContains(s.t, mail.Subject, "login code")
	}
}
