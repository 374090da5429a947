package api_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
)

func TestSharedItemAdminRoutesFollowTheRole(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	admin, manager := o.join("admin", store.RoleAdmin), o.joinAt("manager", canManage)
	auditor, keeper := o.join("auditor", store.RoleCustom, access.AccessReports),
		o.join("keeper", store.RoleCustom, access.EditAnyCollection)
	item, unassigned := o.addShared(o.collectionID), o.addShared()
	path, all := ciphers+"/"+item, ciphers+"/organization-details?organizationId="+o.id
	assigned := func(who *teammate) []any {
		return who.get(ciphers+"/organization-details/assigned?organizationId="+o.id).ok().pluck("data", "id")
	}

	manager.get(all).refused("permission")
	manager.get(path + "/admin").is(http.StatusNotFound)
	manager.post(ciphers+"/admin", o.into(nil, o.collectionID)).refused("permission")
	assert.ElementsMatch(t, []any{item, unassigned},
		auditor.get(all).ok().fits(pageOf(organizationItemModel)).pluck("data", "id"))
	auditor.put(path+"/admin", o.login(nil)).refused("permission")
	auditor.delete(ciphers+"/"+unassigned+"/admin", nil).refused("permission")
	assert.Equal(t, [][]any{{item}, {unassigned}, {}}, [][]any{assigned(manager), assigned(admin), assigned(auditor)})
	assert.Empty(t, admin.syncedIDs())
	admin.delete(ciphers+"/"+admin.addItem(nil)+"/admin", nil).is(http.StatusNotFound)
	admin.delete(ciphers+"/admin", obj{"ids": []string{item}, "organizationId": admin.foundTeam().id}).is(http.StatusNotFound)

	upload := admin.post(attachmentPath(item, "v2"),
		obj{"key": enc("key"), "fileName": enc("file"), "fileSize": 4, "adminRequest": true}).ok()
	file := attachmentPath(item, upload.has(obj{"cipherMiniResponse.id": item}).text("attachmentId"))
	auditor.upload(file, []byte("file")).refused("permission")
	admin.upload(file, []byte("file")).ok()
	admin.get(file + "/admin").ok()
	admin.delete(file+"/admin", nil).ok()
	admin.put(path+"/delete-admin", nil).ok()
	admin.put(path+"/restore-admin", nil).ok().has(obj{"deletedDate": nil})

	o.set(store.Columns{"AdminsReachAll": false})
	admin.put(path+"/admin", o.login(nil)).refused("permission")
	admin.put(path+"/collections-admin", inCollections()).refused("permission")
	admin.put(ciphers+"/"+unassigned+"/admin", o.login(nil)).ok()
	keeper.put(path+"/admin", o.login(nil)).ok()

	purge := ciphers + "/purge?organizationId=" + o.id
	own := o.owner.addItem(nil)
	o.owner.attach(item, []byte("file"))
	manager.put(path+"/partial", obj{"favorite": true}).ok()
	admin.post(purge, admin.proof(nil)).refused("permission")
	o.owner.post(purge, obj{"masterPasswordHash": "wrong"}).is(http.StatusBadRequest)
	o.owner.post(ciphers+"/purge?OrganizationID=nonsense", o.owner.proof(nil)).is(http.StatusNotFound)
	o.requireLogged(func() { o.owner.post(purge, o.owner.proof(nil)).ok() }, audit.OrganizationPurged)
	assert.Empty(t, auditor.get(all).ok().list("data"))
	assert.Equal(t, []any{own}, o.owner.syncedIDs())
}

func TestSharedItemsAreImportedAndExportedByThoseWhoMay(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	manager, editor, porter := o.joinAt("manager", canManage), o.joinAt("editor", canEdit),
		o.join("porter", store.RoleCustom, access.AccessImportExport)
	foreign := porter.foundTeam()
	path := ciphers + "/import-organization?organizationId=" + o.id
	body := func(collections ...string) obj {
		var named, placing []obj
		for i, id := range collections {
			named = append(named, obj{"id": id, "name": enc("collection")})
			placing = append(placing, obj{"key": 0, "value": i}, obj{"key": 0, "value": i})
		}
		return obj{
			"ciphers": []obj{o.login(nil)}, "collections": named, "collectionRelationships": placing,
			"folders": []obj{{"name": enc("folder")}}, "folderRelationships": []obj{{"key": 0, "value": 0}},
		}
	}

	manager.unchangedBy(func() {
		editor.post(path, body(o.collectionID)).refused("permission")
		manager.post(path, body(o.collectionID, "")).refused("permission")
		manager.post(path, body()).refused("at least one collection")
		manager.post(path, with(body(o.collectionID), obj{"ciphers": []obj{o.login(nil), {"type": 1}}})).refused("Item 2")
		manager.post(path, with(body(o.collectionID), obj{"collectionRelationships": []obj{{"key": 0, "value": 1}}})).
			refused("not in the import")
		manager.post(ciphers+"/import-organization", body(o.collectionID)).refused("organizationId")
	})
	manager.post(path, body(o.collectionID)).ok()
	synced := manager.sync()
	synced.has(obj{"ciphers.0.folderId": synced.text("folders.0.id"), "ciphers.0.collectionIds": []string{o.collectionID}})
	editor.sync().has(obj{"ciphers.0.id": synced.text("ciphers.0.id"), "ciphers.0.folderId": nil})

	o.requireLogged(func() { porter.post(path, body(foreign.collectionID)).ok() }, audit.CollectionCreated, audit.ItemCreated)
	assert.NotEqual(t, foreign.collectionID, porter.sync().has(obj{"ciphers.0.permissions.delete": true}).
		text("ciphers.0.collectionIds.0"))

	editor.get(o.path + "/export").refused("permission")
	part, whole := manager.get(o.path+"/export").ok(), porter.get(o.path+"/export").ok()
	assert.Equal(t, []any{o.collectionID}, part.pluck("collections", "id"))
	assert.Equal(t, synced.pluck("ciphers", "id"), part.pluck("ciphers", "id"))
	assert.Equal(t, []int{2, 2}, []int{len(whole.list("collections")), len(whole.list("ciphers"))})
	assert.Contains(t, o.logged(), int(audit.OrganizationExported))
}
