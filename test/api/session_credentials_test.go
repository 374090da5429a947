package api_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/ops/admin"
)

func TestSessionsEndWithTheirKey(t *testing.T) {
	s := start(t)
	ada, lost := s.signUpWithKey("ada")
	id := ada.keys().text("fido2Keys.0.id")
	spare := ada.addKey(new(securityKey))
	asker, other := ada.openedByKey(lost), ada.openedByKey(lost)
	s.requireEnds(func() { asker.delete(twoFactor+"/fido2", ada.proof(obj{"id": id})).ok() },
		[]*user{other, ada.openedByRemembering(lost)},
		asker, ada, ada.openedByKey(spare), ada.openedByAPIKey(ada.currentAPIKey()), s.signUp("bob"))
}

func TestSessionsEndWithTheirPasskeyAlongAChainOfApprovals(t *testing.T) {
	s := start(t)
	ada, lost := s.signUp("ada"), newPasskey()
	id := ada.addPasskey(lost)
	first := ada.openedByPasskey(lost)
	second := first.approves(first, nil)
	third, waiting := second.approves(first, nil), first.addLoginRequest()
	third.answerLogin(waiting, true).ok()
	s.requireEnds(func() { ada.post(passkeyRoutes+"/"+id+"/delete", ada.proof(nil)).ok() },
		[]*user{first, second, third}, ada, ada.approves(ada, nil))
	first.deviceGrant(waiting, nil).refused("not approved")
}

func TestLoggingADeviceOutEndsTheLoginsThatItApproved(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	stolen, laptop := ada.elsewhere().logIn(), ada.elsewhere().logIn()
	first := stolen.approves(laptop, nil)
	second := first.approves(laptop, nil)
	id := ada.get("/api/devices/identifier/" + stolen.device).text("id")
	s.requireEnds(func() { ada.delete("/api/devices/"+id, nil).ok() }, []*user{stolen, first, second}, ada, laptop)
}

func TestACloneAlarmEndsEverySessionOfTheKey(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	spare := ada.addKey(new(securityKey))
	owner, thief := ada.openedByKey(key), ada.openedByKey(key.Clone())
	// The session in which the alarm goes off is not spared.
	s.requireEnds(func() { owner.touchInSession(key).refused("compromised") },
		[]*user{owner, thief}, ada.openedByKey(spare))
}

func TestSessionsEndWithEachOtherSecondFactor(t *testing.T) {
	s := startWithServices(t)
	ada, app, yubiKey := s.signUpWithAll("ada")
	sessions := []*user{
		ada.openedWith(ada.nextCode(app)),
		ada.opened(func(device *user) reply { return device.logInWithMail(device.mailedLoginCode()) }),
		ada.opened(func(device *user) reply {
			return device.logInWithDuo(duoToken(s.duo.prompt(t, device.duoPrompt(), forgery{})))
		}),
		ada.openedWith(secondFactor("3", yubiKey.touch())),
		ada,
	}
	for i, turnOff := range []func() reply{
		func() reply { return ada.delete(twoFactor+"/authenticator", ada.proof(nil)) },
		func() reply { return ada.delete(twoFactor+"/email", ada.proof(nil)) },
		func() reply { return ada.put(twoFactor+"/disable", ada.proof(obj{"type": 2})) },
		func() reply { return ada.delete(twoFactor+"/yubikey", ada.proof(nil)) },
	} {
		s.requireEnds(func() { turnOff().ok() }, sessions[i:i+1], sessions[i+1:]...)
	}
}

func TestSessionsEndWhenTheirSecondFactorIsReplaced(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	old := ada.openedWith(ada.nextCode(ada.addAuthenticatorApp()))
	code := ada.recoveryCode()
	s.requireEnds(func() {
		const secret = authenticatorApp("JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP")
		ada.put(twoFactor+"/authenticator", ada.proof(obj{"key": secret, "token": secret.codeAt(s.Now())})).ok()
	}, []*user{old}, ada)
	assert.Equal(t, code, ada.recoveryCode())
}

func TestSessionsEndWithTheirAPIKey(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	secret := ada.currentAPIKey()
	asker := ada.openedByAPIKey(secret)
	s.requireEnds(func() { asker.post(accounts+"/rotate-api-key", ada.proof(nil)).ok() },
		[]*user{ada.openedByAPIKey(secret)}, asker, ada)
}

func TestSessionsEndWithTheirRememberedDevice(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	laptop := ada.openedByRemembering(key)
	approved := laptop.approves(ada, ada.remember(key))
	id := ada.get("/api/devices/identifier/" + laptop.device).text("id")
	s.requireEnds(func() { ada.delete("/api/devices/"+id, nil).ok() },
		[]*user{laptop, approved}, ada, ada.openedByRemembering(key))
}

func TestSessionsEndWithTheirSignOnLink(t *testing.T) {
	s := startSSO(t)
	ada, bob := s.linked("ada"), s.linked("bob")
	signOn := func(u *user) *user { return u.openedWith(s.codeFor(u.asProviderKnows())) }
	asker, bobs := signOn(ada), signOn(bob)
	s.requireEnds(func() { asker.delete(ssoLink, ada.proof(nil)).ok() }, []*user{signOn(ada)}, asker, ada, bobs)
	s.requireEnds(func() { s.fromShell(admin.UnlinkSSO, bob) }, []*user{bobs}, bob)
}

func TestARecoveryEndsTheKeysSessionsAndANewCodeEndsItsOwn(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	var recovered *user
	s.requireEnds(func() { recovered = ada.openedWith(secondFactor("8", ada.recoveryCode())) },
		[]*user{ada.openedByKey(key)})
	s.requireEnds(func() { ada.addKey(new(securityKey)); ada.recoveryCode() }, []*user{recovered}, ada)
}

func TestConsoleSessionsEndWithTheirKey(t *testing.T) {
	s := start(t)
	root := s.signUpAdmin("root")
	owner := root.openedByKey(root.key)
	spare := s.consoleOf(root.enterConsole(owner.addKey(new(securityKey))))
	owner.delete(twoFactor+"/fido2", owner.proof(obj{"id": owner.keys().text("fido2Keys.0.id")})).ok()
	root.console.get("/overview").is(http.StatusUnauthorized)
	spare.get("/overview").ok()
}

func TestARefusedRefreshTokenNeverRevives(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	s = s.restart("POLICY_REQUIRE=second-factor")
	ada.at(s).refresh().is(http.StatusBadRequest)
	ada.at(s).requireLoggedOut()
	ada.at(s.restart()).requireLoggedOut()
}

func TestASessionIsNotRenewedIfThePolicyWouldRefuseItsLogin(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	synced := ada.addKey(&securityKey{BackupEligible: true})
	byCode, bySynced := ada.openedWith(ada.nextCode(ada.addAuthenticatorApp())), ada.openedByKey(synced)
	byKey, byRemembering := ada.openedByKey(key), ada.openedByRemembering(key)
	s = s.restart("POLICY_REQUIRE=fido2", "POLICY_ALLOW_SYNCED=false")
	for _, weaker := range []*user{ada, byCode, bySynced} {
		weaker.at(s).refresh().is(http.StatusBadRequest)
		weaker.at(s).requireLoggedOut()
	}
	byKey.at(s).refresh().ok()
	byRemembering.at(s).refresh().ok()
}

func TestASessionIsNotRenewedIfItSkippedTheSignOnThatIsNowRequired(t *testing.T) {
	s := startSSO(t)
	ada, unlinked := s.linked("ada"), s.signUp("bob")
	signedOn := ada.openedWith(s.codeFor(ada.asProviderKnows()))
	strict := s.restart("SSO_ONLY=true", "SSO_ISSUER="+s.provider.URL, "SSO_CLIENT_ID=vault")
	ada.at(strict).refresh().is(http.StatusBadRequest)
	ada.at(strict).requireLoggedOut()
	signedOn.at(strict).refresh().ok()
	unlinked.at(strict).refresh().ok()
}
