package api_test

import (
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/pkg/authenticator"
)

var (
	blueModel = uuid.MustParse("b1b1b1b1-0000-4000-8000-000000000001")
	redModel  = uuid.MustParse("4ed4ed4e-0000-4000-8000-000000000002")
)

// keyRule is a setting, with a key that meets it and one that breaks it.
type keyRule struct {
	setting        string
	config         obj
	meets, breaks  *securityKey
	problem, check string
}

func eachKeyRule(t *testing.T, test func(t *testing.T, rule keyRule)) {
	t.Parallel()
	platform, blue, red := &securityKey{Attachment: authenticator.Platform}, &securityKey{AAGUID: blueModel},
		&securityKey{AAGUID: redModel}
	plain, models := new(securityKey), obj{"restrictsModels": true}
	for _, rule := range []keyRule{
		{"USER_VERIFICATION=true", obj{"userVerification": true}, newPasskey(), plain, "PIN", "userVerification"},
		{"ATTACHMENT=platform", obj{"attachment": "platform"}, platform, plain, "only platform", "policy"},
		{"ATTACHMENT=cross-platform", obj{"attachment": "cross-platform"}, plain, platform, "only cross-platform", "policy"},
		{"ALLOW_SYNCED=false", obj{"allowSynced": false}, plain, &securityKey{BackupEligible: true}, "synced", "policy"},
		{"ALLOW_AAGUIDS=" + uuid.NewString() + ", " + blueModel.String(), models, blue, red, redModel.String(), "policy"},
		{"DENY_AAGUIDS=" + redModel.String(), models, blue, red, redModel.String(), "policy"},
	} {
		rule.meets, rule.breaks = rule.meets.Clone(), rule.breaks.Clone()
		t.Run(strings.SplitAfter(rule.setting, "AAGUIDS")[0], func(t *testing.T) { test(t, rule) })
	}
}

// offerKey registers a key through a browser that ignores what the options demand.
func (u *user) offerKey(key *securityKey) reply {
	u.t.Helper()
	return u.registerKey("key", u.server.create(key, u.server.page(), ignoringDemands(u.creationOptions())).JSON())
}

func (u *user) offerPasskey(key *securityKey) reply {
	u.t.Helper()
	challenge := u.post(passkeyRoutes+"/attestation-options", u.proof(nil)).ok()
	made := u.server.create(key, u.server.page(), ignoringDemands(challenge.object("options")))
	return u.post(passkeyRoutes, obj{"name": "passkey", "token": challenge.text("token"), "deviceResponse": made.JSON()})
}

func TestAPolicyAcceptsAndRejectsNewKeys(t *testing.T) {
	defaults := obj{"require": "none", "userVerification": false, "attachment": "any", "allowSynced": true,
		"attestation": false, "restrictsModels": false}
	eachKeyRule(t, func(t *testing.T, rule keyRule) {
		s := start(t, "POLICY_"+rule.setting)
		s.get("/api/config").has(obj{"fidovault.policy": with(defaults, rule.config)})
		ada := s.signUp("ada")
		ada.offerKey(rule.breaks).failsCheck("policy").refused(rule.problem)
		ada.fillSlotIgnoringDemands(rule.breaks, rule.problem)
		ada.grant(nil).ok()

		ada.addKey(rule.meets)
		ada.keys().has(obj{"fido2Keys.0.policyProblem": nil, "fido2Keys.1": nil})
		ada.logInWith(rule.meets).ok().has(obj{"EnrolmentRequired": nil})

		if rule.check == "policy" { // every passkey is verified
			rule.meets.UserVerified, rule.breaks.UserVerified = true, true
			ada.offerPasskey(rule.breaks).failsCheck("policy")
			ada.offerPasskey(rule.meets).ok()
			ada.logInWithPasskey(rule.meets).ok()
		}
	})
}

// fillSlotIgnoringDemands requires that Bitwarden's route refuses the key too.
func (u *user) fillSlotIgnoringDemands(key *securityKey, problem string) {
	u.t.Helper()
	options := u.post(twoFactor+"/get-webauthn-challenge", u.proof(nil)).ok().object("")
	made := u.server.create(key, u.server.page(), ignoringDemands(options))
	u.put(twoFactor+"/webauthn", u.proof(obj{"id": 1, "name": "key", "deviceResponse": made.JSON()})).refused(problem)
}

func TestAKeyFromBeforeThePolicyStopsCounting(t *testing.T) {
	eachKeyRule(t, func(t *testing.T, rule keyRule) {
		s := start(t)
		ada := s.signUp("ada")
		ada.addKey(rule.breaks)
		outgrown := ada.challenge()["allowCredentials"]
		ada.addKey(rule.meets)
		ada = ada.at(s.restart("POLICY_" + rule.setting))

		options := ada.challenge()
		assert.Len(t, options["allowCredentials"], 1)
		options = with(ignoringDemands(options), obj{"allowCredentials": outgrown})
		ada.answer(s.sign(rule.breaks, ada.server.page(), options).JSON()).failsCheck(rule.check)
		keys := ada.useSession(ada.logInWith(rule.meets)).keys().has(obj{"fido2Keys.1.policyProblem": nil})
		assert.Contains(t, keys.text("fido2Keys.0.policyProblem"), rule.problem)
		ada.sync()
	})
}

func TestAnOutgrownKeyStillGuardsTheWayToEnrolment(t *testing.T) {
	eachKeyRule(t, func(t *testing.T, rule keyRule) {
		s := start(t)
		ada := s.signUp("ada")
		ada.addKey(rule.breaks)
		ada = ada.at(s.restart("POLICY_" + rule.setting))

		ada.grant(inWebVault).asksForKey()
		ada.logInWith(rule.breaks).sentToWebVault()
		ada.enrolling(secondFactor("7", string(ada.assertion(rule.breaks)))).addKey(rule.meets)
		ada.useSession(ada.logInWith(rule.meets)).sync()
	})
}

func TestAPasskeyFromBeforeThePolicyNoLongerOpensTheVault(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	synced := func() *securityKey {
		return &securityKey{UserVerified: true, PRF: true, BackupEligible: true, BackedUp: true}
	}
	adasPhone, adasKey, bobsPhone := synced(), newPasskey(), synced()
	ada.addPasskey(adasPhone)
	ada.addPasskey(adasKey)
	bob.addPasskey(bobsPhone)
	s = s.restart("POLICY_ALLOW_SYNCED=false", "POLICY_REQUIRE=fido2")
	ada, bob = ada.at(s), bob.at(s)

	ada.logInWithPasskey(adasPhone).failsCheck("policy")
	assert.Empty(t, ada.useSession(ada.logInWithPasskey(adasKey)).sync().at("userDecryption.webAuthnPrfOptions"))
	assert.Contains(t, ada.passkeyList().text("data.0.policyProblem"), "synced")
	ada.prepareRotation().send().ok()

	// Bob knows no password: his passkey must take him through enrolment.
	bob.logInWithPasskey(bobsPhone).sentToWebVault()
	bob.useSession(bob.passkeyGrant(s.touch(bobsPhone), inWebVault).ok().has(obj{"EnrolmentRequired": true}))
	bob.get("/api/sync").failsCheck("enrolment")
	challenge, bobsKey := bob.post(passkeyRoutes+"/attestation-options", bob.passkeyProof(bobsPhone)).ok(), newPasskey()
	made := s.create(bobsKey, s.page(), challenge.object("options"))
	bob.post(passkeyRoutes, obj{"name": "key", "token": challenge.text("token"), "deviceResponse": made.JSON()}).ok()
	bob.useSession(bob.logInWithPasskey(bobsKey)).sync()
}

func TestAKeyCountsOnceItShowsAPIN(t *testing.T) {
	s := start(t)
	ada, key := s.signUpWithKey("ada")
	ada = ada.at(s.restart("POLICY_USER_VERIFICATION=true"))
	key.UserVerified = true
	ada.useSession(ada.logInWith(key)).sync()

	key.UserVerified = false
	options := ada.challenge()
	assert.Equal(t, "required", options["userVerification"])
	ada.answer(s.sign(key, ada.server.page(), ignoringDemands(options)).JSON()).failsCheck("userVerification")
}

func TestAKeyStopsCountingOnceItIsSynced(t *testing.T) {
	ada, key := start(t, "POLICY_ALLOW_SYNCED=false").signUpWithKey("ada")
	spare := ada.addKey(new(securityKey))
	key.BackupEligible, key.BackedUp, spare.BackupEligible = true, true, true
	ada.logInWith(key).failsCheck("policy")
	ada.logInWith(spare).sentToWebVault()
}

func TestAnAllowListRefusesAKeyThatHidesItsModel(t *testing.T) {
	ada := start(t, "POLICY_ALLOW_AAGUIDS="+blueModel.String()).signUp("ada")
	assert.Equal(t, "direct", ada.creationOptions()["attestation"], "or browsers would hide every key's model")
	ada.offerKey(new(securityKey)).failsCheck("policy")
}
