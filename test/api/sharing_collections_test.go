package api_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/store"
)

func TestSharedItemsChangeCollectionsOnlyWithinTheCallersRights(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	first, second, managed, readOnly, unseen := o.collectionID, o.addCollection(), o.addCollection(), o.addCollection(),
		o.addCollection()
	ada, hidden := o.joinAt("ada", canEdit), o.joinAt("hidden", canEditHidden)
	o.grant(second, ada, canEdit)
	o.grant(second, hidden, canEdit)
	o.grant(managed, ada, canManage)
	o.grant(readOnly, ada, canView)
	item := o.addShared(first, unseen)
	path := ciphers + "/" + item + "/collections"
	bulk := func(who *teammate, remove bool, collection string, items ...string) reply {
		return who.post(ciphers+"/bulk-collections",
			with(inCollections(collection), obj{"organizationId": o.id, "cipherIds": items, "removeCollections": remove}))
	}

	hidden.put(path, inCollections(first, second)).refused("permission")
	bulk(hidden, false, second, item).refused("permission")
	ada.put(path, inCollections(first, managed)).refused("more rights")
	bulk(ada, false, managed, item).refused("more rights")
	ada.put(path, inCollections(first, readOnly)).refused("permission")
	bulk(ada, true, unseen, item).is(http.StatusNotFound)
	ada.put(path, obj{}).refused("collectionIds")
	ada.put(ciphers+"/"+ada.addItem(nil)+"/collections", inCollections(first)).refused("Only an organization's items")
	foreign := ada.foundTeam()
	ada.put(path, inCollections(first, foreign.collectionID)).is(http.StatusNotFound)
	bulk(ada, false, second, item, foreign.addShared(foreign.collectionID)).is(http.StatusNotFound)
	assert.ElementsMatch(t, []any{first, unseen}, o.placesOf(item))

	o.requireLogged(func() {
		ada.put(path+"_v2", inCollections(second)).ok().has(obj{"unavailable": false, "cipher.collectionIds": []string{second}})
	}, audit.ItemCollectionsUpdated)
	ada.put(path+"_v2", inCollections()).ok().has(obj{"unavailable": true, "cipher": nil})
	assert.Equal(t, []any{unseen}, o.placesOf(item))

	both, single := o.addShared(first, readOnly), o.addShared(first)
	o.requireLogged(func() { bulk(ada, false, second, both, single).ok() }, audit.ItemCollectionsUpdated,
		audit.ItemCollectionsUpdated)
	bulk(ada, true, first, both, single).ok()
	bulk(ada, true, second, both, single).refused("at least one collection")
	ada.put(ciphers+"/"+both+"/collections", inCollections(first)).ok()
	assert.ElementsMatch(t, []any{first, readOnly}, o.placesOf(both))
}

// Events to one user arrive in order, so a folder's event proves that no other came before it.
func TestSharedItemNotificationsReachExactlyThoseWhoHaveTheItem(t *testing.T) {
	s := start(t)
	o := s.signUp("owner").foundTeam()
	second := o.addCollection()
	ada, bob, idle := o.joinAt("ada", canView), o.join("bob", store.RoleUser), o.join("idle", store.RoleAdmin)
	revoked := o.addMember(s.signUp("revoked"), store.RoleUser, isRevoked)
	o.grantGroup(second, o.addGroup(bob, revoked), canView)
	adas, bobs := s.listenAt(ada.hubPath()), s.listenAt(bob.hubPath())
	silent := map[*teammate]liveSocket{idle: s.listenAt(idle.hubPath()), revoked: s.listenAt(revoked.hubPath()),
		ada: adas, bob: bobs}

	item := o.addShared(o.collectionID, second)
	event := adas.expect(bus.ItemCreated)
	assert.Nil(t, dig(event, "ContextId"))
	assert.Subset(t, dig(event, "Payload"),
		obj{"Id": item, "UserId": ada.id, "OrganizationId": o.id, "CollectionIds": []any{o.collectionID}})
	assert.Equal(t, []any{second}, dig(bobs.expect(bus.ItemCreated), "Payload.CollectionIds"))

	o.owner.put(ciphers+"/"+item+"/collections-admin", inCollections(second)).ok()
	adas.expect(bus.ItemDeleted)
	bobs.expect(bus.ItemUpdated)
	other := o.addShared(second)
	bobs.expect(bus.ItemCreated)
	o.owner.put(ciphers+"/delete-admin", obj{"ids": []string{item, other}, "organizationId": o.id}).ok()
	assert.ElementsMatch(t, []any{item, other}, bobs.expectIDs(bus.ItemUpdated, 2))
	o.owner.delete(ciphers+"/"+item+"/admin", nil).ok()
	assert.Equal(t, item, dig(bobs.expect(bus.ItemDeleted), "Payload.Id"))

	for member, socket := range silent {
		folder := member.addFolder()
		socket.expect(bus.FolderCreated)
		member.delete(folders+"/"+folder, nil).ok()
		assert.Equal(t, folder, dig(socket.expect(bus.FolderDeleted), "Payload.Id"))
	}
	own := ada.addItem(nil)
	adas.expect(bus.ItemCreated)
	ada.delete(ciphers+"/"+own, nil).ok()
	assert.Equal(t, own, dig(adas.expect(bus.ItemDeleted), "Payload.Id"))
}
