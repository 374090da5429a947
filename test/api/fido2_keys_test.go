package api_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/pkg/authenticator"
)

func TestKeysAreAddedListedRenamedAndDeleted(t *testing.T) {
	s := start(t, withMail)
	ada := s.signUp("ada")
	ada.keys().has(obj{"enabled": false, "fido2Keys": []any{}, "object": "twoFactorFido2"})

	usb := &securityKey{Transports: []string{"usb", "nfc"}}
	laptop := &securityKey{Attachment: authenticator.Platform, BackupEligible: true, BackedUp: true}
	for _, add := range []struct {
		key        *securityKey
		attachment string
	}{{usb, "cross-platform"}, {laptop, "platform"}} {
		selected := obj{"authenticatorSelected": obj{"authenticatorAttachment": add.attachment}}
		options := ada.post(twoFactor+"/get-fido2-regist-challenge", ada.proof(selected)).ok().
			has(obj{"authenticatorSelection.authenticatorAttachment": add.attachment}).object("")
		ada.registerKey(add.attachment, string(s.create(add.key, s.page(), options).JSON())).ok().has(obj{"enabled": true})
		s.Mailbox.Take(t, ada.email, "key was added")
	}
	ada.logInWith(usb).ok()

	keys := ada.keys().has(obj{
		"fido2Keys.0.name": "cross-platform", "fido2Keys.0.credentialType": 0, "fido2Keys.0.authenticatorType": 1,
		"fido2Keys.0.transports": []string{"usb", "nfc"}, "fido2Keys.0.compromised": false, "fido2Keys.0.synced": false,
		"fido2Keys.1.authenticatorType": 0, "fido2Keys.1.synced": true, "fido2Keys.1.lastUsedDate": nil,
	})
	assert.Regexp(t, datePattern, keys.text("fido2Keys.0.lastUsedDate"))
	first, second := keys.text("fido2Keys.0.id"), keys.text("fido2Keys.1.id")
	ada.put(twoFactor+"/fido2", ada.proof(obj{"id": second, "name": " Laptop "})).ok().has(obj{"fido2Keys.1.name": "Laptop"})

	pending := ada.assertion(usb)
	assert.Equal(t, []any{second}, ada.delete(twoFactor+"/fido2", ada.proof(obj{"id": first})).ok().pluck("fido2Keys", "id"))
	ada.answer(pending).refused("not registered")
	ada.logInWith(laptop).ok()

	ada.delete(twoFactor+"/fido2", ada.proof(obj{"id": second})).ok().has(obj{"enabled": false})
	ada.grant(nil).ok()
}

func TestCreationOptions(t *testing.T) {
	s := start(t, "URL=https://vault.example.com:8443/sub", "SIGNUPS=open")
	ada, key := s.signUpWithKey("ada")
	options := ada.post(twoFactor+"/get-fido2-regist-challenge", ada.proof(nil)).has(obj{
		"rp.id": "vault.example.com", "user.name": ada.email, "attestation": "none", "publicKey": nil,
	})
	assert.NotEmpty(t, options.text("user.displayName"))
	assert.Subset(t, options.pluck("pubKeyCredParams", "alg"), []any{-7.0, -8.0, -257.0})
	assert.GreaterOrEqual(t, len(options.text("challenge")), 22)

	_, err := key.Create(s.page(), options.body)
	assert.ErrorIs(t, err, authenticator.ErrExcluded)
	ada.answer(s.sign(key, at("https://vault.example.com:8443"), ada.challenge()).JSON()).ok()
}

func TestBadRegistrationsStoreNothing(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	attest := func(from authenticator.Caller, changes obj) *authenticator.Attestation {
		return s.create(new(securityKey), from, with(ada.creationOptions(), changes))
	}
	otherID := attest(s.page(), nil)
	otherID.CredentialID[0]++
	truncated := attest(s.page(), nil)
	truncated.AttestationObject = truncated.AttestationObject[:60]

	for name, credential := range map[string]any{
		"look-alike origin":  attest(at(s.URL+".example.com"), nil).JSON(),
		"another origin":     attest(at(bitwardenOrigin), nil).JSON(),
		"framed by a site":   attest(authenticator.Caller{Origin: s.URL, TopOrigin: "https://example.com"}, nil).JSON(),
		"another RP":         attest(s.page(), obj{"rp": obj{"id": "example.com"}}).JSON(),
		"invented challenge": attest(s.page(), obj{"challenge": b64url([]byte("sixteen bytes ok"))}).JSON(),
		"bob's challenge":    s.create(new(securityKey), s.page(), bob.creationOptions()).JSON(),
		"id of no key":       otherID.JSON(),
		"truncated":          truncated.JSON(),
		"empty":              obj{},
		"not JSON":           "text",
		"missing":            nil,
	} {
		assert.Equal(t, http.StatusBadRequest, ada.registerKey("key", credential).status, name)
	}
	for _, name := range []string{" ", strings.Repeat("n", 201), "two\nlines"} {
		ada.registerKey(name, attest(s.page(), nil).JSON()).refused("name")
	}
	late := attest(s.page(), nil)
	s.Advance(2*time.Minute + time.Second)
	ada.registerKey("key", late.JSON()).refused("expired")
	ada.keys().has(obj{"fido2Keys": []any{}})
	ada.grant(nil).ok()
}

func TestARegistrationCountsOnce(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	options := ada.creationOptions()
	var rivals []*authenticator.Attestation
	for range 6 {
		rivals = append(rivals, s.create(new(securityKey), s.page(), options))
	}
	assert.Equal(t, oneWinnerOf(6), race(6, func(i int) reply { return ada.registerKey("key", rivals[i].JSON()) }))
	assert.Len(t, ada.keys().list("fido2Keys"), 1)
}

// Attestation "none" signs nothing, so anyone who has seen a credential can offer it as new.
func TestACredentialBelongsToOneAccount(t *testing.T) {
	s := start(t)
	ada, bob, key := s.signUp("ada"), s.signUp("bob"), new(securityKey)
	attestation := s.create(key, s.page(), ada.creationOptions())
	ada.registerKey("key", attestation.JSON()).ok()

	attestation.ClientDataJSON = s.create(new(securityKey), s.page(), bob.creationOptions()).ClientDataJSON
	bob.registerKey("copy", attestation.JSON()).refused("already registered")
	ada.logInWith(key).ok()
}

func TestAnotherUsersKeyCannotBeManaged(t *testing.T) {
	s := start(t)
	ada, _ := s.signUpWithKey("ada")
	bob, before := s.signUp("bob"), ada.keys()
	body := bob.proof(obj{"id": before.text("fido2Keys.0.id"), "name": "mine"})
	bob.put(twoFactor+"/fido2", body).is(http.StatusNotFound)
	bob.delete(twoFactor+"/fido2", body).is(http.StatusNotFound)
	assert.Equal(t, before.body, ada.keys().body)
}

func TestAnAccountHoldsTwentyKeys(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	for range 19 {
		ada.addKey(new(securityKey))
	}
	var rivals []*authenticator.Attestation
	for range 4 {
		rivals = append(rivals, s.create(new(securityKey), s.page(), ada.creationOptions()))
	}
	assert.Equal(t, oneWinnerOf(4), race(4, func(i int) reply { return ada.registerKey("key", rivals[i].JSON()) }))
	ada.post(twoFactor+"/get-fido2-regist-challenge", ada.proof(nil)).refused("20")
	assert.Len(t, ada.challenge()["allowCredentials"], 20)
}
