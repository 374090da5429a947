package api_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
)

// onNetwork returns the same user, device and session in the nth block of addresses.
func (u *user) onNetwork(n int) *user {
	address := fmt.Sprintf("2001:db8:%x::1", n)
	moved := *u
	moved.caller = u.withHeader("X-Forwarded-For", address)
	moved.server = &server{Server: u.server.Server, caller: u.server.from(address)}
	return &moved
}

func TestChallengesOfOthersDoNotVoidTheOwners(t *testing.T) {
	ada, key := start(t, behindProxy).signUpWithKey("ada")
	signed := ada.assertion(key)
	oldest := ada.onNetwork(1).assertion(key)
	for i := range 300 {
		ada.onNetwork(1 + i/15).challenge()
	}
	for range 20 { // another purpose, from her own address
		ada.post("/api/webauthn/key-verification-options", obj{}).ok()
	}
	ada.answer(signed).ok()
	ada.answer(oldest).refused("challenge")

	var open int64
	assert.NoError(t, ada.server.Core.DB.Read(t.Context()).Table("Fido2Challenge").Count(&open).Error)
	assert.LessOrEqual(t, open, int64(256+16))
}

func TestADevicesIdentifierOrSessionDoesNotLockItOut(t *testing.T) {
	ada := start(t, limiterOn, behindProxy).signUp("ada")
	var tries int
	for network := range 8 {
		thief := ada.onNetwork(network)
		tries = triesUntilLimited(t, func(i int) reply {
			if i%2 == 0 {
				return thief.grant(obj{"password": "wrong"})
			}
			return thief.post(accounts+"/verify-password", obj{"masterPasswordHash": "wrong"})
		})
	}
	assert.Equal(t, 2, tries)
	ada.grant(nil).ok()
	ada.post(accounts+"/verify-password", ada.proof(nil)).ok()
}

func TestCodesStayBoundedAndAKeyStillOpens(t *testing.T) {
	s := start(t, limiterOn, behindProxy)
	ada, key := s.signUpWithKey("ada")
	app := ada.addAuthenticatorApp()
	guessFrom := func(u *user, network int) int {
		return triesUntilLimited(t, func(int) reply { return u.onNetwork(network).logInWithCode("wrong") })
	}
	assert.Equal(t, []int{5, 10}, []int{guessFrom(ada.elsewhere(), 1), guessFrom(ada, 1)})
	ada.elsewhere().logInWithCode(app.codeAt(s.nextStep())).ok()
	ada.logInWithCode(app.codeAt(s.nextStep())).ok()

	assert.Equal(t, []int{5, 10}, []int{guessFrom(ada.elsewhere(), 2), guessFrom(ada, 2)})
	assert.Equal(t, []int{0, 0}, []int{guessFrom(ada.elsewhere(), 3), guessFrom(ada, 3)})
	for network := range 8 {
		triesUntilLimited(t, func(int) reply { return ada.onNetwork(network).answer([]byte("{}")) })
	}
	ada.logInWith(key).ok()
	ada.elsewhere().logInWith(key).ok()
}

func TestAnApprovedLoginCannotUseUpTheCodesOfAPasswordLogin(t *testing.T) {
	s := start(t, limiterOn, behindProxy)
	ada := s.signUp("ada")
	app := ada.addAuthenticatorApp()
	id := ada.addLoginRequest()
	ada.answerLogin(id, true).ok()
	for network := range 3 {
		triesUntilLimited(t, func(int) reply { return ada.onNetwork(network).deviceGrant(id, secondFactor("0", "wrong")) })
	}
	ada.logInWithCode(app.codeAt(s.nextStep())).ok()
}

func TestLoginRequestsOfOthersLeaveTheOwnersOpen(t *testing.T) {
	ada := start(t, limiterOn, behindProxy).signUp("ada")
	first := ada.addLoginRequest()
	for range 10 {
		ada.onNetwork(1).addLoginRequest()
	}
	ada.onNetwork(1).askToLogIn().is(http.StatusTooManyRequests)
	ada.answerLogin(first, true).ok()
	ada.deviceGrant(first, nil).ok()

	for network := range 40 {
		ada.onNetwork(2 + network).addLoginRequest()
	}
	assert.Len(t, ada.get("/api/auth-requests").ok().list("data"), 32)
	ada.answerLogin(ada.addLoginRequest(), true).ok()
}

func TestOneSessionCannotKeepAllSocketsOfItsAccount(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	stolen := ada.elsewhere().logIn().hubPath()
	oldest := s.listenAt(stolen)
	for range 99 {
		s.listenAt(stolen)
	}
	s.listenAt(ada.hubPath())
	_, err := oldest.read()
	assert.Error(t, err)
	_, status := s.dialHub(stolen)
	assert.Equal(t, http.StatusTooManyRequests, status)
}
