package api_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

const accounts = "/api/accounts"

// rekeyed is the account as it will be under a new master key.
func (u *user) rekeyed() *user {
	next, fresh := *u, u.server.newUser("unused")
	next.hash, next.wrapped = fresh.hash, fresh.wrapped
	return &next
}

func (u *user) flatChange(next *user, more obj) obj {
	return u.proof(with(obj{"newMasterPasswordHash": next.hash, "key": next.wrapped}, more))
}

func (u *user) nestedChange(next *user, kdf obj) obj {
	authentication, unlock := next.nested(kdf)
	return u.proof(obj{"authenticationData": authentication, "unlockData": unlock})
}

func TestChangesOfCredentialsEndEverySession(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(u, next *user) reply{
		"password, flat":   func(u, next *user) reply { return u.post(accounts+"/password", u.flatChange(next, nil)) },
		"password, nested": func(u, next *user) reply { return u.post(accounts+"/password", u.nestedChange(next, pbkdf2)) },
		"KDF, nested":      func(u, next *user) reply { return u.post(accounts+"/kdf", u.nestedChange(next, argon2)) },
		"KDF, flat": func(u, next *user) reply {
			return u.post(accounts+"/kdf", u.flatChange(next, obj{"kdf": 0, "kdfIterations": 700_000}))
		},
		"email": func(u, next *user) reply {
			next.email = "new@example.com"
			return u.post(accounts+"/email", u.flatChange(next, obj{"newEmail": next.email}))
		},
		"security stamp": func(u, next *user) reply {
			*next = *u
			return u.post(accounts+"/security-stamp", u.proof(nil))
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t)
			ada, key := s.signUpWithKey("ada")
			bob, item, stamp := s.signUp("bob"), ada.addItem(nil), ada.profile().text("securityStamp")
			phone, script := ada.elsewhere(), ada.elsewhere()
			remembered, pending := phone.remember(key), ada.assertion(key)
			script.useSession(script.apiKeyGrant(ada.post(accounts+"/api-key", ada.proof(nil)).text("apiKey")))
			keyToken := obj{"userVerificationToken": ada.post(twoFactor+"/get-webauthn", ada.proof(nil)).
				text("userVerificationToken")}

			next := ada.rekeyed()
			change(ada, next).ok()

			ada.requireLoggedOut()
			phone.requireLoggedOut()
			script.profile().is(http.StatusUnauthorized)
			next.grant(with(remembered, obj{"deviceIdentifier": phone.device})).asksForKey()
			next.answer(pending).refused("challenge")
			if next.hash != ada.hash {
				ada.grant(nil).refused("incorrect")
			}

			next.useSession(next.logInWith(key).ok().has(obj{"Key": next.wrapped})).item(item).ok()
			next.delete(twoFactor+"/webauthn/all", keyToken).refused("")
			assert.NotEqual(t, stamp, next.profile().text("securityStamp"))
			bob.refresh().ok()
		})
	}
}

func TestKDFChangeShowsInPrelogin(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	for _, kdf := range []obj{argon2, {"kdfType": 0, "iterations": 700_000, "memory": nil, "parallelism": nil}} {
		ada.logIn().post(accounts+"/kdf", ada.nestedChange(ada, kdf)).ok()
		s.post("/identity/accounts/prelogin", obj{"email": ada.email}).has(obj{"kdfSettings": kdf})
	}
}

func TestABadChangeChangesNothing(t *testing.T) {
	ada := start(t).signUp("ada")
	next, otherSalt := ada.rekeyed(), ada.rekeyed()
	otherSalt.email = "bob@example.com"
	ada.unchangedBy(func() {
		ada.post(accounts+"/password", ada.flatChange(next, obj{"key": withoutMAC()})).refused("MAC")
		ada.post(accounts+"/password", ada.flatChange(next, obj{"key": ""})).refused("key")
		ada.post(accounts+"/password", ada.flatChange(next, obj{"newMasterPasswordHash": ""})).refused("hash")
		ada.post(accounts+"/password", ada.nestedChange(otherSalt, pbkdf2)).refused("salt")
		for _, route := range []string{"/password", "/kdf"} {
			ada.post(accounts+route, ada.nestedChange(next, obj{"kdfType": 0, "iterations": 5_000})).refused("")
		}
		ada.post(accounts+"/kdf", ada.nestedChange(next, with(argon2, obj{"memory": 15}))).refused("16")
	})
	ada.grant(nil).ok()
}

func TestOfRacingPasswordChangesOneWins(t *testing.T) {
	ada := start(t).signUp("ada")
	rivals := []*user{ada.rekeyed(), ada.rekeyed(), ada.rekeyed(), ada.rekeyed()}
	statuses := race(len(rivals), func(i int) reply { return ada.post(accounts+"/password", ada.flatChange(rivals[i], nil)) })
	require.Equal(t, map[int]int{http.StatusOK: 1, http.StatusUnauthorized: 3}, statuses)

	winners := 0
	for _, rival := range rivals {
		if grant := rival.grant(nil); grant.status == http.StatusOK {
			grant.has(obj{"Key": rival.wrapped})
			winners++
		}
	}
	assert.Equal(t, 1, winners)
}

// passwordRoutes are all that ask a logged-in user for the master password again.
var passwordRoutes = []string{
	"POST /api/accounts/verify-password", "POST /api/accounts/password", "POST /api/accounts/kdf",
	"POST /api/accounts/security-stamp",
	"POST /api/accounts/email-token", "POST /api/accounts/email", "POST /api/accounts/api-key",
	"POST /api/accounts/rotate-api-key",
	"DELETE /api/accounts", "POST /api/accounts/delete", "POST /api/ciphers/purge",
	"POST /api/two-factor/get-recover", "PUT /api/two-factor/disable",
	"POST /api/two-factor/get-fido2", "POST /api/two-factor/get-fido2-regist-challenge", "POST /api/two-factor/fido2-regist",
	"PUT /api/two-factor/fido2", "DELETE /api/two-factor/fido2",
	"POST /api/two-factor/get-webauthn", "POST /api/two-factor/get-webauthn-challenge", "PUT /api/two-factor/webauthn",
	"DELETE /api/two-factor/webauthn", "DELETE /api/two-factor/webauthn/all",
}

// A 401 or 403 here would log an official client out over a typo.
func TestAWrongMasterPasswordIsA400AndChangesNothing(t *testing.T) {
	ada, _ := start(t).signUpWithKey("ada")
	ada.addItem(nil)
	body := ada.flatChange(ada.rekeyed(), obj{"newEmail": "new@example.com", "type": 7, "kdf": 0, "kdfIterations": 700_000})
	ada.unchangedBy(func() {
		for _, route := range passwordRoutes {
			method, path, _ := strings.Cut(route, " ")
			for _, hash := range []any{"wrong", "", nil} {
				ada.do(method, path, with(body, obj{"masterPasswordHash": hash})).refused("master password")
			}
		}
	})
	ada.post(accounts+"/verify-password", ada.proof(nil)).ok()
}

func TestProfileAndAvatar(t *testing.T) {
	ada := start(t).signUp("ada")
	const name = `<b>"Ädå"</b> 🔑`
	ada.put(accounts+"/profile", obj{"name": name, "email": "other@example.com", "key": enc("other")}).ok().has(obj{"name": name})
	ada.put(accounts+"/avatar", obj{"avatarColor": "#12ab3C"}).ok()
	ada.put(accounts+"/avatar", obj{"avatarColor": "red;"}).refused("colour")
	ada.put(accounts+"/profile", obj{"name": "two\nlines"}).refused("name")
	ada.sync().has(obj{"profile.name": name, "profile.avatarColor": "#12ab3C", "profile.email": ada.email,
		"profile.key": ada.wrapped})
}

func TestAKeyPairIsSetOnce(t *testing.T) {
	s := start(t)
	ada := s.newUser("ada")
	s.post(register, with(ada.registration(), obj{"keys": nil})).ok()
	ada.useSession(ada.grant(nil).has(obj{"AccountKeys": nil, "PrivateKey": nil})).profile().has(obj{"accountKeys": nil})

	ada.post(accounts+"/keys", keyPair()).ok()
	ada.post(accounts+"/keys", vaultcrypto.KeyPair{PublicKey: keyPair().PublicKey, EncryptedPrivateKey: enc("other")}).
		refused("replaced")
	ada.get(accounts + "/keys").has(obj{"publicKey": keyPair().PublicKey, "privateKey": keyPair().EncryptedPrivateKey})
}

func TestUserKeyID(t *testing.T) {
	ada := start(t).signUp("ada")
	const path = accounts + "/key-management/user-key-id"
	id, other := strings.Repeat("ab", 16), strings.Repeat("cd", 16)
	ada.post(path, obj{"userKeyId": "not hex"}).refused("hex")
	ada.post(path, obj{"userKeyId": id}).ok()
	ada.post(path, obj{"userKeyId": other}).refused("")
	ada.sync().has(obj{"userDecryption.userKeyId": id, "userDecryption.masterPasswordUnlock.containedKeyId": id})
	ada.post("/api/ciphers", loginItem(obj{"encryptedByKeyId": other})).refused("key")
}

func TestDeletionLeavesNothingBehind(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	ada.remember(key)
	ada.challenge()
	ada.addItem(obj{"folderId": ada.addFolder()})
	ada.put("/api/settings/domains", obj{"equivalentDomains": [][]string{{"a.example", "b.example"}}}).ok()
	bob := s.signUp("bob")
	bob.addItem(nil)

	bob.unchangedBy(func() { ada.delete(accounts, ada.proof(nil)).ok() })
	ada.requireLoggedOut()
	ada.grant(nil).refused("incorrect")
	assert.NotContains(t, s.dump(), ada.id)
	assert.Contains(t, s.dump(), bob.id)
	s.signUp("ada").sync().has(obj{"ciphers": []any{}, "folders": []any{}})
}

// Clients skip their sync unless this number has grown.
func TestEveryChangeMovesTheRevisionDate(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	item, folder := "/api/ciphers/"+ada.addItem(nil), "/api/folders/"+ada.addFolder()
	revision := func() float64 { return typedAt[float64](ada.get(accounts+"/revision-date").ok(), "") }
	assert.WithinDuration(t, s.Now(), time.UnixMilli(int64(revision())), time.Minute)

	for _, change := range []struct {
		method, path string
		body         any
	}{
		{"POST", "/api/ciphers", loginItem(nil)}, {"PUT", item, loginItem(nil)},
		{"PUT", item + "/partial", obj{"favorite": true}},
		{"PUT", item + "/archive", nil}, {"PUT", item + "/unarchive", nil}, {"PUT", item + "/delete", nil},
		{"PUT", item + "/restore", nil},
		{"DELETE", item, nil}, {"PUT", folder, obj{"name": enc("new")}}, {"DELETE", folder, nil},
		{"POST", "/api/ciphers/import", obj{"ciphers": []obj{loginItem(nil)}}}, {"POST", "/api/ciphers/purge", ada.proof(nil)},
		{"PUT", "/api/settings/domains", obj{}}, {"PUT", accounts + "/profile", obj{"name": "Ada"}},
	} {
		before := revision()
		ada.do(change.method, change.path, change.body).ok()
		assert.Greater(t, revision(), before, "%s %s", change.method, change.path)
	}
}
