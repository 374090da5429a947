package api_test

import (
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

const day = 24 * time.Hour

func TestPreloginOnEveryRoute(t *testing.T) {
	s := start(t)
	ada := s.newUser("ada")
	s.post(register, with(ada.registration(), obj{"kdf": 1, "kdfIterations": 3, "kdfMemory": 64, "kdfParallelism": 4})).ok()
	for _, path := range []string{"/identity/accounts/prelogin", "/identity/accounts/prelogin/password",
		"/api/accounts/prelogin"} {
		s.post(path, obj{"email": " ADA@example.com"}).ok().has(obj{
			"kdf": 1, "kdfIterations": 3, "kdfMemory": 64, "kdfParallelism": 4, "kdfSettings": argon2, "salt": ada.email,
		})
	}
}

func TestPasswordGrant(t *testing.T) {
	ada := start(t).signUp("ada")
	ada.grant(obj{"username": " ADA@Example.com "}).ok()
	for _, wrong := range []obj{{"password": "wrong"}, {"password": ""}, {"password": nil},
		{"username": "bob@example.com"}, {"username": "\x00"}} {
		ada.grant(wrong).refused("incorrect").has(obj{"error": "invalid_grant", "ErrorModel.Object": "error"})
	}
	ada.grant(obj{"deviceIdentifier": nil}).refused("deviceIdentifier")
	ada.grant(obj{"deviceType": "phone"}).refused("deviceType")
	ada.grant(obj{"grant_type": "implicit"}).refused("").has(obj{"error": "unsupported_grant_type"})
}

func TestRefreshKeepsASessionAlive(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	s.Advance(61 * time.Minute)
	ada.profile().is(http.StatusUnauthorized)

	for range 3 {
		ada.useSession(ada.refresh().ok().has(obj{"refresh_token": ada.refreshToken, "token_type": "Bearer", "expires_in": 3600}))
		s.Advance(29 * day)
	}
	assert.Equal(t, map[int]int{http.StatusOK: 6}, race(6, func(int) reply { return ada.refresh() }),
		"two windows may refresh at once")

	s.Advance(31 * day)
	ada.requireLoggedOut()
}

func TestRevocationEndsOneSession(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	phone := ada.elsewhere().logIn()
	for range 2 {
		s.post("/identity/connect/revocation", url.Values{"token": {ada.refreshToken}}).ok()
	}
	ada.requireLoggedOut()
	phone.profile().ok()
	phone.refresh().ok()
}

func TestOnlyAnAccessTokenOpensTheAPI(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	adas, bobs := strings.Split(ada.grant(nil).text("access_token"), "."), strings.Split(bob.grant(nil).text("access_token"), ".")
	for name, token := range map[string]string{
		"refresh token":     ada.refreshToken,
		"sign-up token":     ada.beginSignUp().text(""),
		"key token":         ada.post(twoFactor+"/get-webauthn", ada.proof(nil)).text("userVerificationToken"),
		"unsigned":          b64url([]byte(`{"alg":"none"}`)) + "." + adas[1] + ".",
		"another signature": adas[0] + "." + adas[1] + "." + bobs[2],
		"another server":    launch(t).signUp("ada").grant(nil).text("access_token"),
	} {
		assert.Equal(t, http.StatusUnauthorized, s.withHeader("Authorization", "Bearer "+token).get("/api/sync").status, name)
	}
	for _, token := range []string{"", strings.Join(adas, ".")} {
		s.token(obj{"grant_type": "refresh_token", "refresh_token": token}).is(http.StatusBadRequest).
			has(obj{"error": "invalid_grant"})
	}
}

func TestAPIKeyGrant(t *testing.T) {
	s := start(t)
	ada, _ := s.signUpWithKey("ada")
	bob := s.signUp("bob")
	ada.apiKeyGrant("").refused("") // the account has no key yet

	secret := ada.post("/api/accounts/api-key", ada.proof(nil)).ok().text("apiKey")
	ada.post("/api/accounts/api-key", ada.proof(nil)).has(obj{"apiKey": secret})
	script := ada.elsewhere()
	script.useSession(script.apiKeyGrant(secret).ok().has(obj{"refresh_token": nil, "scope": "api", "Key": ada.wrapped}))
	ada.apiKeyGrant("wrong").refused("")
	bob.apiKeyGrant(secret).refused("")

	rotated := ada.post("/api/accounts/rotate-api-key", ada.proof(nil)).ok().text("apiKey")
	ada.apiKeyGrant(secret).refused("")
	ada.apiKeyGrant(rotated).ok()
	script.profile().is(http.StatusUnauthorized)
	ada.profile().ok()
}

func TestDevices(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada").logIn(), s.signUp("bob")
	phone := ada.elsewhere()
	known := func(email string) any {
		return s.withHeader("X-Request-Email", base64.URLEncoding.EncodeToString([]byte(email))).
			withHeader("X-Device-Identifier", phone.device).get("/api/devices/knowndevice").ok().at("")
	}

	phone.grant(obj{"password": "wrong"}).refused("")
	assert.Equal(t, false, known(ada.email))
	phone.useSession(phone.grant(obj{"deviceType": "0", "deviceName": "Pixel"}))
	assert.Equal(t, []any{true, false, false}, []any{known(ada.email), known(bob.email), known("nobody@example.com")})
	assert.ElementsMatch(t, []any{ada.device, phone.device}, ada.get("/api/devices").pluck("data", "identifier"))

	id := ada.get("/api/devices/identifier/" + phone.device).ok().has(obj{"name": "Pixel", "type": 0}).text("id")
	phone.put("/api/devices/identifier/"+phone.device+"/token", obj{"pushToken": "abc"}).ok()
	bob.delete("/api/devices/"+id, nil).is(http.StatusNotFound)
	ada.delete("/api/devices/"+id, nil).ok()
	phone.requireLoggedOut()
	ada.profile().ok()
	assert.Equal(t, false, known(ada.email))
}
