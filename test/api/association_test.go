package api_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

const relatedOrigin = "https://vault.example.org"

func startAtTwoDomains(t *testing.T, settings ...string) *server {
	t.Helper()
	return start(t, append([]string{"URL=" + vaultOrigin, "SIGNUPS=open", "FIDO2_ORIGINS=HTTPS://Vault.Example.org:443/"},
		settings...)...)
}

func TestTheAssociationFiles(t *testing.T) {
	s := startAtTwoDomains(t, "URL="+vaultOrigin+"/team")
	root := caller{t, s.Address, s.header}
	for path, want := range map[string]obj{
		"/.well-known/webauthn": {"origins": []string{vaultOrigin, relatedOrigin}},
		"/.well-known/apple-app-site-association": {"webcredentials": obj{
			"apps": []string{"LTZ2PFU5D6.com.8bit.bitwarden", "LTZ2PFU5D6.com.8bit.bitwarden.beta"},
		}},
	} {
		assert.Equal(t, "application/json", root.get(path).ok().has(obj{"": want}).header.Get("Content-Type"))
		root.do(http.MethodHead, path, nil).ok()
	}

	facets := s.get("/app-id.json").ok()
	assert.Equal(t, "application/fido.trusted-apps+json", facets.header.Get("Content-Type"))
	assert.JSONEq(t, toJSON(obj{"trustedFacets": []obj{{"version": obj{"major": 1, "minor": 0}, "ids": []string{
		vaultOrigin, relatedOrigin, "ios:bundle-id:com.8bit.bitwarden", "ios:bundle-id:com.8bit.bitwarden.beta",
		"android:apk-key-hash:dUGFzUzf3lmHSLBDBIv+WaFyZMI",
	}}}}), string(facets.body))
}

func TestTheAssociationFilesNameOnlyTheOperatorsApps(t *testing.T) {
	s := start(t, "FIDO2_APPLE_APPS=ABCDE12345.com.example.vault",
		"FIDO2_ANDROID_APPS="+ownApp.Package+"="+ownApp.Fingerprint.String())
	s.get("/.well-known/apple-app-site-association").ok().
		has(obj{"webcredentials.apps": []string{"ABCDE12345.com.example.vault"}})
	assert.Contains(t, string(s.get("/app-id.json").ok().body), toJSON([]string{s.URL, "ios:bundle-id:com.example.vault"}))
}

func TestKeysFromOneDomainWorkAtARelatedOne(t *testing.T) {
	s := startAtTwoDomains(t)
	ada, key := s.signUpWithKey("ada")
	passkey := newPasskey()
	ada.addPasskey(passkey)
	page, related := at(relatedOrigin), s.withHeader("Host", "vault.example.org")

	options := related.token(ada.loginForm()).asksForKey()
	assert.Equal(t, "vault.example.com", options["rpId"])
	ada.answer(s.sign(key, page, options).JSON()).ok()
	ada.passkeyGrant(s.signPasskey(passkey, page, related.get(passkeyLoginOptions))).ok()
	ada.passkeyGrant(s.signPasskey(passkey, page, related.withHeader("Origin", relatedOrigin).
		post(passkeyLoginOptions, nil))).ok()

	madeThere := new(securityKey)
	options = ada.withHeader("Origin", relatedOrigin).post(twoFactor+"/get-fido2-regist-challenge", ada.proof(nil)).ok().
		object("")
	ada.registerKey("made there", s.create(madeThere, page, options).JSON()).ok()
	ada.logInWith(madeThere).ok()

	unrelated := s.withHeader("Host", "vault.example.net")
	ada.passkeyGrant(s.signPasskey(passkey, at("https://vault.example.net"), unrelated.get(passkeyLoginOptions))).
		failsCheck("origin")
}

func TestTheWordListIsWhole(t *testing.T) {
	answer := start(t).get("/wordlist.txt").ok()
	assert.Equal(t, "text/plain; charset=utf-8", answer.header.Get("Content-Type"))
	words := strings.Split(strings.TrimSuffix(string(answer.body), "\n"), "\n")
	assert.Equal(t, []string{"abacus", "zoom"}, []string{words[0], words[len(words)-1]})
	assert.Len(t, words, 7776)
	assert.Len(t, slices.Compact(slices.Sorted(slices.Values(words))), 7776)
	assert.NotContains(t, words, "")
}
