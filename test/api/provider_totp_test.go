package api_test

import (
	"crypto/hmac"
	"crypto/sha1"
	"encoding/base32"
	"encoding/binary"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const timeStep = 30 * time.Second

// authenticatorApp is RFC 6238, written apart from the library that the server uses.
type authenticatorApp string

func (key authenticatorApp) codeAt(now time.Time) string {
	secret, _ := base32.StdEncoding.WithPadding(base32.NoPadding).DecodeString(string(key))
	mac := hmac.New(sha1.New, secret)
	mac.Write(binary.BigEndian.AppendUint64(nil, uint64(now.Unix()/30)))
	sum := mac.Sum(nil)
	return fmt.Sprintf("%06d", binary.BigEndian.Uint32(sum[sum[19]&0xf:])&0x7fffffff%1_000_000)
}

// nextStep moves the clock to the start of a time step, so that a test does not straddle two.
func (s *server) nextStep() time.Time {
	s.Advance(s.Now().Truncate(timeStep).Add(timeStep).Sub(s.Now()))
	return s.Now()
}

func (u *user) addAuthenticatorApp() authenticatorApp {
	u.t.Helper()
	app := authenticatorApp(u.post(twoFactor+"/get-authenticator", u.proof(nil)).ok().text("key"))
	u.put(twoFactor+"/authenticator", u.proof(obj{"key": app, "token": app.codeAt(u.server.Now())})).ok()
	return app
}

func (u *user) logInWithCode(code string) reply { return u.grant(secondFactor("0", code)) }

func TestAuthenticatorCodesMatchTheRFC(t *testing.T) {
	app := authenticatorApp(base32.StdEncoding.EncodeToString([]byte("12345678901234567890")))
	assert.Equal(t, "287082", app.codeAt(time.Unix(59, 0)))
	assert.Equal(t, "005924", app.codeAt(time.Unix(1234567890, 0)))
}

func TestAuthenticatorIsSetUpOnlyWithItsCode(t *testing.T) {
	s := start(t)
	u := s.signUp("alice")
	offer := u.post(twoFactor+"/get-authenticator", u.proof(nil)).ok().has(obj{"enabled": false, "authenticator.enabled": false})
	app := authenticatorApp(offer.text("authenticator.key"))
	uri, err := url.Parse(offer.text("uri"))
	require.NoError(t, err)
	assert.Equal(t, "/fidovault:alice@example.com at localhost", uri.Path)
	assert.EqualValues(t, app, uri.Query().Get("secret"))

	body := obj{"key": app, "token": app.codeAt(s.Now()), "userVerificationToken": offer.text("userVerificationToken")}
	save := func(changes obj) reply { return u.put(twoFactor+"/authenticator", with(body, changes)) }
	save(obj{"token": app.codeAt(s.Now().Add(time.Hour))}).refused("code is incorrect")
	save(obj{"key": "not base32!"}).refused("base32")
	save(obj{"key": "JBSWY3DPEHPK3PXP", "token": authenticatorApp("JBSWY3DPEHPK3PXP").codeAt(s.Now())}).refused("16 to 64 bytes")
	u.grant(nil).ok()

	save(obj{"key": strings.ToLower(string(app[:4] + " " + app[4:]))}).ok().
		has(obj{"enabled": true, "key": app, "authenticator.enabled": true, "object": "twoFactorAuthenticatorUpdate"})
	u.grant(nil).is(http.StatusBadRequest).has(obj{"TwoFactorProviders": []string{"0"}, "TwoFactorProviders2": obj{"0": nil}})
}

func TestAuthenticatorCodeWorksOnce(t *testing.T) {
	s := start(t)
	u := s.signUp("alice")
	setUpAt := s.nextStep()
	app := u.addAuthenticatorApp()
	u.logInWithCode(app.codeAt(setUpAt)).refused("has been used")

	code := app.codeAt(s.nextStep())
	assert.Equal(t, oneWinnerOf(8), race(8, func(int) reply { return u.elsewhere().logInWithCode(code) }))
	u.put(twoFactor+"/authenticator", u.proof(obj{"key": app, "token": app.codeAt(setUpAt)})).refused("has been used")
	u.logInWithCode(code).refused("has been used")

	code = app.codeAt(s.nextStep())
	u.logInWithCode(" " + code[:3] + " " + code[3:] + "\n").ok()
}

func TestAuthenticatorMayBeOneStepOff(t *testing.T) {
	s := start(t)
	u := s.signUp("alice")
	app := u.addAuthenticatorApp()
	s.Advance(5 * time.Minute)
	now := s.nextStep()
	for _, wrong := range []string{app.codeAt(now.Add(-2 * timeStep)), app.codeAt(now.Add(2 * timeStep)), "12345",
		"abcdef", " "} {
		u.logInWithCode(wrong).refused("code is incorrect")
	}
	u.logInWithCode(app.codeAt(now.Add(-timeStep))).ok()
	u.logInWithCode(app.codeAt(now.Add(timeStep))).ok()
	u.logInWithCode(app.codeAt(now)).refused("has been used")
}

func TestAuthenticatorCannotBeGuessed(t *testing.T) {
	s := start(t, "RATE_LIMIT_ENABLED=true")
	u := s.signUp("alice")
	app := u.addAuthenticatorApp()
	guesser := u.elsewhere()
	statuses := race(30, func(int) reply { return guesser.logInWithCode("wrong") })
	assert.LessOrEqual(t, statuses[http.StatusBadRequest], 10)
	for range 10 {
		guesser.logInWithCode("wrong")
	}
	guesser.logInWithCode(app.codeAt(s.nextStep())).is(http.StatusTooManyRequests)
}
