package api_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
)

func (o *team) enrolment(m *teammate, body obj) reply {
	return m.put(o.path+"/users/"+m.id+"/reset-password-enrollment", body)
}

func (o *team) enrol(m *teammate) (recoveryKey string) {
	recoveryKey = sharedKey()
	o.enrolment(m, m.proof(obj{"resetPasswordKey": recoveryKey})).ok()
	return recoveryKey
}

func TestAnAccountIsRecoveredAndKeepsItsSecondFactor(t *testing.T) {
	s := start(t, withMail)
	acme := s.signUp("ada").foundTeam()
	ada, bob := acme.owner, acme.join("bob", store.RoleUser)
	member, key := acme.path+"/users/"+bob.memberID, bob.addKey(new(securityKey))
	apiKey := bob.post("/api/accounts/api-key", bob.proof(nil)).ok().text("apiKey")
	temporary := obj{"newMasterPasswordHash": "temporary", "key": enc("temporary")}
	bob.put("/api/accounts/update-temp-password", temporary).refused("no temporary password")

	acme.enrolment(bob, bob.proof(obj{"resetPasswordKey": sharedKey()})).refused("policy is off")
	acme.enforce(access.PolicyAccountRecovery, "")
	ada.put(member+"/reset-password", temporary).refused("not enrolled")
	acme.enrolment(bob, obj{"resetPasswordKey": sharedKey()}).refused("master password is required")
	ada.put(acme.path+"/users/"+bob.id+"/reset-password-enrollment", ada.proof(obj{"resetPasswordKey": sharedKey()})).
		is(http.StatusNotFound)
	recoveryKey := acme.enrol(bob)
	bob.profile().has(obj{"organizations.0.resetPasswordEnrolled": true})
	ada.get(member + "/reset-password-details").ok().
		has(obj{"resetPasswordKey": recoveryKey, "kdfIterations": 600_000, "masterPasswordSalt": bob.email})

	ada.put(member+"/recover-account", with(temporary, obj{"resetTwoFactor": true})).refused("cannot reset two-step login")
	ada.put(member+"/recover-account", with(temporary, obj{"resetPasswordKey": sharedKey()})).refused("changed in the meantime")
	ada.put(member+"/recover-account", temporary).ok()
	bob.requireLoggedOut()
	bob.apiKeyGrant(apiKey).is(http.StatusBadRequest)
	assert.Contains(t, s.Mailbox.Take(t, bob.email, "was reset").Body, ada.email)

	bob.hash = "temporary"
	bob.useSession(bob.logInWith(key)).profile().has(obj{"forcePasswordReset": true, "key": temporary["key"]})
	bob.hash = "his own"
	authentication, unlock := bob.nested(pbkdf2)
	bob.put("/api/accounts/update-temp-password", obj{"authenticationData": authentication, "unlockData": unlock}).ok()
	bob.useSession(bob.logInWith(key)).profile().has(obj{"forcePasswordReset": false})

	acme.enrolment(bob, obj{"resetPasswordKey": nil}).ok()
	ada.get(member + "/reset-password-details").refused("not enrolled")
	assert.Subset(t, acme.logged(), []int{
		int(audit.MemberEnrolledInRecovery), int(audit.MemberRecovered), int(audit.UserReplacedTemporaryPassword),
		int(audit.MemberWithdrewFromRecovery),
	})
}

func TestOnlyThoseWhoOutrankAMemberRecoverThem(t *testing.T) {
	acme := start(t).signUp("ada").foundTeam()
	acme.enforce(access.PolicyAccountRecovery, "")
	admin, rescuer, bob := acme.join("admin", store.RoleAdmin),
		acme.join("rescuer", store.RoleCustom, access.ManageResetPassword), acme.join("bob", store.RoleUser)
	for _, m := range []*teammate{acme.owner, admin, rescuer, bob} {
		acme.enrol(m)
	}
	refused := func(by, of *teammate, reason string) {
		by.get(acme.path + "/users/" + of.memberID + "/reset-password-details").refused(reason)
		by.post(acme.path+"/users/account-recovery-details", obj{"ids": []string{of.memberID}}).refused(reason)
		by.put(acme.path+"/users/"+of.memberID+"/reset-password", obj{"newMasterPasswordHash": "x", "key": enc("x")}).
			refused(reason)
		of.profile().ok()
	}
	refused(admin, acme.owner, "allows more than yours")
	refused(rescuer, admin, "allows more than yours")
	refused(rescuer, rescuer, "your own account")
	refused(acme.join("manager", store.RoleCustom, access.ManageUsers), bob, "permission")
	rescuer.post(acme.path+"/users/account-recovery-details", obj{"ids": []string{bob.memberID}}).ok().
		has(obj{"data.0.organizationUserId": bob.memberID})

	admin.put(acme.path+"/users/"+bob.memberID+"/revoke", nil).ok()
	refused(admin, bob, "not a confirmed member")
	assert.NoError(t, acme.server.exec(`DELETE FROM "Policy"`))
	refused(acme.owner, admin, "policy is off")
}

func TestAutomaticEnrolmentHappensOnAcceptingAndIsFinal(t *testing.T) {
	s := start(t)
	acme := s.signUp("ada").foundTeam()
	acme.enforce(access.PolicyAccountRecovery, `{"autoEnrollEnabled":true}`)
	bob := &teammate{user: s.signUp("bob")}
	bob.get(acme.path + "/public-key").is(http.StatusNotFound)
	bob.memberID = acme.invite(bob.email, nil)
	link := acme.linkFor(bob.memberID)

	bob.get(acme.path + "/auto-enroll-status").ok().has(obj{"resetPasswordEnabled": true})
	bob.get(acme.path + "/keys").ok().has(obj{"publicKey": keyPair().PublicKey})
	bob.accept(link, nil).refused("requires account recovery")
	bob.accept(link, obj{"resetPasswordKey": sharedKey()}).ok()
	acme.owner.post(acme.path+"/users/"+bob.memberID+"/confirm", obj{"key": sharedKey()}).ok()
	acme.enrolment(bob, obj{}).refused("cannot withdraw")
	bob.profile().has(obj{"organizations.0.resetPasswordEnrolled": true})
}

func TestARotationCarriesEveryRecoveryKey(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	enrolled, unenrolled, revoked := ada.foundTeam(), ada.foundTeam(), ada.foundTeam()
	members := map[*team]*teammate{}
	for _, o := range []*team{enrolled, unenrolled, revoked} {
		o.enforce(access.PolicyAccountRecovery, "")
		members[o] = o.addMember(bob, store.RoleUser, isConfirmed)
	}
	enrolled.enrol(members[enrolled])
	revoked.enrol(members[revoked])
	ada.put(revoked.path+"/users/"+members[revoked].memberID+"/revoke", nil).ok()

	r, next := bob.prepareRotation(), sharedKey()
	rotate := func(teams ...*team) reply {
		r.recovery = nil
		for _, o := range teams {
			r.recovery = append(r.recovery, obj{"organizationId": o.id, "resetPasswordKey": next})
		}
		return r.send()
	}
	bob.unchangedBy(func() {
		rotate().refused("a recovery key for each organization")
		rotate(enrolled, enrolled).refused("and no others")
		rotate(enrolled, unenrolled).refused("and no others")
	})
	rotate(enrolled).ok()
	ada.get(enrolled.path + "/users/" + members[enrolled].memberID + "/reset-password-details").has(obj{"resetPasswordKey": next})
	ada.get(revoked.path + "/users/" + members[revoked].memberID).has(obj{"resetPasswordEnrolled": false})
}
