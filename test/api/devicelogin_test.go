package api_test

import (
	"crypto/rand"
	"encoding/base64"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
)

const loginAccessCode = "abcdefghijklmnopqrstuvwxy"

// sharedKey has the shape of a key that is wrapped with RSA.
func sharedKey() string {
	key := make([]byte, 256)
	rand.Read(key)
	return "4." + base64.StdEncoding.EncodeToString(key)
}

func (u *user) askToLogIn() reply {
	return u.server.withHeader("Device-Type", "0").post("/api/auth-requests", obj{
		"email": u.email, "publicKey": keyPair().
				PublicKey, "deviceIdentifier": u.device, "accessCode": loginAccessCode, "type": 0,
	})
}

func (u *user) addLoginRequest() string { return u.askToLogIn().ok().text("id") }

func (u *user) answerLogin(id string, approve bool) reply {
	return u.put("/api/auth-requests/"+id, obj{"key": sharedKey(), "requestApproved": approve, "deviceIdentifier": u.device})
}

func (u *user) pollLogin(id string) reply {
	return u.server.get("/api/auth-requests/" + id + "/response?code=" + loginAccessCode)
}

func (u *user) deviceGrant(id string, changes obj) reply {
	return u.grant(with(obj{"authRequest": id, "password": loginAccessCode}, changes))
}

func TestDeviceLoginIsApprovedOnAnotherProcessAndWorksOnce(t *testing.T) {
	first := start(t)
	second := launch(t, "DATA_DIR="+first.Core.Config.DataDir, "DATABASE_URL="+first.Core.Config.DatabaseURL)
	asker := first.signUp("alice")
	phone := asker.elsewhere()
	phone.server = second
	phone.logIn()

	id := asker.addLoginRequest()
	asker.deviceGrant(id, nil).refused("not approved")
	require.Equal(t, []any{id}, phone.get("/api/auth-requests/pending").ok().pluck("data", "id"))
	key := phone.answerLogin(id, true).ok().text("key")
	phone.answerLogin(id, false).refused("already answered")
	asker.pollLogin(id).ok().has(obj{"key": key, "requestApproved": true, "requestDeviceType": "Android"})
	first.get("/api/auth-requests/" + id + "/response?code=wrong").is(http.StatusNotFound)
	for _, wrong := range []obj{{"deviceIdentifier": phone.device}, {"password": asker.hash}, {"username": "bob@example.com"}} {
		asker.deviceGrant(id, wrong).refused("not approved")
	}
	require.Equal(t, oneWinnerOf(4), race(4, func(int) reply { return asker.deviceGrant(id, nil) }))
}

func TestDeviceLoginEnds(t *testing.T) {
	s := start(t)
	u := s.signUp("alice")
	denied := u.addLoginRequest()
	u.answerLogin(denied, false).ok()
	u.deviceGrant(denied, nil).refused("not approved")

	replaced, stale := u.addLoginRequest(), u.addLoginRequest()
	u.answerLogin(replaced, true).is(http.StatusNotFound)
	u.answerLogin(stale, true).ok()
	u.post("/api/accounts/password", u.proof(obj{"newMasterPasswordHash": u.hash, "key": u.wrapped})).ok()
	u.pollLogin(stale).is(http.StatusNotFound)
	u.deviceGrant(stale, nil).refused("not approved")

	late := u.logIn().addLoginRequest()
	u.answerLogin(late, true).ok()
	s.Advance(16 * time.Minute)
	u.deviceGrant(late, nil).refused("not approved")
	require.NoError(t, s.RunJobs(t.Context()))
	var left int64
	require.NoError(t, s.Core.DB.Read(t.Context()).Model(&store.LoginRequest{}).Count(&left).Error)
	require.Zero(t, left)
}

func TestDeviceLoginLooksAlikeForStrangers(t *testing.T) {
	s := start(t)
	u := s.signUp("alice")
	for _, asker := range []*user{u, u.elsewhere(), s.newUser("nobody")} {
		id := asker.addLoginRequest()
		asker.pollLogin(id).ok().has(obj{"requestApproved": false, "key": nil, "responseDate": nil})
		asker.deviceGrant(id, nil).refused("not approved")
	}
	require.Len(t, u.get("/api/auth-requests").ok().list("data"), 1)
}

func TestDeviceLoginNeedsTheSecondFactorAndIsLimited(t *testing.T) {
	s := start(t, "RATE_LIMIT_ENABLED=true")
	u := s.signUp("alice")
	app := u.addAuthenticatorApp()
	id := u.addLoginRequest()
	u.answerLogin(id, true).ok()
	require.Equal(t, []any{"0"}, u.deviceGrant(id, nil).is(http.StatusBadRequest).list("TwoFactorProviders"))
	u.deviceGrant(id, secondFactor("0", app.codeAt(s.nextStep()))).ok()
	for range 10 {
		u.deviceGrant(id, nil).refused("not approved")
	}
	u.deviceGrant(id, nil).is(http.StatusTooManyRequests)
}

func TestDeviceLoginShowsInTheDeviceListAndCanAskForAMailedCode(t *testing.T) {
	s := start(t, withMail)
	ada := s.signUp("ada")
	ada.addEmailMethod(ada.email)
	id := ada.addLoginRequest()
	ada.get("/api/devices").ok().has(obj{"data.0.devicePendingAuthRequest.id": id})
	ada.answerLogin(id, true).ok()
	firstStep := ada.deviceGrant(id, nil).is(http.StatusBadRequest).text("SsoEmail2faSessionToken")
	for _, proof := range []obj{
		{"authRequestId": id, "authRequestAccessCode": loginAccessCode},
		{"masterPasswordHash": loginAccessCode, "ssoEmail2faSessionToken": firstStep}, // as Android sends it
	} {
		s.post(twoFactor+"/send-email-login", with(obj{"email": ada.email, "deviceIdentifier": ada.device}, proof)).ok()
	}
}
