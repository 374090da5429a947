package api_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

const staleProof = "needs a recent login"

// outliveProof lets the proof of every login expire, while the access tokens stay valid.
func (s *server) outliveProof() { s.Advance(s.Core.Config.Sessions.ProofTTL + time.Second) }

func TestASessionAloneTakesNoStepTowardsAnEmergencyTakeover(t *testing.T) {
	s := start(t)
	owner, contact := s.signUp("owner"), s.signUp("contact")
	path := owner.entrust(contact, 1, 4)
	s.outliveProof()
	body := obj{"email": "thief@example.com", "type": 1, "waitTimeDays": 1, "key": sharedKey()}
	for _, answer := range []reply{
		owner.post(emergencyRoot+"invite", body), owner.post(path+"/confirm", body), owner.put(path, body),
		owner.post(path, body), owner.post(path+"/approve", nil), contact.post(path+"/takeover", nil),
		contact.post(path+"/password", obj{"newMasterPasswordHash": "new", "key": owner.wrapped}),
	} {
		answer.refused(staleProof)
	}
	owner.post(path+"/reject", nil).ok()
	owner.delete(path, nil).ok()
	owner.post(emergencyRoot+"invite", owner.proof(body)).ok()
}

func TestAnAdminsSessionAloneNeitherRecoversNorEmpowersAnyone(t *testing.T) {
	s := start(t)
	o := s.signUp("ada").foundTeam()
	o.enforce(access.PolicyAccountRecovery, "")
	ada, bob, users := o.owner, o.join("bob", store.RoleUser), o.path+"/users/"
	o.enrol(bob)
	plain := o.addMember(s.signUp("plain"), store.RoleUser, isAccepted).memberID
	waiting := o.addMember(s.signUp("waiting"), store.RoleAdmin, isAccepted).memberID
	revoked := o.addMember(s.signUp("revoked"), store.RoleOwner, isRevoked).memberID
	invited, newcomer := o.invite("invited@example.com", obj{"type": 1}), s.signUp("newcomer")
	link := o.linkFor(o.invite(newcomer.email, nil))
	s.outliveProof()

	reset, key := obj{"newMasterPasswordHash": "x", "key": enc("x")}, obj{"key": sharedKey()}
	for _, answer := range []reply{
		ada.put(users+bob.memberID+"/reset-password", reset), ada.put(users+bob.memberID+"/recover-account", reset),
		ada.get(users + bob.memberID + "/reset-password-details"),
		ada.post(users+"account-recovery-details", obj{"ids": []string{bob.memberID}}),
		ada.post(users+"invite", obj{"emails": []string{"thief@example.com"}, "type": "0"}),
		ada.put(users+bob.memberID, obj{"type": 4, "permissions": obj{"manageUsers": true}}),
		ada.post(users+waiting+"/confirm", key), ada.post(users+"confirm", obj{"keys": []obj{with(key, obj{"id": waiting})}}),
		ada.put(users+revoked+"/restore", nil), ada.put(users+"restore", obj{"ids": []string{revoked}}),
		ada.post(users+invited+"/invitation-link", nil), o.switchOn(ada, access.PolicyAccountRecovery, nil),
		newcomer.accept(link, obj{"resetPasswordKey": sharedKey()}),
	} {
		answer.refused(staleProof)
	}
	newcomer.accept(link, nil).ok()
	o.invite("another@example.com", nil)
	ada.post(users+plain+"/confirm", key).ok()
	o.switchOff(access.PolicyAccountRecovery).ok()
	ada.post(users+waiting+"/confirm", ada.proof(key)).ok()
}

func TestAPasswordThatSomeoneElseSetsLeavesNoWayBack(t *testing.T) {
	s := start(t)
	reset := obj{"newMasterPasswordHash": "new", "key": enc("new")}
	for name, setPassword := range map[string]func(*team, *teammate){
		"recovered": func(o *team, m *teammate) { o.owner.put(o.path+"/users/"+m.memberID+"/reset-password", reset).ok() },
		"taken":     func(o *team, m *teammate) { o.owner.post(m.entrust(o.owner.user, 1, 4)+"/password", reset).ok() },
	} {
		o, thiefs := s.signUp(name+"-owner").foundTeam(), s.signUp(name+"-thief").foundTeam()
		o.enforce(access.PolicyAccountRecovery, "")
		thiefs.enforce(access.PolicyAccountRecovery, "")
		victim := o.join(name, store.RoleUser)
		planted := thiefs.addMember(victim.user, store.RoleOwner, isConfirmed)
		o.enrol(victim)
		thiefs.enrol(planted)
		victim.addAuthenticatorApp()
		victim.recoveryCode()
		contact := victim.entrust(thiefs.owner.user, 1, 4)

		setPassword(o, victim)
		thiefs.owner.post(contact+"/password", reset).refused("accepted")
		if name == "taken" { // a recovery is one organization's act, which changes nothing in another
			thiefs.owner.put(thiefs.path+"/users/"+planted.memberID+"/reset-password", reset).refused("not enrolled")
		}
		account, err := s.Core.DB.UserByEmail(t.Context(), victim.email)
		require.NoError(t, err)
		assert.Empty(t, account.SealedRecoveryCode)
	}
}

func TestASessionAloneCannotLowerAnOwnerIntoReachOfARecovery(t *testing.T) {
	s := start(t)
	o := s.signUp("ada").foundTeam()
	o.enforce(access.PolicyAccountRecovery, "")
	bob, plain := o.join("bob", store.RoleOwner), o.join("plain", store.RoleUser)
	o.enrol(bob)
	s.outliveProof()

	users, lowered := o.path+"/users/", obj{"type": store.RoleUser}
	bob.put(users+bob.memberID, lowered).refused(staleProof)
	o.owner.put(users+bob.memberID, lowered).refused(staleProof)
	o.owner.put(users+plain.memberID, lowered).ok()
	o.owner.put(users+bob.memberID, o.owner.proof(lowered)).ok()
}
