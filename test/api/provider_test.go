package api_test

import (
	"encoding/base32"
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/server/servertest"
)

var providerPaths = map[string]int{"authenticator": 0, "email": 1, "duo": 2, "yubikey": 3}

// servedServer has mail, and local stand-ins for Yubico and Duo.
type servedServer struct {
	*server
	yubico *yubico
	duo    *duo
}

func startWithServices(t *testing.T, settings ...string) *servedServer {
	t.Helper()
	t.Parallel()
	s := &servedServer{yubico: startYubico(t), duo: startDuo(t)}
	env := map[string]string{"FIDOVAULT_RATE_LIMIT_ENABLED": "false"}
	for _, setting := range append(s.yubico.settings(), settings...) {
		name, value, _ := strings.Cut(setting, "=")
		env["FIDOVAULT_"+name] = value
	}
	running := servertest.Start(t, servertest.Options{Env: env, Mail: true, Transport: s.duo})
	public, err := url.Parse(running.URL)
	require.NoError(t, err)
	s.server, s.duo.now = &server{running, caller{t, running.Address + public.Path, http.Header{"Host": {public.Host}}}},
		running.Now
	return s
}

// signUpWithAll makes an account that has all four providers.
func (s *servedServer) signUpWithAll(name string) (*user, authenticatorApp, *yubiKey) {
	s.t.Helper()
	u := s.signUp(name).addDuo()
	u.addEmailMethod(codeMailbox)
	return u, u.addAuthenticatorApp(), u.addYubiKey(s.yubico)
}

func (u *user) requireAskedFor(providers ...string) {
	u.t.Helper()
	require.ElementsMatch(u.t, providers, u.grant(nil).is(http.StatusBadRequest).list("TwoFactorProviders"))
}

func TestProviderRoutesWantTheirOwnProof(t *testing.T) {
	s := startWithServices(t)
	u, _, _ := s.signUpWithAll("alice")
	other := s.signUp("bob")
	forKeys := u.post(twoFactor+"/get-webauthn", u.proof(nil)).text("userVerificationToken")
	for path := range providerPaths {
		show, change := twoFactor+"/get-"+path, twoFactor+"/"+path
		own := obj{"userVerificationToken": u.post(show, u.proof(nil)).text("userVerificationToken")}
		u.post(show, own).refused("password is required") // or a token could renew itself
		for message, proof := range map[string]obj{
			"password is required": {}, "Invalid master password": {"masterPasswordHash": other.hash},
			"has expired": {"userVerificationToken": forKeys},
			"Confirm":     {"userVerificationToken": other.post(show, other.proof(nil)).text("userVerificationToken")},
		} {
			u.post(show, proof).is(http.StatusBadRequest)
			u.put(change, proof).refused(message)
			u.delete(change, proof).refused(message)
			u.post(twoFactor+"/send-email", with(proof, obj{"email": codeMailbox})).refused(message)
		}
	}
	u.requireAskedFor("0", "1", "2", "3")
}

func TestProvidersAreTurnedOffInBothShapes(t *testing.T) {
	s := startWithServices(t)
	u, _, key := s.signUpWithAll("alice")
	older, _, _ := s.signUpWithAll("bob")
	remembered := secondFactor("5", u.grant(with(secondFactor("3", key.touch()), obj{"twoFactorRemember": "1"})).ok().
		text("TwoFactorToken"))
	u.grant(remembered).ok()
	for path, number := range providerPaths {
		token := u.post(twoFactor+"/get-"+path, u.proof(nil)).has(obj{"enabled": true}).text("userVerificationToken")
		off := obj{"enabled": false, "type": number}
		u.delete(twoFactor+"/"+path, obj{"userVerificationToken": token}).ok().has(off)
		older.put(twoFactor+"/disable", older.proof(obj{"type": number})).ok().has(off)
		s.Mailbox.Take(t, u.email, "method was set up")
		s.Mailbox.Take(t, u.email, "method was turned off")
	}
	older.grant(nil).ok()
	u.grant(nil).ok()
	assert.Subset(t, u.get("/api/accounts/activity").ok().pluck("data", "kind"), []any{"method-added", "method-removed"})

	u.addAuthenticatorApp()
	u.grant(remembered).is(http.StatusBadRequest).object("TwoFactorProviders2")
}

func TestProvidersStayRequiredWithoutTheirSettings(t *testing.T) {
	before := startWithServices(t)
	mailed, typed := before.signUp("alice"), before.signUp("bob")
	mailed.addEmailMethod(codeMailbox)
	key := typed.addYubiKey(before.yubico)
	codes := map[*user]string{mailed: mailed.recoveryCode(), typed: typed.recoveryCode()}

	s := before.restart()
	mailed.server, typed.server = s, s
	mailed.requireAskedFor("1")
	s.withHeader("Bitwarden-Client-Version", "2024.1.0").token(mailed.loginForm()).object("TwoFactorProviders2.1")
	s.post(askForMail, mailed.proof(obj{"email": mailed.email})).refused("not set up to send mail")
	mailed.logInWithMail("123456").refused("code is incorrect")
	typed.requireAskedFor("3")
	typed.logInWithOTP(key.touch()).is(http.StatusServiceUnavailable)

	for u, code := range codes {
		u.useSession(u.grant(secondFactor("8", code)))
		u.grant(nil).ok()
	}
	typed.saveYubiKeys(obj{"key1": key.touch()}).refused("not set up to check")
	mailed.post(twoFactor+"/get-email", mailed.proof(nil)).has(obj{"problem": "This server is not set up to send mail."})
}

func TestAnOutageLeavesTheOtherProvidersAndTheirTries(t *testing.T) {
	s := startWithServices(t, "RATE_LIMIT_ENABLED=true")
	u, app, key := s.signUpWithAll("alice")
	approval := duoToken(s.duo.prompt(t, u.duoPrompt(), forgery{}))
	s.yubico.Close()
	s.duo.Close()

	u.requireAskedFor("0", "1", "2", "3")
	for range 12 {
		u.logInWithOTP(key.touch()).is(http.StatusServiceUnavailable)
		assert.Contains(t, u.logInWithDuo(approval).is(http.StatusServiceUnavailable).
			text("ErrorModel.Message"), "another method")
	}
	u.logInWithCode(app.codeAt(s.nextStep())).ok()
}

func TestProviderSecretsAreSealedToUserAndType(t *testing.T) {
	s := startWithServices(t)
	u, app, key := s.signUpWithAll("alice")
	intruder := s.signUp("bob")
	intrudersApp := intruder.addAuthenticatorApp()
	appKey, err := base32.StdEncoding.DecodeString(string(app))
	require.NoError(t, err)
	var sealed []string
	require.NoError(t, s.Core.DB.Read(t.Context()).Model(&store.SecondFactor{}).Pluck("SealedData", &sealed).Error)
	require.Len(t, sealed, 5)
	for _, secret := range []string{string(app), base64.StdEncoding.EncodeToString(appKey), duoSecret, key.id, codeMailbox} {
		assert.NotContains(t, strings.Join(sealed, " ")+s.Logs(), secret)
	}

	copyFrom := func(from *user, onto string) {
		require.NoError(t, s.exec(`UPDATE "SecondFactor" SET "SealedData" = (SELECT "SealedData" FROM "SecondFactor" `+
			`WHERE "UserId" = '`+from.id+`' AND "Type" = 0) WHERE "UserId" = '`+u.id+`' AND "Type" `+onto))
	}
	copyFrom(u, "> 0")
	u.requireAskedFor("0", "1", "2", "3")
	for _, provider := range []string{"1", "2", "3"} {
		u.grant(secondFactor(provider, key.touch())).is(http.StatusServiceUnavailable)
	}
	u.logInWithCode(app.codeAt(s.nextStep())).ok()

	copyFrom(intruder, "= 0")
	u.logInWithCode(intrudersApp.codeAt(s.nextStep())).is(http.StatusServiceUnavailable)
	u.post(twoFactor+"/get-duo", u.proof(nil)).ok().has(obj{"enabled": true, "host": nil})
	u.grant(secondFactor("8", u.recoveryCode())).ok()
}

func TestProvidersCannotBeSetUpWhileFIDO2IsRequired(t *testing.T) {
	s := startWithServices(t, "POLICY_REQUIRE=fido2")
	u := s.enrolling("alice")
	for path := range providerPaths {
		u.put(twoFactor+"/"+path, u.proof(duoApplication)).refused("only security keys").has(obj{"code": "policy"})
	}
	u.post(twoFactor+"/send-email", u.proof(obj{"email": codeMailbox})).refused("only security keys")
}

func TestAProviderMeetsARequiredSecondFactor(t *testing.T) {
	s := startWithServices(t, "POLICY_REQUIRE=second-factor")
	u := s.enrolling("alice")
	app := u.addAuthenticatorApp()
	u.useSession(u.logInWithCode(app.codeAt(s.nextStep()))).sync()
}

// enrolling makes an account with the session that the web vault gets while the policy is not met.
func (s *servedServer) enrolling(name string) *user {
	u := s.newUser(name)
	s.post("/identity/accounts/register", u.registration()).ok()
	return u.useSession(u.grant(obj{"client_id": "web"}).has(obj{"EnrolmentRequired": true}))
}
