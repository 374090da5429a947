package api_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestACloneLocksTheKey(t *testing.T) {
	s := start(t, withMail)
	ada, key := s.signUpWithKey("ada")
	clone, beforeKey := key.Clone(), *ada
	remembered, pending := ada.remember(key), ada.assertion(key)

	ada.elsewhere().logInWith(clone).refused("compromised")
	s.Mailbox.Take(t, ada.email, "cloned")
	ada.requireLoggedOut()
	ada = &beforeKey
	ada.keys().has(obj{"enabled": true, "fido2Keys.0.compromised": true})
	assert.Contains(t, ada.post(twoFactor+"/get-webauthn", ada.proof(nil)).text("keys.0.name"), "compromised")

	// Nobody can tell the copies apart, so neither works, however far its counter runs.
	ada.answer(pending).refused("compromised")
	for range 3 {
		ada.logInWith(key).refused("compromised")
		ada.logInWith(clone).refused("compromised")
	}
	ada.grant(remembered).asksForKey()
	ada.grant(secondFactor("8", ada.recoveryCode())).ok()
}

func TestACloneThatReportsZeroIsCaught(t *testing.T) {
	ada, key := start(t).signUpWithKey("ada")
	ada.logInWith(key).ok()
	key.ZeroCounter = true
	ada.logInWith(key).refused("compromised")
}

func TestALateAnswerDoesNotLowerTheCounter(t *testing.T) {
	ada, key := start(t).signUpWithKey("ada")
	first := ada.assertion(key)
	clone := key.Clone()
	second := ada.assertion(key)
	ada.answer(second).ok()
	ada.answer(first).ok()
	ada.logInWith(clone).refused("compromised")
}

func TestOtherKeysOutliveAClone(t *testing.T) {
	ada, key := start(t).signUpWithKey("ada")
	spare, clone := ada.addKey(new(securityKey)), key.Clone()
	ada.logInWith(key).ok()
	ada.logInWith(clone).refused("compromised")

	assert.Len(t, ada.challenge()["allowCredentials"], 1)
	ada.logInWith(spare).ok()
	assert.Equal(t, []any{true, false}, ada.keys().pluck("fido2Keys", "compromised"))
}

func TestOnlyAValidSignatureLocksAKey(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	clone := key.Clone()
	for range 3 {
		ada.logInWith(key).ok()
	}
	forged := s.sign(clone, s.page(), ada.challenge())
	forged.Signature[10]++
	ada.answer(forged.JSON()).refused("")
	ada.answer(s.sign(clone, at("https://example.com"), ada.challenge()).JSON()).refused("origin")
	ada.logInWith(key).ok()
}

func TestKeysThatDoNotCountOrAreSyncedAreNeverLocked(t *testing.T) {
	s := start(t)
	for name, key := range map[string]*securityKey{
		"zero":     {ZeroCounter: true},
		"synced":   {BackupEligible: true, BackedUp: true},
		"eligible": {BackupEligible: true},
	} {
		u := s.signUp(name)
		otherDevice := u.addKey(key).Clone()
		for _, device := range []*securityKey{key, key, key, otherDevice, key, otherDevice} {
			u.logInWith(device).ok()
		}
		u.keys().has(obj{"fido2Keys.0.compromised": false})
	}
}

func TestAKeyMayBecomeSynced(t *testing.T) {
	ada, key := start(t).signUpWithKey("ada")
	ada.logInWith(key).ok()
	key.BackedUp = true
	ada.logInWith(key).refused("backup")

	key.BackupEligible, key.ZeroCounter = true, true
	ada.logInWith(key).ok()
	ada.keys().has(obj{"fido2Keys.0.synced": true, "fido2Keys.0.compromised": false})
}
