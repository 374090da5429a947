package api_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

const ownMemberships = "/api/accounts/memberships"

func TestAnyoneCanLeaveAndIsThenOutOfReach(t *testing.T) {
	s := start(t)
	o := s.signUp("ada").foundTeam()
	revoked := o.addMember(s.signUp("revoked"), store.RoleUser, isRevoked)
	accepted := o.addMember(s.signUp("accepted"), store.RoleUser, isAccepted)
	revoked.get(ownMemberships).ok().has(obj{"data.0.organizationId": o.id, "data.0.name": "Team", "data.0.status": -1})
	accepted.get(ownMemberships).ok().has(obj{"data.0.status": 1})
	for _, m := range []*teammate{revoked, accepted, o.addMember(s.signUp("invited"), store.RoleUser, isInvited)} {
		m.post(o.path+"/leave", nil).ok()
		assert.Empty(t, m.get(ownMemberships).ok().list("data"))
		o.takeBack(m).is(http.StatusNotFound)
	}

	stranded := o.join("stranded", store.RoleUser)
	require.NoError(t, s.exec(`UPDATE "Membership" SET "Role" = 2`))
	stranded.delete(accounts, stranded.proof(nil)).ok()
}

func TestARestoredMemberMustEnrolInRecoveryAgain(t *testing.T) {
	s := start(t, withMail)
	o := s.signUp("ada").foundTeam()
	o.enforce(access.PolicyAccountRecovery, "")
	bob := o.join("bob", store.RoleUser)
	o.enrol(bob)
	o.owner.put(o.path+"/users/"+bob.memberID+"/revoke", nil).ok()
	o.takeBack(bob).ok()
	o.owner.get(o.path + "/users/" + bob.memberID + "/reset-password-details").refused("not enrolled")
	s.Mailbox.Take(t, bob.email, "was restored")
}

func TestAMemberWhomSingleSignOnShutsOutLeavesAtTheLogin(t *testing.T) {
	s := startSSO(t)
	o, leaving := s.signUp("owner").foundTeam(), obj{"leaveOrganization": "1"}
	ada := o.join("ada", store.RoleUser)
	app := ada.addAuthenticatorApp()
	o.enforce(access.PolicyRequireSSO, "")
	ada.grant(with(leaving, obj{"password": "wrong"})).is(http.StatusBadRequest)
	ada.grant(leaving).is(http.StatusBadRequest)
	ada.grant(nil).refused("must log in with single sign-on").has(obj{"MayLeave": true})
	ada.useSession(ada.grant(with(leaving, ada.nextCode(app))))
	assert.Empty(t, ada.get(ownMemberships).ok().list("data"))
}

func TestSwitchingTheFIDO2PolicyKeepsNoMemberOut(t *testing.T) {
	s := start(t)
	o, _ := s.keyedTeam()
	ada, moved := o.join("ada", store.RoleUser), o.join("moved", store.RoleUser)
	ada.useSession(ada.logInWith(ada.addKey(new(securityKey))))
	moved.addKey(new(securityKey))
	require.NoError(t, s.exec(`UPDATE "Fido2Key" SET "RpId" = 'old.example.com' WHERE "UserId" = '`+moved.id+`'`))

	o.switchOn(o.owner, access.PolicyFIDO2, nil).ok()
	assert.Equal(t, []string{moved.email}, o.revokedNames())
	o.takeBack(moved).refused("works at this server's address")
	o.owner.put(o.path+"/users/"+ada.memberID+"/revoke", nil).ok()
	o.takeBack(ada).ok()
	ada.post(o.path+"/leave", nil).ok()
}

func TestOneInviterNeitherFloodsNorBlocksARecipient(t *testing.T) {
	s := start(t, withMail, "RATE_LIMIT_ENABLED=true")
	o := s.signUp("pest").foundTeam()
	again := o.path + "/users/" + o.invite("ada@example.com", nil) + "/reinvite"
	for range 4 {
		o.owner.post(again, nil).ok()
	}
	for range 10 {
		o.owner.post(again, nil).is(http.StatusTooManyRequests)
	}
	s.signUp("friend").foundTeam().invite("ada@example.com", nil)
}

func TestLeavingAtTheLoginNeedsProofAndAFreshSecondFactor(t *testing.T) {
	s := startSSO(t)
	o, _ := s.keyedTeam()
	ada, leaving := o.join("ada", store.RoleUser), obj{"leaveOrganization": "1"}
	key := ada.addKey(new(securityKey))
	o.switchOn(o.owner, access.PolicyFIDO2, nil).ok()
	remembered := ada.remember(key)
	o.enforce(access.PolicyRequireSSO, "")

	request := ada.addLoginRequest()
	ada.answerLogin(request, true).ok()
	ada.deviceGrant(request, with(leaving, remembered)).refused("must log in with single sign-on")
	challenge := ada.grant(with(leaving, remembered)).asksForKey()
	assert.Len(t, ada.get(ownMemberships).ok().list("data"), 1)

	answer := s.sign(key, s.page(), challenge).BitwardenJSON()
	ada.useSession(ada.grant(with(leaving, secondFactor("7", string(answer)))))
	assert.Empty(t, ada.get(ownMemberships).ok().list("data"))
}

func TestOnlyAKeyFreesAnAccountFromAnOrganizationsFIDO2Policy(t *testing.T) {
	s := start(t)
	o, _ := s.keyedTeam()
	ada := o.join("ada", store.RoleAdmin)
	key := ada.addKey(new(securityKey))
	o.switchOn(o.owner, access.PolicyFIDO2, nil).ok()
	session := ada.openedByRemembering(key)
	session.put(fmt.Sprintf("%s/policies/%d", o.path, access.PolicyFIDO2), obj{"enabled": false}).failsCheck("key")
	session.post(o.path+"/leave", nil).failsCheck("key")
	session.touchInSession(key).ok()
	session.post(o.path+"/leave", nil).ok()
}
