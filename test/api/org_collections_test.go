package api_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
)

func TestCollectionsAreMadeGrantedAndDeleted(t *testing.T) {
	s := start(t)
	acme := s.signUp("ada").foundTeam()
	ada, bob, collections := acme.owner, acme.join("bob", store.RoleUser), acme.path+"/collections"
	group := acme.addGroup(bob)
	ada.post(collections, obj{"name": "plain"}).refused("not a valid encrypted string")
	ada.post(collections, obj{"name": enc("x"), "users": []obj{level{readOnly: true, manage: true}.to(bob.memberID)}}).
		refused("cannot be read-only")
	ada.post(collections, obj{"name": enc("x"), "users": []obj{canView.to(bob.memberID), canEdit.to(bob.memberID)}}).
		refused("listed twice")

	var id string
	bob.mustSyncAfter(func() {
		id = ada.post(collections, obj{"name": enc("x"), "externalId": "x", "users": []obj{canViewHidden.to(bob.memberID)}}).ok().
			has(obj{"assigned": false, "unmanaged": true, "externalId": "x", "groups": []any{}}).text("id")
	})
	bob.get(collections + "/details").ok().has(obj{"data.0.id": id, "data.0.readOnly": true, "data.0.hidePasswords": true,
		"data.0.users": []any{}, "data.1": nil})
	bob.get(collections + "/" + id + "/users").refused("permission")
	bob.get(collections + "/" + acme.collectionID).is(http.StatusNotFound)

	name := enc("renamed")
	ada.put(collections+"/"+id, obj{"name": name, "groups": []obj{canEditHidden.to(group)}}).ok()
	ada.get(collections + "/" + id + "/users").ok().has(obj{"": []obj{canViewHidden.to(bob.memberID)}})
	bob.get("/api/collections").has(obj{"data.0.name": name, "data.0.readOnly": false, "data.0.hidePasswords": true})

	both := []string{id, acme.collectionID}
	ada.post(collections+"/bulk-access", obj{"collectionIds": both, "users": []obj{canEdit.to(bob.memberID)}}).ok()
	assert.Equal(t, []any{false, false}, bob.get("/api/collections").pluck("data", "hidePasswords"))
	assert.Len(t, ada.get(collections+"/"+acme.collectionID+"/details").ok().list("users"), 2, "the owner's grant stays")

	bob.mustSyncAfter(func() { ada.delete(collections, obj{"ids": both}).ok() })
	assert.Zero(t, countRows[store.Collection](s)+countRows[store.CollectionMember](s)+countRows[store.CollectionGroup](s))
	assert.Subset(t, acme.logged(),
		[]int{int(audit.CollectionCreated), int(audit.CollectionUpdated), int(audit.CollectionDeleted)})
}

func TestTheSettingsSayWhoManagesCollections(t *testing.T) {
	acme := start(t).signUp("ada").foundTeam()
	bob, admin, collections := acme.join("bob", store.RoleUser), acme.join("admin", store.RoleAdmin), acme.path+"/collections"
	named := obj{"name": enc("name")}
	bob.post(collections, named).refused("permission")
	acme.set(store.Columns{"LimitCollectionCreation": false})
	own := collections + "/" + bob.post(collections, named).ok().has(obj{"manage": true}).text("id")
	bob.put(own, named).ok()
	bob.delete(own, nil).refused("permission")
	admin.put(own, named).ok()

	acme.set(store.Columns{"LimitCollectionDeletion": false, "AdminsReachAll": false})
	admin.get(own + "/details").ok()
	admin.put(own, named).refused("permission")
	admin.delete(own, nil).refused("permission")
	admin.put(collections+"/"+acme.addCollection(), with(named, obj{"users": []obj{canManage.to(admin.memberID)}})).
		ok() // nobody managed it

	acme.grant(acme.collectionID, bob, canEdit)
	bob.put(collections+"/"+acme.collectionID, named).refused("permission")
	bob.delete(collections, obj{"ids": []string{own[len(collections)+1:], acme.collectionID}}).refused("permission")
	bob.delete(own, nil).ok()
	acme.join("cleaner", store.RoleCustom, access.DeleteAnyCollection).delete(collections+"/"+acme.collectionID, nil).ok()
}

func TestNobodyRaisesTheirOwnAccess(t *testing.T) {
	acme := start(t).signUp("ada").foundTeam()
	bob, secret := acme.join("bob", store.RoleUser), acme.collectionID
	manager, admin := acme.join("manager", store.RoleCustom, access.ManageUsers, access.ManageGroups),
		acme.join("admin", store.RoleAdmin)
	holders := acme.addGroup()
	acme.grantGroup(secret, holders, canEdit)
	acme.grant(secret, manager, canViewHidden)

	tryAll := func(m *teammate, role obj) {
		self, own, wanted := acme.path+"/users/"+m.memberID, acme.addGroup(m), []obj{canEdit.to(secret)}
		before := m.get("/api/collections").ok()
		for _, answer := range []reply{
			m.put(self, with(role, obj{"collections": wanted})),
			m.put(self, with(role, obj{"groups": []string{holders}})),
			m.put(acme.path+"/groups/"+holders+"/users", []string{m.memberID}),
			m.put(acme.path+"/groups/"+own, obj{"name": "Mine", "collections": wanted}),
			m.post(acme.path+"/groups", obj{"name": "New", "collections": wanted, "users": []string{m.memberID}}),
			m.post(acme.path+"/collections/bulk-access",
				obj{"collectionIds": []string{secret}, "groups": []obj{canEdit.to(own)}}),
		} {
			answer.is(http.StatusBadRequest).has(obj{"code": "forbidden"})
		}
		assert.JSONEq(t, string(before.body), string(m.get("/api/collections").body))
	}
	tryAll(manager, obj{"type": 4, "permissions": obj{"manageUsers": true, "manageGroups": true}})
	manager.put(acme.path+"/users/"+bob.memberID, obj{"type": 2, "collections": []obj{canView.to(secret)}}).ok()

	acme.set(store.Columns{"AdminsReachAll": false})
	tryAll(admin, obj{"type": 1})
	admin.put(acme.path+"/users/"+bob.memberID, obj{"type": 2, "collections": []obj{canManage.to(secret)}}).refused("permission")
	admin.put(acme.path+"/users/"+bob.memberID, obj{"type": 2, "collections": []obj{}}).ok()
	bob.get("/api/collections").has(obj{"data.0.id": secret, "data.0.readOnly": true})
}

func TestGroupsCarryCollectionsToTheirMembers(t *testing.T) {
	acme := start(t).signUp("ada").foundTeam()
	ada, bob, groups := acme.owner, acme.join("bob", store.RoleUser), acme.path+"/groups"
	granted, reaches := []obj{canView.to(acme.collectionID)}, func() bool {
		return len(bob.get("/api/collections").list("data")) > 0
	}
	ada.post(groups, obj{"name": ""}).refused("name is required")
	bob.post(groups, obj{"name": "Mine"}).refused("permission")
	id := ada.post(groups, obj{"name": "Sales", "collections": granted, "users": []string{bob.memberID, bob.memberID}}).
		ok().text("id")
	group := groups + "/" + id
	assert.True(t, reaches())

	ada.put(group, obj{"name": "Marketing"}).ok()
	ada.get(groups + "/details").ok().has(obj{"data.0.name": "Marketing", "data.0.collections": granted})
	bob.get(groups).ok().has(obj{"data.0.name": "Marketing", "data.0.collections": nil})
	ada.get(group + "/users").ok().has(obj{"": []string{bob.memberID}})

	bob.mustSyncAfter(func() { ada.delete(group+"/user/"+bob.memberID, nil).ok() })
	assert.False(t, reaches())
	ada.put(group+"/users", []string{bob.memberID}).ok()
	assert.True(t, reaches())
	ada.delete(groups, obj{"ids": []string{id}}).ok()
	assert.False(t, reaches())
	ada.get(group + "/details").is(http.StatusNotFound)
	assert.Subset(t, acme.logged(),
		[]int{int(audit.GroupCreated), int(audit.GroupUpdated), int(audit.MemberGroupsUpdated), int(audit.GroupDeleted)})
}

func TestNoGrantCrossesOrganizations(t *testing.T) {
	ada := start(t).signUp("ada")
	acme, other := ada.foundTeam(), ada.foundTeam() // owning both must not help
	member, group, collection := other.owner.memberID, other.addGroup(), other.collectionID
	own, invitation := acme.path+"/groups/"+acme.addGroup(), obj{"type": 2, "emails": []string{"new@example.com"}}
	for _, answer := range []reply{
		ada.post(acme.path+"/collections", obj{"name": enc("x"), "users": []obj{canEdit.to(member)}}),
		ada.put(acme.path+"/collections/"+acme.collectionID, obj{"name": enc("x"), "groups": []obj{canEdit.to(group)}}),
		ada.put(acme.path+"/collections/"+collection, obj{"name": enc("x")}),
		ada.post(acme.path+"/collections/bulk-access",
			obj{"collectionIds": []string{collection}, "users": []obj{canEdit.to(acme.owner.memberID)}}),
		ada.delete(acme.path+"/collections/"+collection, nil),
		ada.put(own, obj{"name": "x", "collections": []obj{canEdit.to(collection)}}),
		ada.put(own+"/users", []string{member}),
		ada.put(acme.path+"/groups/"+group, obj{"name": "x"}),
		ada.delete(acme.path+"/groups/"+group, nil),
		ada.post(acme.path+"/users/invite", with(invitation, obj{"groups": []string{group}})),
		ada.post(acme.path+"/users/invite", with(invitation, obj{"collections": []obj{canEdit.to(collection)}})),
		ada.post(acme.path+"/users/public-keys", obj{"ids": []string{member}}),
		ada.get(acme.path + "/users/" + member),
	} {
		answer.is(http.StatusNotFound)
	}
	assert.Empty(t, append(acme.logged(), other.logged()...))
}
