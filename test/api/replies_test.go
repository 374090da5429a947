package api_test

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTokenRepliesFitTheClients(t *testing.T) {
	ada := start(t).signUp("ada")
	renewable := model(members{"access_token refresh_token token_type": aString, "expires_in": anInt})
	grant := ada.grant(nil).ok().fits(loginModel).fits(renewable)
	ada.refresh().ok().fits(renewable)
	ada.apiKeyGrant(ada.post(accounts+"/api-key", ada.proof(nil)).text("apiKey")).ok().fits(loginModel)

	payload, err := base64.RawURLEncoding.DecodeString(strings.Split(grant.text("access_token"), ".")[1])
	require.NoError(t, err)
	var claims obj
	require.NoError(t, json.Unmarshal(payload, &claims))
	assert.Empty(t, model(members{"sub": anID, "email iss": aString, "email_verified premium": aBool, "exp": anInt,
		"amr": listOf(aString)})("claims", claims))
	assert.Subset(t, claims,
		obj{"sub": ada.id, "email": ada.email, "client_id": "cli", "sstamp": ada.profile().text("securityStamp")})
}

func TestTheSecondFactorReplyFitsTheClients(t *testing.T) {
	s := start(t)
	ada, _ := s.signUpWithKey("ada")
	options := model(members{
		"challenge rpId userVerification": aString, "timeout": anInt,
		"allowCredentials": listOf(model(members{"type id": aString})),
	})
	asked := ada.grant(nil).is(http.StatusBadRequest).
		fits(model(members{"TwoFactorProviders2": model(members{"7": options})})).has(obj{
		"error": "invalid_grant", "error_description": "Two factor required.", "TwoFactorProviders": []string{"7"},
	})
	assert.Len(t, asked.object("TwoFactorProviders2"), 1, "Android rejects a body that lists the recovery code")
	ada.challengeFor(s.URL).ok().fits(options)
}

func TestVaultRepliesFitTheClients(t *testing.T) {
	ada := start(t).signUp("ada")
	ada.sync().fits(syncModel)
	ada.get(ciphers).fits(pageOf(itemModel))
	ada.get(folders).fits(pageOf(folderModel))

	folder := ada.post(folders, obj{"name": enc("folder")}).ok().fits(folderModel).text("id")
	ada.put(folders+"/"+folder, obj{"name": enc("folder")}).ok().fits(folderModel)
	for _, item := range everyItemType() {
		path := ciphers + "/" + ada.post(ciphers, with(item, obj{"folderId": folder})).ok().fits(itemModel).text("id")
		for _, action := range []string{"", "/partial", "/restore", "/unarchive", "/archive"} {
			ada.put(path+action, item).ok().fits(itemModel)
		}
		ada.put(path+"/delete", nil).ok()
	}
	ids := obj{"ids": ada.sync().fits(syncModel).pluck("ciphers", "id")}
	for _, action := range []string{"/restore", "/unarchive", "/archive"} {
		ada.put(ciphers+action, ids).ok().fits(pageOf(itemModel))
	}
	ada.get(ciphers).fits(pageOf(itemModel))
	ada.get(folders).fits(pageOf(folderModel))
}

func TestSmallRepliesFitTheClients(t *testing.T) {
	s := start(t)
	ada, _ := s.signUpWithKey("ada")
	ada.profile().fits(profileModel)
	ada.put(accounts+"/profile", obj{"name": "Ada"}).fits(profileModel)
	ada.get("/api/settings/domains").fits(domainsModel)
	ada.get("/api/devices").fits(pageOf(model(members{"id": anID, "name identifier": aString, "type": anInt,
		"creationDate": aDate, "isTrusted": aBool})))
	ada.keys().fits(model(members{"enabled": aBool, "fido2Keys": listOf(model(members{
		"id": anID, "name": aString, "credentialType": anInt, "transports": listOf(aString), "compromised synced": aBool,
		"creationDate": aDate,
	}))}))
	for _, path := range []string{"/api/tasks", "/api/auth-requests/pending", "/api/webauthn", twoFactor} {
		ada.get(path).ok().fits(pageOf(model(nil)))
	}
	for _, path := range []string{
		accounts + "/api-key", accounts + "/verify-password", twoFactor + "/get-recover", twoFactor + "/get-webauthn",
		twoFactor + "/get-webauthn-challenge",
	} {
		ada.post(path, ada.proof(nil)).ok().fits(model(members{"object": aString}))
	}
	s.post("/api/accounts/prelogin", obj{"email": ada.email}).
		fits(model(members{"kdf kdfIterations": anInt, "kdfSettings": kdfModel, "salt": aString}))
}

func TestConfigFitsTheClients(t *testing.T) {
	s := start(t, "URL=https://vault.example.com/sub/")
	config := s.get("/api/config").ok().fits(model(members{
		"version": matching("a Bitwarden version", regexp.MustCompile(`^20\d\d\.[1-9]\d?\.\d+$`)),
		"server":  model(members{"name url": aString}), "settings": model(members{"disableUserRegistration": aBool}),
	})).has(obj{
		"object": "config", "communication": nil, "push.pushTechnology": 0, "environment.vault": "https://vault.example.com/sub",
		"environment.api": "https://vault.example.com/sub/api", "environment.identity": "https://vault.example.com/sub/identity",
	})
	for flag, value := range config.object("featureStates") {
		assert.Empty(t, aBool(flag, value))
	}
}

func TestErrorsFitTheClients(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	for status, answer := range map[int]reply{
		http.StatusBadRequest: ada.post(ciphers, []byte("{")), http.StatusUnauthorized: s.get("/api/sync"),
		http.StatusNotFound: ada.get("/api/nothing"),
	} {
		answer.is(status).fits(model(members{"message": aString, "validationErrors": maybe(model(nil))})).
			has(obj{"object": "error"})
		assert.Equal(t, "no-store", answer.header.Get("Cache-Control"))
	}
}

func TestCORSAcceptsOnlyClients(t *testing.T) {
	s := start(t)
	for origin, allowed := range map[string]bool{s.URL: true, "file://": true, "bw-desktop-file://bundle": true,
		"https://example.org": false, "null": false} {
		from := s.withHeader("Origin", origin)
		preflight := from.withHeader("Access-Control-Request-Headers", "authorization").do(http.MethodOptions, "/api/sync", nil)
		for _, answer := range []reply{preflight, from.get("/api/config"), from.get("/api/sync")} {
			got := []string{answer.header.Get("Access-Control-Allow-Origin"),
				answer.header.Get("Access-Control-Allow-Credentials")}
			assert.Equal(t, map[bool][]string{true: {origin, "true"}, false: {"", ""}}[allowed], got, "%s from %s",
				answer.request, origin)
		}
	}
}
