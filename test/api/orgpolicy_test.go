package api_test

import (
	"net/http"
	"net/url"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

func (o *team) policyPath(policyType int) string {
	return o.path + "/policies/" + strconv.Itoa(policyType)
}

func (o *team) switchOn(by *teammate, policyType int, data obj) reply {
	return by.put(o.policyPath(policyType), obj{"type": policyType, "enabled": true, "data": data})
}

func (o *team) switchOff(policyType int) reply {
	return o.owner.put(o.policyPath(policyType), obj{"enabled": false})
}

func TestPoliciesAreSavedInEitherShapeAndSynced(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	member, waiting := o.join("member", store.RoleUser), o.addMember(o.server.signUp("waiting"), store.RoleUser, isAccepted)
	o.owner.get(o.policyPath(2)).ok().has(obj{"type": 2, "enabled": false, "id": nil, "object": "policy"})

	id := o.switchOn(o.owner, 2, obj{"MinLength": "20", "minSpecial": nil, "overridePasswordType": "", "newOption": false}).ok().
		has(obj{"data.minLength": 20, "data.useUpper": false, "data.overridePasswordType": nil}).text("id")
	for _, path := range []string{o.policyPath(2), o.policyPath(2) + "/vnext"} {
		o.owner.put(path, obj{"policy": obj{"enabled": true, "data": obj{"useUpper": true}}, "metadata": nil}).ok().
			has(obj{"id": id, "enabled": true, "data.useUpper": true, "data.minLength": nil})
	}
	member.sync().has(obj{"policies.0.id": id, "policies.0.organizationId": o.id, "policies.0.data.useUpper": true})
	assert.Empty(t, waiting.sync().list("policies"))

	o.switchOff(2).ok()
	assert.Empty(t, member.sync().list("policies"))
	o.owner.get(o.path + "/events?type=1700").has(obj{"data.0.policyId": id, "data.0.detail": "Password generator: off"})

	member.get(o.path + "/policies").failsCheck("forbidden")
	o.switchOn(member, 2, nil).failsCheck("forbidden")
	o.switchOn(waiting, 2, nil).is(http.StatusNotFound)
	o.switchOn(o.join("custom", store.RoleCustom, access.ManagePolicies), 2, nil).ok()
}

func TestBadPoliciesAreRefusedByName(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	o.switchOn(o.owner, 13, nil).refused("no policy of type")
	o.switchOn(o.owner, 1, obj{"minLength": 11}).refused("minLength must be a whole number from 12 to 128")
	o.switchOn(o.owner, 1, obj{"requireUpper": "yes"}).refused("requireUpper must be true or false")
	o.switchOn(o.owner, 1, obj{"length": 20}).refused(`no field "length"`)
	o.switchOn(o.owner, 9, obj{"action": "lock"}).refused("needs the field minutes")
	o.switchOn(o.owner, 9, obj{"minutes": 5, "action": "explode"}).refused("one of lock, logOut")
	o.switchOn(o.owner, 4, nil).refused("no single sign-on")
	o.owner.put(o.policyPath(1), obj{"type": 2, "enabled": true}).refused("different types")
	o.owner.put(o.policyPath(1), obj{}).refused("enabled is required")
	o.switchOn(o.owner, 8, nil).refused(`Switch on "Single organization" first`)
	assert.Empty(t, o.logged())

	o.switchOn(o.owner, 3, nil).ok()
	o.switchOn(o.owner, 8, nil).ok()
	o.switchOff(3).refused(`Switch off "Account recovery" first`)
	o.switchOff(8).ok()
	o.switchOff(3).ok()
}

func TestTheStrictestPasswordRulesReachTheLogin(t *testing.T) {
	s := start(t)
	ada, stranger := s.signUp("ada"), s.signUp("stranger")
	own, other := ada.foundTeam(), s.signUp("bob").foundTeam()
	other.addMember(ada, store.RoleUser, isAccepted)
	own.switchOn(own.owner, 1, obj{"minLength": 20, "minComplexity": 2, "requireUpper": true}).ok()
	other.switchOn(other.owner, 1, obj{"minLength": 14, "minComplexity": 4, "enforceOnLogin": true}).ok()

	ada.grant(nil).ok().has(obj{"MasterPasswordPolicy": obj{
		"MinLength": 20, "MinComplexity": 4, "RequireUpper": true, "EnforceOnLogin": true, "Object": "masterPasswordPolicy",
	}})
	stranger.grant(nil).ok().has(obj{"MasterPasswordPolicy": obj{"Object": "masterPasswordPolicy"}})
	ada.get(other.path + "/policies/master-password").ok().has(obj{"data.minLength": 14})
	stranger.get(other.path + "/policies/master-password").is(http.StatusNotFound)
}

func TestAnInvitationShowsThePoliciesOfItsOwnOrganization(t *testing.T) {
	s := start(t)
	owner, _ := s.signUpWithKey("owner")
	o, other := owner.foundTeam(), s.signUp("other").foundTeam()
	o.switchOn(o.owner, 1, obj{"minLength": 20}).ok()
	o.switchOn(o.owner, access.PolicyFIDO2, nil).ok()
	o.switchOff(2).ok()
	link := o.linkFor(o.invite("new+tag@example.com", nil))
	query := func(token string) string {
		return "/policies/token?email=new+tag@example.com&" +
			url.Values{"token": {token}, "organizationUserId": {link.Get("organizationUserId")}}.Encode()
	}

	assert.Equal(t, []any{1.0}, s.get(o.path+query(link.Get("token"))).ok().pluck("data", "type"))
	assert.Equal(t, []any{1.0, 1000.0}, s.get(o.path+query(link.Get("token"))+"&own=true").ok().pluck("data", "type"))
	s.get(o.path + query("wrong")).refused("invitation")
	s.get(other.path + query(link.Get("token"))).refused("invitation")
}

func TestSendPoliciesBindMembersButNotAdmins(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	member := o.join("member", store.RoleUser)
	send := "/api/sends/" + member.addSend(nil)

	o.switchOn(o.owner, access.PolicySendOptions, obj{"disableHideEmail": true}).ok()
	member.post("/api/sends", textSend(obj{"hideEmail": true})).refused("hide your email")
	member.put(send, textSend(obj{"hideEmail": true})).refused("hide your email")
	member.put(send, textSend(nil)).ok()

	o.switchOn(o.owner, access.PolicyDisableSend, nil).ok()
	member.post("/api/sends", textSend(nil)).refused("only delete")
	member.post("/api/sends/file/v2", textSend(obj{"type": 1, "fileLength": 4, "file": obj{"fileName": enc("file")}})).
		refused("only delete")
	member.put(send, textSend(nil)).refused("only delete")
	member.put(send+"/remove-password", nil).refused("only delete")
	member.delete(send, nil).ok()
	o.owner.addSend(obj{"hideEmail": true})
}
