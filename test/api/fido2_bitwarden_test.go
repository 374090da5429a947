package api_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func (u *user) fillSlot(proof obj, slot any, key *securityKey) reply {
	u.t.Helper()
	options := u.post(twoFactor+"/get-webauthn-challenge", proof).ok().object("")
	response := u.server.create(key, u.server.page(), options).BitwardenJSON()
	return u.put(twoFactor+"/webauthn", with(proof, obj{"id": slot, "name": "YubiKey", "deviceResponse": response}))
}

func TestWebAuthnRoutesInTheOldShape(t *testing.T) {
	ada := start(t).signUp("ada")
	proof, first, second := ada.proof(nil), new(securityKey), new(securityKey)
	ada.post(twoFactor+"/get-webauthn", proof).ok().has(obj{"enabled": false, "keys": []any{}, "object": "twoFactorWebAuthn"})
	ada.post(twoFactor+"/get-webauthn-challenge", proof).ok().has(obj{"excludeCredentials": []any{}, "rp.id": "localhost"})

	ada.fillSlot(proof, 1, first).ok().has(obj{"enabled": true, "keys": []obj{{"id": 1, "name": "YubiKey", "migrated": false}}})
	assert.Equal(t, []any{1.0, 4.0}, ada.fillSlot(proof, "4", second).ok().pluck("keys", "id"))
	ada.logInWith(first).ok()
	ada.keys().has(obj{"fido2Keys.1.name": "YubiKey", "fido2Keys.1.transports": []any{}, "fido2Keys.1.authenticatorType": nil})

	ada.delete(twoFactor+"/webauthn", ada.proof(obj{"id": 9})).is(http.StatusNotFound)
	assert.Equal(t, []any{4.0}, ada.delete(twoFactor+"/webauthn", ada.proof(obj{"id": "1"})).ok().pluck("keys", "id"))
	ada.logInWith(second).ok()
}

func TestWebAuthnRoutesInTheNewShape(t *testing.T) {
	s := start(t)
	ada, key := s.signUp("ada"), new(securityKey)
	opened := ada.post(twoFactor+"/get-webauthn", ada.proof(nil)).ok().
		has(obj{"webAuthn": obj{"enabled": false, "keys": []any{}}})
	proof := obj{"userVerificationToken": opened.text("userVerificationToken")}

	options := ada.post(twoFactor+"/get-webauthn-challenge", proof).ok().has(obj{"object": "twoFactorWebAuthnChallenge"}).
		object("options")
	ada.post(twoFactor+"/webauthn",
		with(proof, obj{"id": 1, "name": "key", "deviceResponse": s.create(key, s.page(), options).BitwardenJSON()})).
		ok().has(obj{"object": "twoFactorWebAuthnUpdate", "webAuthn.enabled": true, "webAuthn.keys.0.id": 1})
	ada.logInWith(key).ok()

	ada.fillSlot(proof, 2, new(securityKey)).ok()
	ada.delete(twoFactor+"/webauthn", with(proof, obj{"id": 1})).ok().
		has(obj{"object": "twoFactorWebAuthnDelete", "webAuthn.keys.0.id": 2})
	ada.delete(twoFactor+"/webauthn/all", proof).is(http.StatusNoContent)
	ada.grant(nil).ok()
}

func TestTheVerificationTokenIsNarrow(t *testing.T) {
	s := start(t)
	ada, _ := s.signUpWithKey("ada")
	bob, _ := s.signUpWithKey("bob")
	proof := obj{"userVerificationToken": ada.post(twoFactor+"/get-webauthn", ada.proof(nil)).text("userVerificationToken")}

	bob.delete(twoFactor+"/webauthn/all", proof).refused("")
	ada.delete(twoFactor+"/webauthn/all", obj{"userVerificationToken": ada.refresh().text("access_token")}).refused("")
	for _, path := range []string{twoFactor + "/get-webauthn", twoFactor + "/get-recover", accounts + "/api-key"} {
		ada.post(path, proof).refused("master password")
	}
	s.Advance(31 * time.Minute)
	ada.delete(twoFactor+"/webauthn/all", proof).refused("expired")
	ada.challenge()
	bob.challenge()
}

func TestATakenSlotNeverCostsAKey(t *testing.T) {
	ada, first := start(t).signUpWithKey("ada")
	second := new(securityKey)
	assert.Equal(t, []any{1.0, 2.0}, ada.fillSlot(ada.proof(nil), 1, second).ok().pluck("keys", "id"))
	ada.logInWith(first).ok()
	ada.logInWith(second).ok()
}
