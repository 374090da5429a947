package api_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const activityPath = "/api/accounts/activity"

// activityOf returns the details of one kind's entries, newest first.
func (u *user) activityOf(kind string) (details []any) {
	u.t.Helper()
	for _, entry := range u.get(activityPath).ok().list("data") {
		if dig(entry, "kind") == kind {
			details = append(details, dig(entry, "detail"))
		}
	}
	return details
}

func TestLoginsAreRecordedWithTheirMethodAndNotMailed(t *testing.T) {
	s := start(t, withMail)
	ada, bob, passkey := s.signUp("ada"), s.signUp("bob"), newPasskey()
	ada.addPasskey(passkey)
	ada.logInWithPasskey(passkey).ok()
	ada.apiKeyGrant(ada.post(accounts+"/api-key", ada.proof(nil)).text("apiKey")).ok()
	app := ada.addAuthenticatorApp()
	ada.grant(obj{"password": bob.hash}).refused("")
	ada.logInWithCode("12345").refused("")
	ada.grant(with(ada.nextCode(app), obj{"deviceName": "laptop"})).ok()
	ada.refresh().ok()

	assert.Equal(t, []any{"Password and Authenticator app", "API key", "Passkey", "Password"}, ada.activityOf("login"))
	assert.Equal(t, []any{"Authenticator app"}, ada.activityOf("second-step-failed"))
	page := ada.get(activityPath).
		has(obj{"object": "list", "continuationToken": nil, "data.0.address": "127.0.0.1", "data.0.device": "laptop"})
	assert.WithinDuration(t, s.Now(), must(time.Parse(time.RFC3339, page.text("data.0.date"))), time.Minute)
	assert.Len(t, bob.get(activityPath+"?userId="+ada.id).list("data"), 1)

	ada.elsewhere().logInWithPasskey(passkey).ok()
	assert.Contains(t, s.Mailbox.Take(t, ada.email, "new device").Body, "Passkey")
	for _, subject := range []string{"passkey was added", "API key", "method was set up"} {
		s.Mailbox.Take(t, ada.email, subject)
	}
	assert.Empty(t, s.Mailbox.All())
}

func TestEachChangeIsRecordedAndMailed(t *testing.T) {
	s := start(t, withMail)
	ada, key, passkeyID := s.signUp("ada"), new(securityKey), ""
	credentials := func(path string, body func(next *user) obj) func() {
		return func() {
			next := ada.rekeyed()
			ada.post(accounts+path, body(next)).ok()
			ada = next.logIn()
		}
	}
	for _, event := range []struct {
		kind, subject string
		cause         func()
	}{
		{"new-device", "new device", func() { ada.elsewhere().logIn() }},
		{"passkey-added", "passkey was added", func() { passkeyID = ada.addPasskey(newPasskey()) }},
		{"passkey-removed", "passkey was removed", func() {
			ada.post(passkeyRoutes+"/"+passkeyID+"/delete", ada.proof(nil)).ok()
		}},
		{"key-added", "key was added", func() { ada.addKey(key) }},
		{"key-cloned", "cloned", func() {
			clone := key.Clone()
			ada.logInWith(key).ok()
			ada.logInWith(clone).failsCheck("counter")
		}},
		{"key-removed", "key was removed", func() {
			ada.delete(twoFactor+"/fido2", ada.proof(obj{"id": ada.keys().text("fido2Keys.0.id")})).ok()
		}},
		{"method-added", "set up", func() { ada.addAuthenticatorApp() }},
		{"method-removed", "turned off", func() { ada.put(twoFactor+"/disable", ada.proof(obj{"type": 0})).ok() }},
		{"recovery-code-used", "recovery code", func() {
			ada.addAuthenticatorApp()
			s.Mailbox.Take(t, ada.email, "set up")
			ada.grant(secondFactor("8", ada.recoveryCode())).ok()
		}},
		{"api-key-changed", "API key", func() { ada.post(accounts+"/rotate-api-key", ada.proof(nil)).ok() }},
		{"key-rotated", "rotated", func() { ada.prepareRotation().send().ok(); ada.logIn() }},
		{"logged-out-everywhere", "logged out", func() {
			ada.post(accounts+"/security-stamp", ada.proof(nil)).ok()
			ada.logIn()
		}},
		{"password-changed", "master password", credentials("/password", func(next *user) obj {
			return ada.flatChange(next, nil)
		})},
		{"kdf-changed", "key derivation", credentials("/kdf", func(next *user) obj { return ada.nestedChange(next, argon2) })},
		{"email-changed", "was changed", credentials("/email", func(next *user) obj {
			next.email = "new@example.com"
			return ada.flatChange(next, obj{"newEmail": next.email, "token": ada.emailCode(next.email)})
		})},
		{"device-verification-changed", "new devices", func() { ada.verifyDevices(true).ok() }},
	} {
		require.Empty(t, ada.activityOf(event.kind), event.kind)
		address := ada.email
		event.cause()
		require.Len(t, ada.activityOf(event.kind), 1, event.kind)
		body := s.Mailbox.Take(t, address, event.subject).Body
		assert.Contains(t, body, "127.0.0.1", event.kind)
		assert.NotContains(t, body, ada.hash, event.kind)
	}
	assert.Empty(t, s.Mailbox.All())
}

func TestARefusedChangeLeavesNoTrace(t *testing.T) {
	ada := start(t).signUp("ada")
	ada.addItem(nil)
	incomplete := ada.prepareRotation()
	incomplete.items = nil
	incomplete.send().refused("")
	ada.offerPasskey(new(securityKey)).refused("")
	ada.post(accounts+"/rotate-api-key", obj{"masterPasswordHash": "wrong"}).refused("")
	ada.put(twoFactor+"/disable", ada.proof(obj{"type": 0})).ok()
	assert.Equal(t, []any{"login"}, ada.get(activityPath).pluck("data", "kind"))
}

func TestActivityComesInPagesAndExpires(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	for range 104 {
		ada.logIn()
	}
	first := ada.get(activityPath).ok()
	require.Len(t, first.list("data"), 100)
	ada.logIn() // a new entry must not shift the next page
	second := ada.get(activityPath + "?continuationToken=" + first.text("continuationToken")).ok().
		has(obj{"continuationToken": nil})
	require.Len(t, second.list("data"), 5)
	assert.NotContains(t, first.pluck("data", "id"), second.text("data.0.id"))
	assert.True(t, slices.IsSortedFunc(append(first.pluck("data", "date"), second.pluck("data", "date")...), func(a, b any) int {
		return strings.Compare(b.(string), a.(string))
	}))
	ada.get(activityPath + "?continuationToken=soon").refused("continuation token")

	s.Advance(181 * day)
	require.NoError(t, s.RunJobs(t.Context()))
	assert.Len(t, ada.logIn().get(activityPath).list("data"), 1)
}
