package api_test

import (
	"crypto/rand"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

const rotationPath = "/api/accounts/key-management/rotate-user-account-keys"

// rotation is a request that is complete as of the sync it was made from, for a test to spoil.
type rotation struct {
	owner                    *user
	key                      vaultcrypto.Key
	proof, password, pair    obj
	items, folders, passkeys []obj
	recovery                 []obj
}

func (u *user) prepareRotation() *rotation {
	u.t.Helper()
	key, sync := vaultcrypto.NewKey(), u.sync()
	name := func() string { return key.Encrypt([]byte("rotated")) }
	r := &rotation{
		owner: u, key: key, proof: obj{"oldMasterKeyAuthenticationHash": u.hash},
		pair: obj{"userKeyEncryptedAccountPrivateKey": name(), "accountPublicKey": keyPair().PublicKey},
		password: obj{
			"kdfType": 0, "kdfIterations": 600_000, "email": u.email,
			"masterKeyAuthenticationHash": u.hash, "masterKeyEncryptedUserKey": vaultcrypto.NewKey().Wrap(key),
		},
	}
	for _, item := range sync.list("ciphers") {
		r.items = append(r.items,
			loginItem(obj{"id": dig(item, "id"), "name": name(), "lastKnownRevisionDate": dig(item, "revisionDate")}))
	}
	for _, folder := range sync.list("folders") {
		r.folders = append(r.folders,
			obj{"id": dig(folder, "id"), "name": name(), "lastKnownRevisionDate": dig(folder, "revisionDate")})
	}
	for _, passkey := range u.passkeyList().list("data") {
		if public, enabled := dig(passkey, "encryptedPublicKey").(string); enabled {
			set := must(vaultcrypto.PRFKeySet{EncryptedPublicKey: public}.Rotate(userKey, key))
			r.passkeys = append(r.passkeys, obj{"id": dig(passkey, "id"), "encryptedPublicKey": set.EncryptedPublicKey,
				"encryptedUserKey": set.EncryptedUserKey})
		}
	}
	return r
}

func (r *rotation) send() reply {
	return r.owner.post(rotationPath, with(r.proof, obj{
		"accountKeys": r.pair, "accountData": obj{"ciphers": r.items, "folders": r.folders, "sends": []obj{}},
		"accountUnlockData": obj{
			"masterPasswordUnlockData": r.password, "passkeyUnlockData": r.passkeys, "emergencyAccessUnlockData": []obj{},
			"organizationAccountRecoveryUnlockData": r.recovery, "deviceKeyUnlockData": []obj{},
		},
	}))
}

// fillVault gives the user two folders, and an item in each state.
func (u *user) fillVault() (filed, trashed, archived string) {
	u.t.Helper()
	u.addFolder()
	filed, trashed, archived = u.addItem(obj{"folderId": u.addFolder(), "favorite": true}), u.addItem(nil), u.addItem(nil)
	u.put(ciphers+"/"+trashed+"/delete", nil).ok()
	u.put(ciphers+"/archive", obj{"ids": []string{archived}}).ok()
	return filed, trashed, archived
}

// requireUnder requires that every item and folder is encrypted under one key.
func (u *user) requireUnder(key vaultcrypto.Key) {
	u.t.Helper()
	sync := u.sync()
	for _, name := range append(sync.pluck("ciphers", "name"), sync.pluck("folders", "name")...) {
		_, err := key.Decrypt(name.(string))
		require.NoError(u.t, err)
	}
}

func TestARotationReplacesAllCiphertextAndKeepsTheRest(t *testing.T) {
	s := start(t)
	ada, bob, key, plain := s.signUp("ada"), s.signUp("bob"), newPRFPasskey(), newPasskey()
	ada.fillVault()
	bob.fillVault()
	ada.addPasskey(key)
	ada.addPasskey(plain)
	phone, factor := ada.elsewhere().logIn(), ada.addKey(new(securityKey))
	code, before, r := ada.recoveryCode(), ada.sync(), ada.prepareRotation()

	bob.unchangedBy(func() { r.send().ok() })
	ada.requireLoggedOut()
	phone.requireLoggedOut()

	grant := ada.logInWith(factor).ok().
		has(obj{"Key": r.password["masterKeyEncryptedUserKey"], "PrivateKey": r.pair["userKeyEncryptedAccountPrivateKey"]})
	ada.useSession(grant).requireUnder(r.key)
	after := ada.sync()
	for _, member := range []string{"id", "folderId", "favorite", "deletedDate", "archivedDate", "creationDate"} {
		assert.Equal(t, before.pluck("ciphers", member), after.pluck("ciphers", member), member)
	}
	assert.NotEqual(t, before.text("ciphers.0.revisionDate"), after.text("ciphers.0.revisionDate"))
	assert.Equal(t, code, ada.recoveryCode())

	signed := s.touch(key)
	assert.Equal(t, r.key, signed.unlocks(ada.passkeyGrant(signed).ok(), prfInGrant))
	ada.useSession(ada.logInWithPasskey(plain)).passkeyList().
		has(obj{"data.0.encryptedPublicKey": r.passkeys[0]["encryptedPublicKey"]})
}

func TestASpoiledRotationChangesNothing(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	filed, trashed, archived := ada.fillVault()
	bob.fillVault()
	ada.addPasskey(newPRFPasskey())
	ada.addPasskey(newPRFPasskey())
	bob.addPasskey(newPRFPasskey())
	withoutPRF, bobs := ada.addPasskey(newPasskey()), bob.prepareRotation()
	otherPair := must(vaultcrypto.NewKeyPair(userKey))
	without := func(id string) func(*rotation) {
		return func(r *rotation) {
			r.items = slices.DeleteFunc(r.items, func(item obj) bool { return item["id"] == id })
		}
	}
	spoilers := map[string]func(*rotation){
		"no filed item": without(filed), "no trashed item": without(trashed), "no archived item": without(archived),
		"no revision":           func(r *rotation) { delete(r.items[2], "lastKnownRevisionDate") },
		"an item in the clear":  func(r *rotation) { r.items[2]["name"] = "plain" },
		"a folder without MAC":  func(r *rotation) { r.folders[1]["name"] = withoutMAC() },
		"a passkey with no key": func(r *rotation) { delete(r.passkeys[1], "encryptedUserKey") },
		"a passkey without PRF": func(r *rotation) { r.passkeys[1]["id"] = withoutPRF },
		"a wrong password":      func(r *rotation) { r.proof["oldMasterKeyAuthenticationHash"] = bob.hash },
		"no password":           func(r *rotation) { r.proof = nil },
		"no unlock data":        func(r *rotation) { r.password = nil },
		"no user key":           func(r *rotation) { delete(r.password, "masterKeyEncryptedUserKey") },
		"no new hash":           func(r *rotation) { delete(r.password, "masterKeyAuthenticationHash") },
		"another KDF":           func(r *rotation) { r.password["kdfIterations"] = 700_000 },
		"another email":         func(r *rotation) { r.password["email"] = "eve@example.com" },
		"no key pair":           func(r *rotation) { r.pair = nil },
		"no private key":        func(r *rotation) { delete(r.pair, "userKeyEncryptedAccountPrivateKey") },
		"another public key":    func(r *rotation) { r.pair["accountPublicKey"] = otherPair.PublicKey },
	}
	for kind, list := range map[string]func(*rotation) *[]obj{
		"items":    func(r *rotation) *[]obj { return &r.items },
		"folders":  func(r *rotation) *[]obj { return &r.folders },
		"passkeys": func(r *rotation) *[]obj { return &r.passkeys },
	} {
		foreign := (*list(bobs))[0]
		spoilers[kind+": none"] = func(r *rotation) { *list(r) = nil }
		spoilers[kind+": one short"] = func(r *rotation) { *list(r) = (*list(r))[1:] }
		spoilers[kind+": one in place of another"] = func(r *rotation) { (*list(r))[1] = (*list(r))[0] }
		spoilers[kind+": one twice"] = func(r *rotation) { *list(r) = append(*list(r), (*list(r))[0]) }
		spoilers[kind+": no id"] = func(r *rotation) { delete((*list(r))[1], "id") }
		spoilers[kind+": unknown id"] = func(r *rotation) { (*list(r))[1]["id"] = uuid.NewString() }
		spoilers[kind+": Bob's as well"] = func(r *rotation) { *list(r) = append(*list(r), foreign) }
		spoilers[kind+": Bob's instead"] = func(r *rotation) { (*list(r))[1] = foreign }
	}

	stored := func() string { return toJSON([]any{(&furnished{user: ada}).rows(), (&furnished{user: bob}).rows()}) }
	before := stored()
	for name, spoil := range spoilers {
		r := ada.prepareRotation()
		spoil(r)
		answer := r.send()
		require.Equal(t, http.StatusBadRequest, answer.status, "%s: %s", name, answer.body)
		require.Equal(t, before, stored(), name)
	}
	ada.prepareRotation().send().ok()
}

func TestARotationIsRefusedAfterAChangeElsewhere(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	item, trashed, _ := ada.fillVault()
	folder, phone := ada.addFolder(), ada.elsewhere().logIn()
	for _, change := range []struct {
		make    func()
		message string
	}{
		{func() { phone.put(ciphers+"/"+item, loginItem(nil)).ok() }, "out of date"},
		{func() { phone.put(folders+"/"+folder, obj{"name": enc("renamed")}).ok() }, "out of date"},
		{func() { phone.addItem(nil) }, "items"},
		{func() { phone.delete(ciphers+"/"+trashed, nil).ok() }, "items"},
		{func() { phone.addFolder() }, "folders"},
		{func() { phone.addPasskey(newPRFPasskey()) }, "passkeys"},
	} {
		r := ada.prepareRotation()
		change.make()
		ada.unchangedBy(func() { r.send().refused(change.message) })
	}
}

func TestAnEditThatRacesARotationIsNeitherLostNorLeftBehind(t *testing.T) {
	s := start(t)
	for round := range 12 {
		ada := s.signUp(strings.ToLower(rand.Text()))
		item, phone := ada.addItem(nil), ada.elsewhere().logIn()
		r := ada.prepareRotation()
		var rotated, edited reply
		race(2, func(i int) reply {
			switch {
			case i == 0:
				rotated = r.send()
			case round%2 == 0:
				edited = phone.put(ciphers+"/"+item, loginItem(nil))
			default:
				edited = phone.post(ciphers, loginItem(nil))
			}
			return reply{}
		})
		if rotated.status == http.StatusOK {
			edited.is(http.StatusUnauthorized)
			ada.logIn().requireUnder(r.key)
		} else {
			rotated.refused("Nothing was changed")
			ada.item(edited.ok().text("id")).has(obj{"name": edited.text("name")})
			ada.requireUnder(userKey)
		}
	}
}

func TestOfRacingRotationsOneWins(t *testing.T) {
	ada := start(t).signUp("ada")
	ada.addFolder()
	rotations, winner := []*rotation{ada.prepareRotation(), ada.prepareRotation(), ada.prepareRotation()}, 0
	statuses := race(3, func(i int) reply {
		answer := rotations[i].send()
		if answer.status == http.StatusOK {
			winner = i
		}
		return answer
	})
	require.Equal(t, map[int]int{http.StatusOK: 1, http.StatusUnauthorized: 2}, statuses)
	ada.useSession(ada.grant(nil).has(obj{"Key": rotations[winner].password["masterKeyEncryptedUserKey"]})).
		requireUnder(rotations[winner].key)
}

func TestAKeySetMadeBeforeARotationIsNotStoredAfterIt(t *testing.T) {
	ada := start(t).signUp("ada")
	underOldKey := ada.passkeyRegistration(newPRFPasskey())
	ada.prepareRotation().send().ok()
	ada.post(passkeyRoutes, underOldKey).is(http.StatusUnauthorized)
	ada.logIn().post(passkeyRoutes, underOldKey).failsCheck("challenge")
}

func TestAPasskeyConfirmsARotationToANewPhrase(t *testing.T) {
	s := start(t)
	ada, key := s.signUp("ada"), newPRFPasskey()
	ada.addPasskey(key)
	r, next := ada.prepareRotation(), ada.rekeyed()
	r.password["masterKeyAuthenticationHash"] = next.hash
	r.proof = ada.elsewhere().logIn().passkeyProof(key)
	r.send().failsCheck("verification")
	r.proof = ada.passkeyProof(key)
	r.send().ok()

	ada.grant(nil).refused("")
	next.logIn()
	signed := s.touch(key)
	assert.Equal(t, r.key, signed.unlocks(next.passkeyGrant(signed).ok(), prfInGrant))
}
