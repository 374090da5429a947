package api_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/assetlinks"
	"github.com/fidovault/fidovault/pkg/authenticator"
)

const (
	vaultOrigin  = "https://vault.example.com"
	secondOrigin = "https://eu.vault.example.com"
)

var ownApp = assetlinks.App{Package: "com.example.vault", Fingerprint: assetlinks.Fingerprint{0xfb, 0xff}}

func startPublic(t *testing.T, settings ...string) *server {
	t.Helper()
	return start(t, append(settings, "URL="+vaultOrigin, "SIGNUPS=open", "FIDO2_ORIGINS="+secondOrigin)...)
}

func TestAnAndroidAppRegistersAndLogsIn(t *testing.T) {
	s := startPublic(t)
	ada, fromBrowser := s.signUpWithKey("ada")
	fromApp := &securityKey{Attachment: authenticator.Platform}
	app := ada.withHeader("Origin", bitwardenOrigin)
	options := app.post(twoFactor+"/get-fido2-regist-challenge", ada.proof(nil)).ok().object("")
	app.post(twoFactor+"/fido2-regist", ada.proof(obj{
		"name": "phone", "authenticatorAttestationRaw": s.create(fromApp, at(bitwardenOrigin), options).JSON(),
	})).ok()

	for _, key := range []*securityKey{fromBrowser, fromApp} {
		options := ada.challengeFor(bitwardenOrigin).ok().has(obj{"rpId": "vault.example.com", "publicKey": nil}).object("")
		ada.useSession(ada.answer(s.sign(key, at(bitwardenOrigin), options).JSON())).sync()
		ada.logInWith(key).ok()
	}
}

func TestLookAlikeOriginsAndUnlistedAppsAreRefused(t *testing.T) {
	s := startPublic(t)
	ada, key := s.signUpWithKey("ada")
	for _, origin := range []string{
		"https://vault.example.com.example.org", "https://vault-example.com", "https://my.vault.example.com",
		"https://example.com",
		"https://vau1t.example.com", "https://xn--vult-53d.example.com", "http://vault.example.com",
		"https://vault.example.com:8443",
		"https://vault.example.com@example.org", "https://vault.example.com.", "null", "file://",
		"chrome-extension://nngceckbapebfimnlniiiahkandclblb",
		ownApp.Fingerprint.Origin(), bitwardenOrigin + "A", bitwardenOrigin[:40], "android:apk-key-hash:",
	} {
		ada.challengeFor(origin).refused("origin")
		ada.withHeader("Origin", origin).post(twoFactor+"/get-fido2-regist-challenge", ada.proof(nil)).refused("origin")

		for _, options := range []obj{
			s.withHeader("Origin", origin).token(ada.loginForm()).asksForKey(),
			ada.challengeFor(bitwardenOrigin).ok().object(""),
		} {
			ada.answer(s.sign(key, at(origin), options).JSON()).refused("origin")
		}
	}
	ada.logInWith(key).ok()
}

func TestAChallengeIsBoundToOneListedOrigin(t *testing.T) {
	s := startPublic(t)
	ada, key := s.signUpWithKey("ada")
	origins := []string{vaultOrigin, secondOrigin, bitwardenOrigin}
	for _, issuedTo := range origins {
		for _, signedAt := range origins {
			answer := ada.answer(s.sign(key, at(signedAt), ada.challengeFor(issuedTo).ok().object("")).JSON())
			assert.Equal(t, issuedTo == signedAt, answer.status == http.StatusOK, "issued to %s, signed at %s", issuedTo,
				signedAt)
		}
	}
}

func TestWithoutAnOriginHeaderTheCalledHostCounts(t *testing.T) {
	s := startPublic(t)
	ada, key := s.signUpWithKey("ada")
	signIn := func(host, origin string) reply {
		return ada.answer(s.sign(key, at(origin), s.withHeader("Host", host).token(ada.loginForm()).asksForKey()).JSON())
	}
	signIn("eu.vault.example.com", secondOrigin).ok()
	signIn("eu.vault.example.com", vaultOrigin).refused("origin")
	signIn("example.org", "https://example.org").refused("origin")
	signIn("backend:8080", vaultOrigin).ok()
}

func TestTheConnectorMayBeFramedOnlyByClients(t *testing.T) {
	s := startPublic(t)
	ada, key := s.signUpWithKey("ada")
	for parent, want := range map[string]int{
		"": http.StatusOK, // browsers that do not report the top origin
		"chrome-extension://nngceckbapebfimnlniiiahkandclblb": http.StatusOK,
		"bw-desktop-file://bundle":                            http.StatusOK,
		"file://":                                             http.StatusOK,
		"chrome-extension://aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa": http.StatusBadRequest,
		"https://example.org":                                 http.StatusBadRequest,
	} {
		options := s.withHeader("Origin", parent).token(ada.loginForm()).asksForKey()
		framed := authenticator.Caller{Origin: vaultOrigin, CrossOrigin: true, TopOrigin: parent}
		assert.Equal(t, want, ada.answer(s.sign(key, framed, options).BitwardenJSON()).status, "framed by %q", parent)
	}
}

func TestAssetLinksAndTheAllowListComeFromOneSetting(t *testing.T) {
	s := startPublic(t, "FIDO2_ANDROID_APPS="+ownApp.String())
	want, err := assetlinks.Generate([]string{vaultOrigin, secondOrigin}, []assetlinks.App{ownApp})
	require.NoError(t, err)
	assert.JSONEq(t, string(want), toJSON(s.get("/.well-known/assetlinks.json").ok().at("")))

	ada, key := s.signUpWithKey("ada")
	origin := ownApp.Fingerprint.Origin()
	ada.answer(s.sign(key, at(origin), ada.challengeFor(origin).ok().object("")).JSON()).ok()
	ada.challengeFor(bitwardenOrigin).refused("origin")
}

func TestAssetLinksStandAtTheRootOfTheHost(t *testing.T) {
	s := start(t, "URL="+vaultOrigin+"/sub/path")
	root := s.caller
	root.base = s.Address
	relations := []string{"delegate_permission/common.handle_all_urls", "delegate_permission/common.get_login_creds"}
	root.get("/.well-known/assetlinks.json").ok().has(obj{"": []obj{
		{"relation": relations, "target": obj{"namespace": "web", "site": vaultOrigin}},
		{"relation": relations, "target": obj{
			"namespace": "android_app", "package_name": "com.x8bit.bitwarden",
			"sha256_cert_fingerprints": []string{
				"24:E0:6C:04:C2:08:04:8F:19:F1:C9:93:B4:DD:A4:43:0E:A8:B0:6D:B8:37:5E:A0:E3:7B:83:46:96:B9:AC:3A",
			},
		}},
	}})
}
