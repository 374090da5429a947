package api_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var inWebVault = obj{"client_id": "web"}

// at is the same account and device, with its tokens, after the server was restarted.
func (u *user) at(s *server) *user {
	moved := *u
	moved.server, moved.caller = s, s.withHeader("Authorization", u.header.Get("Authorization"))
	return &moved
}

func (r reply) sentToWebVault() {
	r.t.Helper()
	r.failsCheck("enrolment").refused("Log in at http").has(obj{"access_token": nil})
}

// enrolling logs in to the web vault, and requires a session that may only enrol.
func (u *user) enrolling(fields obj) *user {
	u.t.Helper()
	u.useSession(u.grant(with(inWebVault, fields)).ok().
		has(obj{"EnrolmentRequired": true, "refresh_token": nil, "TwoFactorToken": nil}))
	u.get("/api/sync").failsCheck("enrolment")
	return u
}

func (s *server) signUpToEnrol(name string) *user {
	s.t.Helper()
	u := s.newUser(name)
	s.post("/identity/accounts/register", u.registration()).ok()
	return u.enrolling(nil)
}

func (u *user) nextCode(app authenticatorApp) obj {
	return secondFactor("0", app.codeAt(u.server.nextStep()))
}

func TestAnyProviderMeetsARequiredSecondFactor(t *testing.T) {
	s := start(t, "POLICY_REQUIRE=second-factor")
	s.get("/api/config").has(obj{"fidovault.policy.require": "second-factor"})
	ada, bob := s.signUpToEnrol("ada"), s.signUpToEnrol("bob")
	ada.grant(nil).sentToWebVault()
	ada.grant(with(inWebVault, obj{"password": bob.hash})).refused("incorrect")

	app, key := ada.addAuthenticatorApp(), bob.addKey(new(securityKey))
	ada.get("/api/sync").failsCheck("enrolment")
	ada.useSession(ada.grant(ada.nextCode(app))).sync()
	bob.useSession(bob.logInWith(key)).sync()
	bob.refresh().ok()

	bob.put(twoFactor+"/disable", bob.proof(obj{"type": 7})).ok()
	bob.refresh().is(http.StatusBadRequest).has(obj{"error": "invalid_grant"})
	bob.grant(nil).sentToWebVault()
}

func TestWhereFIDO2IsRequiredWeakerProvidersStopCounting(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	bob := s.signUp("bob")
	adasApp, bobsApp := ada.addAuthenticatorApp(), bob.addAuthenticatorApp()
	ada.requireAskedFor("0", "7")
	s = s.restart("POLICY_REQUIRE=fido2")
	ada, bob = ada.at(s), bob.at(s)

	ada.requireAskedFor("7")
	ada.grant(ada.nextCode(adasApp)).refused("does not accept")
	ada.grant(with(inWebVault, ada.nextCode(adasApp))).refused("does not accept")
	ada.useSession(ada.logInWith(key)).sync()

	bob.grant(inWebVault).is(http.StatusBadRequest).has(obj{"TwoFactorProviders": []string{"0"}})
	bob.grant(with(inWebVault, secondFactor("0", "12345"))).refused("incorrect")
	bob.grant(bob.nextCode(bobsApp)).sentToWebVault()
	bobsKey := bob.enrolling(with(bob.nextCode(bobsApp), obj{"twoFactorRemember": "1"})).addKey(new(securityKey))
	bob.requireAskedFor("7")
	bob.useSession(bob.logInWith(bobsKey)).sync()
}

func TestAPasskeyMeetsTheRequirementAndGuardsThePassword(t *testing.T) {
	ada, key := start(t, "POLICY_REQUIRE=fido2").signUpToEnrol("ada"), newPasskey()
	ada.addPasskey(key)
	ada.useSession(ada.logInWithPasskey(key)).sync()
	ada.refresh().ok()
	ada.grant(inWebVault).asksForKey()
	ada.useSession(ada.logInWith(key)).sync()
}

func TestAnEnrolmentSessionReachesNothingElse(t *testing.T) {
	s := start(t)
	owner := s.furnish()
	recovery := secondFactor("8", owner.recoveryCode())
	s = s.restart("POLICY_REQUIRE=fido2")
	owner.user = owner.at(s).enrolling(recovery)

	before, refused := owner.rows(), 0
	for _, route := range s.guardedRoutes() {
		if strings.HasPrefix(route.Path, twoFactor) || strings.HasPrefix(route.Path, passkeyRoutes) ||
			slices.Contains([]string{"GET " + accounts + "/profile", "POST " + accounts + "/verify-password",
				"POST " + accounts + "/set-password"}, pattern(route)) {
			assert.Equal(t, "enrolling", route.Guard, pattern(route))
			continue
		}
		owner.do(route.Method, regexp.MustCompile(`:\w+`).ReplaceAllString(route.Path, owner.itemID), owner.proof(nil)).
			failsCheck("enrolment")
		refused++
	}
	require.Greater(t, refused, 50)
	assert.Equal(t, before, owner.rows())

	owner.post(accounts+"/verify-password", owner.proof(nil)).ok()
	s.Advance(61 * time.Minute)
	owner.profile().is(http.StatusUnauthorized)
}

func TestAPIKeysAndRefreshTokensServeOnlyAccountsThatComply(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	ada.useSession(ada.logInWith(key))
	bob := s.signUp("bob")
	secretOf := func(u *user) string { return u.post(accounts+"/api-key", u.proof(nil)).ok().text("apiKey") }
	adasSecret, bobsSecret := secretOf(ada), secretOf(bob)
	s = s.restart("POLICY_REQUIRE=fido2")
	ada, bob = ada.at(s), bob.at(s)

	ada.refresh().ok()
	ada.useSession(ada.apiKeyGrant(adasSecret)).sync()
	bob.refresh().is(http.StatusBadRequest).has(obj{"error": "invalid_grant"})
	bob.apiKeyGrant(bobsSecret).sentToWebVault()
	bob.apiKeyGrant(adasSecret).refused("incorrect")

	beforeEnrolment := *bob
	bob.enrolling(nil).addKey(new(securityKey))
	bob.apiKeyGrant(bobsSecret).refused("incorrect")
	beforeEnrolment.refresh().is(http.StatusBadRequest)
}

func TestADeviceIsRememberedOnlyUnderThePolicyThatItPassed(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	app := ada.addAuthenticatorApp()
	byCode := secondFactor("5", ada.grant(with(ada.nextCode(app), obj{"twoFactorRemember": "1"})).ok().text("TwoFactorToken"))
	ada.grant(byCode).ok()

	ada = ada.at(s.restart("POLICY_REQUIRE=fido2"))
	ada.grant(byCode).asksForKey()
	byKey := ada.remember(key)
	ada = ada.at(ada.server.restart("POLICY_REQUIRE=fido2"))
	ada.useSession(ada.grant(byKey)).sync()
}

func TestTheRecoveryCodeLeadsToEnrolment(t *testing.T) {
	s := start(t, "POLICY_REQUIRE=fido2")
	ada, lost := s.signUpToEnrol("ada"), newPasskey()
	ada.addKey(new(securityKey))
	ada.addPasskey(lost)
	code := secondFactor("8", ada.recoveryCode())

	ada.enrolling(code)
	ada.logInWithPasskey(lost).failsCheck("credential")
	key := ada.addKey(new(securityKey))
	ada.grant(with(inWebVault, code)).refused("incorrect")
	ada.useSession(ada.logInWith(key)).sync()

	// Another client cannot enrol, so the way on is the web vault, with the password alone.
	ada.grant(secondFactor("8", ada.recoveryCode())).sentToWebVault()
	ada.enrolling(nil)
}
