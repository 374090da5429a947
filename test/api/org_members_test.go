package api_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
)

func TestMembersAreRevokedRestoredAndRemoved(t *testing.T) {
	s := start(t)
	acme := s.signUp("ada").foundTeam()
	ada, bob, users := acme.owner, acme.join("bob", store.RoleUser), acme.path+"/users"
	cy := acme.addMember(s.signUp("cy"), store.RoleUser, isAccepted)
	acme.grant(acme.collectionID, bob, canEdit)
	acme.addGroup(bob)
	bob.addKey(new(securityKey))
	both := obj{"ids": []string{bob.memberID, cy.memberID, bob.memberID}}
	statuses := func() []any { return ada.get(users).ok().pluck("data", "status") }
	assert.Equal(t, []any{false, true, false}, ada.get(users).pluck("data", "twoFactorEnabled"))

	ada.put(users+"/revoke", obj{"ids": []string{bob.memberID, ada.memberID}}).refused("your own membership")
	ada.put(users+"/revoke", obj{"ids": []string{bob.memberID, s.signUp("eve").foundTeam().owner.memberID}}).
		is(http.StatusNotFound)
	assert.Equal(t, []any{2.0, 2.0, 1.0}, statuses())

	bob.mustSyncAfter(func() { assert.Len(t, ada.put(users+"/revoke", both).ok().list("data"), 2) })
	assert.Equal(t, []any{2.0, -1.0, -1.0}, statuses())
	bob.get("/api/collections").has(obj{"data": []any{}})
	bob.get(acme.path + "/public-key").is(http.StatusNotFound)

	bob.mustSyncAfter(func() { ada.put(users+"/restore", both).ok() })
	assert.Equal(t, []any{2.0, 2.0, 1.0}, statuses())
	bob.get("/api/collections").has(obj{"data.0.id": acme.collectionID})

	bob.mustSyncAfter(func() { ada.delete(users, both).ok() })
	assert.Equal(t, []any{2.0}, statuses())
	assert.Zero(t, countRows[store.GroupMember](s))
	assert.Subset(t, acme.logged(), []int{int(audit.MemberRevoked), int(audit.MemberRestored), int(audit.MemberRemoved)})
}

func TestNobodyReachesAboveTheirOwnRole(t *testing.T) {
	s := start(t)
	acme := s.signUp("ada").foundTeam()
	users := acme.path + "/users"
	admin, manager := acme.join("admin", store.RoleAdmin), acme.join("manager", store.RoleCustom, access.ManageUsers)
	plain, auditor := acme.join("plain", store.RoleUser), acme.join("auditor", store.RoleCustom, access.AccessEventLogs)
	invitedOwner, waitingOwner := acme.addMember(s.newUser("one"), store.RoleOwner, isInvited),
		acme.addMember(s.signUp("two"), store.RoleOwner, isAccepted)

	for junior, seniors := range map[*teammate][]*teammate{admin: {acme.owner, invitedOwner, waitingOwner},
		manager: {admin, auditor}} {
		for _, senior := range seniors {
			for _, route := range []string{"PUT ", "PUT /revoke", "PUT /restore", "DELETE ", "POST /confirm",
				"POST /reinvite", "POST /invitation-link"} {
				method, step, _ := strings.Cut(route, " ")
				junior.do(method, users+"/"+senior.memberID+step, obj{"type": 2, "key": sharedKey()}).
					refused("allows more than yours")
			}
		}
	}
	reports := obj{"type": 4, "permissions": obj{"manageUsers": true, "accessReports": true, "response": nil}}
	for giver, role := range map[*teammate]obj{admin: {"type": 0}, manager: reports} {
		giver.put(users+"/"+plain.memberID, role).refused("more than your own")
		giver.put(users+"/"+giver.memberID, role).refused("more than your own")
		giver.post(users+"/invite", with(role, obj{"emails": []string{"new@example.com"}})).refused("more than your own")
	}
	admin.put(users+"/"+plain.memberID, obj{}).refused("type is required")
	admin.put(users+"/"+plain.memberID, obj{"type": 3}).refused("type must be")

	plain.get(users).refused("permission")
	plain.mustSyncAfter(func() { admin.put(users+"/"+plain.memberID, reports).ok() })
	plain.get(users).ok()
	plain.profile().has(obj{"organizations.0.type": 4, "organizations.0.permissions.accessReports": true,
		"organizations.0.permissions.manageGroups": false})
}

func TestTheLastOwnerStays(t *testing.T) {
	s := start(t)
	acme := s.signUp("ada").foundTeam()
	acme.addMember(s.signUp("waiting"), store.RoleOwner, isAccepted)
	acme.addMember(s.signUp("revoked"), store.RoleOwner, isRevoked)
	acme.owner.unchangedBy(func() {
		acme.owner.post(acme.path+"/leave", nil).refused("last owner")
		acme.owner.put(acme.path+"/users/"+acme.owner.memberID, obj{"type": 1}).refused("last owner")
		acme.owner.delete("/api/accounts", acme.owner.proof(nil)).refused("last owner")
	})
}

func TestOfTwoOwnersWhoRaceOneStays(t *testing.T) {
	s := start(t)
	bystander := s.signUp("bystander")
	for name, step := range map[string]func(o *team, self, other *teammate) reply{
		"leave": func(o *team, self, _ *teammate) reply { return self.post(o.path+"/leave", nil) },
		"step-down": func(o *team, self, _ *teammate) reply {
			return self.put(o.path+"/users/"+self.memberID, obj{"type": 2})
		},
		"demote": func(o *team, self, other *teammate) reply {
			return self.put(o.path+"/users/"+other.memberID, obj{"type": 2})
		},
		"revoke": func(o *team, self, other *teammate) reply {
			return self.put(o.path+"/users/"+other.memberID+"/revoke", nil)
		},
		"remove": func(o *team, self, other *teammate) reply { return self.delete(o.path+"/users/"+other.memberID, nil) },
		"delete": func(_ *team, self, _ *teammate) reply { return self.delete("/api/accounts", self.proof(nil)) },
	} {
		acme := s.signUp(name + "-1").foundTeam()
		acme.addMember(bystander, store.RoleUser, isConfirmed)
		owners := []*teammate{acme.owner, acme.join(name+"-2", store.RoleOwner)}
		statuses := race(2, func(i int) reply { return step(acme, owners[i], owners[1-i]) })
		assert.Equal(t, 1, statuses[http.StatusOK], name)
		assert.Equal(t, 1, statuses[http.StatusBadRequest]+statuses[http.StatusNotFound], name)

		var left int64
		memberships := s.Core.DB.Read(t.Context()).Model(&store.Membership{}).
			Where(`"OrganizationId" = ? AND "Role" = ?`, acme.id, store.RoleOwner)
		require.NoError(t, access.OnlyActive(memberships).Count(&left).Error)
		assert.EqualValues(t, 1, left, name)
	}
}
