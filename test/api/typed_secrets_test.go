package api_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/ops/admin"
)

func (u *user) tryRecoveryCode(code string) reply {
	return u.elsewhere().grant(secondFactor("8", code))
}

func TestEnrolmentEndsWhatWasObtainedWithoutAKey(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	app := ada.addAuthenticatorApp()
	secret, code := ada.currentAPIKey(), ada.recoveryCode()
	thief := *ada
	s = s.restart("POLICY_REQUIRE=fido2")
	ada = ada.at(s)

	ada.enrolling(ada.nextCode(app)).addKey(new(securityKey))
	thief.at(s).requireLoggedOut()
	ada.apiKeyGrant(secret).refused("incorrect")
	ada.tryRecoveryCode(code).refused("incorrect")
	assert.NotEqual(t, code, ada.recoveryCode())
}

func TestAnAdminsFirstKeyIsAnEnrolment(t *testing.T) {
	s := start(t)
	root := s.signUp("root")
	secret := root.currentAPIKey()
	s.fromShell(admin.GrantAdmin, root)
	cli := root.openedByAPIKey(secret)
	cli.post(twoFactor+"/get-fido2-regist-challenge", root.proof(nil)).failsCheck("key")

	s.requireEnds(func() { root.addKey(new(securityKey)) }, []*user{cli, root.elsewhere().logIn()}, root)
	root.apiKeyGrant(secret).refused("incorrect")
	secret = root.currentAPIKey()
	root.addKey(new(securityKey))
	root.apiKeyGrant(secret).ok()
}

func TestOnlyItsKeyLeadsToEnrolmentOnceAnAccountHasOne(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	app, synced := ada.addAuthenticatorApp(), ada.addKey(&securityKey{BackupEligible: true})
	ada = ada.at(s.restart("POLICY_REQUIRE=fido2", "POLICY_ALLOW_SYNCED=false"))
	ada.grant(with(inWebVault, ada.nextCode(app))).refused("does not accept")
	ada.enrolling(secondFactor("7", string(ada.assertion(synced)))).addKey(new(securityKey))
}

func TestARememberedDeviceDoesNotLeadToEnrolment(t *testing.T) {
	s := start(t, "POLICY_ALLOW_SYNCED=false")
	ada, key := s.signUpWithKey("ada")
	remembered := ada.remember(key)
	key.BackupEligible = true
	ada.logInWith(key).sentToWebVault()
	ada.grant(with(inWebVault, remembered)).asksForKey()
}

func TestTheRecoveryCodeEndsWithWhatItWasMadeFor(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(*user){
		"replaced": func(ada *user) { ada.post(twoFactor+"/rotate-recover", ada.proof(nil)).ok() },
		"new password": func(ada *user) {
			ada.post(accounts+"/password", ada.proof(obj{"newMasterPasswordHash": "new", "key": ada.wrapped})).ok()
			ada.hash = "new"
		},
		"last factor removed": func(ada *user) {
			ada.put(twoFactor+"/disable", ada.proof(obj{"type": 7})).ok()
			ada.post(twoFactor+"/get-recover", ada.proof(nil)).ok().has(obj{"code": nil})
			ada.addKey(new(securityKey))
		},
		"kept by an earlier release, then a key": func(ada *user) {
			require.NoError(ada.t, ada.server.exec(`DELETE FROM "Fido2Key"`))
			ada.addKey(new(securityKey))
		},
		"kept by an earlier release, then an app": func(ada *user) {
			require.NoError(ada.t, ada.server.exec(`DELETE FROM "Fido2Key"`))
			ada.addAuthenticatorApp()
		},
	} {
		t.Run(name, func(t *testing.T) {
			ada, _ := start(t).signUpWithKey("ada")
			code := ada.recoveryCode()
			change(ada)
			ada.tryRecoveryCode(code).refused("recovery code is incorrect")
		})
	}
}

func TestTheRecoveryCodeCannotFollowAnApproval(t *testing.T) {
	ada, key := start(t).signUpWithKey("ada")
	code, id := ada.recoveryCode(), ada.addLoginRequest()
	ada.answerLogin(id, true).ok()
	ada.deviceGrant(id, secondFactor("8", code)).failsCheck("proof")
	ada.logInWith(key).ok()
	ada.tryRecoveryCode(code).ok()
}

func TestShowingOrReplacingATypedSecretIsRecorded(t *testing.T) {
	s := start(t, withMail)
	ada, _ := s.signUpWithKey("ada")
	assert.Equal(t, ada.currentAPIKey(), ada.currentAPIKey())
	old := ada.recoveryCode()
	code := ada.post(twoFactor+"/rotate-recover", ada.proof(nil)).ok().
		has(obj{"available": true, "delaySeconds": 0}).text("code")
	assert.NotEqual(t, old, code)
	s.Mailbox.Take(t, ada.email, "recovery code was replaced")
	for _, kind := range []string{"api-key-changed", "api-key-shown", "recovery-code-shown", "recovery-code-replaced"} {
		assert.Len(t, ada.activityOf(kind), 1, kind)
	}
	ada.tryRecoveryCode(code).ok()
}

func TestADelayedRecoveryCodeWarnsTheOwnerFirst(t *testing.T) {
	s := start(t, withMail, "POLICY_RECOVERY_DELAY=48h")
	ada, _ := s.signUpWithKey("ada")
	code := ada.post(twoFactor+"/get-recover", ada.proof(nil)).ok().has(obj{"delaySeconds": 48 * 3600}).text("code")
	ada.tryRecoveryCode("wrong").refused("incorrect")
	ada.tryRecoveryCode(code).failsCheck("recovery-delayed")
	s.post(twoFactor+"/recover", ada.proof(obj{"email": ada.email, "recoveryCode": code})).failsCheck("recovery-delayed")
	s.Mailbox.Take(t, ada.email, "recovery code was entered")
	assert.Len(t, ada.activityOf("recovery-code-requested"), 1)

	s.Advance(47 * time.Hour)
	ada.tryRecoveryCode(code).failsCheck("recovery-delayed")
	ada.grant(nil).asksForKey()
	s.Advance(9 * 24 * time.Hour) // the time in which the code works has passed too
	ada.tryRecoveryCode(code).failsCheck("recovery-delayed")
	s.Advance(48 * time.Hour)
	ada.tryRecoveryCode(code).ok()
}

func TestTheOwnerStopsADelayedRecovery(t *testing.T) {
	s := start(t, "POLICY_RECOVERY_DELAY=10m")
	ada, key := s.signUpWithKey("ada")
	code, remembered := ada.recoveryCode(), ada.remember(key)
	ada.tryRecoveryCode(code).failsCheck("recovery-delayed")
	ada.logInWith(key).ok()
	s.Advance(10 * time.Minute)
	ada.tryRecoveryCode(code).failsCheck("recovery-delayed")

	renewed := ada.post(twoFactor+"/rotate-recover", ada.proof(nil)).ok().text("code")
	s.Advance(10 * time.Minute)
	ada.tryRecoveryCode(code).refused("incorrect")
	ada.tryRecoveryCode(renewed).failsCheck("recovery-delayed")

	ada.grant(remembered).ok() // a thief may have this, so it stops nothing
	s.Advance(10 * time.Minute)
	ada.tryRecoveryCode(renewed).ok()
}

func TestTheOperatorTurnsTypedSecretsOff(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	secret, code := ada.currentAPIKey(), ada.recoveryCode()
	cli := ada.openedByAPIKey(secret)
	s = s.restart("POLICY_API_KEYS=false", "POLICY_RECOVERY_CODE=false")
	ada = ada.at(s)

	ada.apiKeyGrant(secret).failsCheck("policy")
	ada.askForAPIKey().failsCheck("policy")
	cli.at(s).profile().is(http.StatusUnauthorized)
	ada.tryRecoveryCode(code).failsCheck("policy")
	s.post(twoFactor+"/recover", ada.proof(obj{"email": ada.email, "recoveryCode": code})).failsCheck("policy")
	ada.post(twoFactor+"/get-recover", ada.proof(nil)).ok().has(obj{"code": nil, "available": false})
	ada.logInWith(key).ok()

	cli.at(s.restart()).profile().is(http.StatusUnauthorized)
}

func TestSecretsOlderThanTheFirstKeyEndWhenFIDO2BecomesRequired(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	ada.addAuthenticatorApp()
	secret, code := ada.currentAPIKey(), ada.recoveryCode()
	key := ada.addKey(new(securityKey))
	ada.apiKeyGrant(secret).ok()
	assert.Equal(t, code, ada.recoveryCode())

	ada = ada.at(s.restart("POLICY_REQUIRE=fido2")).openedByKey(key)
	ada.apiKeyGrant(secret).refused("older than")
	ada.tryRecoveryCode(code).refused("older than")

	newSecret, newCode := ada.currentAPIKey(), ada.recoveryCode()
	ada.apiKeyGrant(secret).refused("incorrect")
	ada.tryRecoveryCode(code).refused("incorrect")
	ada.apiKeyGrant(newSecret).ok()
	ada.enrolling(secondFactor("8", newCode))
}
