package api_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
)

func TestSharingHandsOverAnItemWithItsAttachments(t *testing.T) {
	s := start(t)
	o := s.signUp("owner").foundTeam()
	ada, bob := o.joinAt("ada", canEdit), o.joinAt("bob", canView)
	folder := ada.addFolder()
	item := ada.addItem(obj{"folderId": folder})
	path := ciphers + "/" + item
	file, pending := ada.attach(item, []byte("file")), ada.beginAttachment(item, 4).ok().text("attachmentId")
	key := enc("under the organization key")
	sent := obj{"folderId": folder, "favorite": true, "attachments2": obj{file: obj{"fileName": enc("file"), "key": key}}}

	ada.put(path+"/share", o.into(nil, o.collectionID)).refused("attachments must be encrypted again")
	ada.put(path+"/share", o.into(sent)).refused("at least one collection")
	ada.put(path+"/share", o.into(sent, o.addCollection())).is(http.StatusNotFound)
	ada.put(path+"/share", o.into(with(sent, obj{"lastKnownRevisionDate": "2020-01-01"}), o.collectionID)).refused("out of date")
	bob.put(ciphers+"/"+bob.addItem(nil)+"/share", o.into(nil, o.collectionID)).refused("permission")
	o.owner.put(path+"/share", o.into(sent, o.collectionID)).is(http.StatusNotFound)
	ada.item(item).has(obj{"organizationId": nil})

	o.requireLogged(func() {
		ada.put(path+"/share", o.into(sent, o.collectionID)).ok().fits(itemModel).
			has(obj{"organizationId": o.id, "folderId": folder, "favorite": true})
	}, audit.ItemShared)
	bob.item(item).ok().has(obj{
		"collectionIds": []string{o.collectionID}, "folderId": nil, "favorite": false, "edit": false,
		"organizationUseTotp": true, "attachments.0.key": key,
	})
	assert.Equal(t, "file", string(s.follow(bob.get(attachmentPath(item, file)).ok().text("url")).ok().body))
	o.owner.sync().fits(syncModel).has(obj{"ciphers.0.attachments.0.id": file, "collections.0.id": o.collectionID})
	ada.upload(attachmentPath(item, pending), []byte("late")).is(http.StatusNotFound)

	other := ada.foundTeam()
	ada.put(path+"/share", other.into(sent, other.collectionID)).refused("cannot leave")
	ada.put(path, other.login(nil)).refused("who owns")
	ada.put(path, loginItem(nil)).refused("who owns")
	ada.put(ciphers+"/"+ada.addItem(nil), o.login(nil)).refused("who owns")
}

func TestSharingManyIsWholeOrNothingAndFitsTheQuota(t *testing.T) {
	o := start(t, "STORAGE_QUOTA=1.5kb").signUp("owner").foundTeam()
	ada := o.joinAt("ada", canEdit)
	plain, withFile, filler := ada.addItem(nil), ada.addItem(nil), o.addShared(o.collectionID)
	file := ada.attach(withFile, make([]byte, 1000))
	ada.attach(filler, make([]byte, 1000)) // which counts against the organization, and not against ada
	share := func(items ...obj) reply {
		return ada.put(ciphers+"/share", obj{"ciphers": items, "collectionIds": []string{o.collectionID}})
	}
	first := o.login(obj{"id": plain})
	second := o.login(obj{"id": withFile, "attachments2": obj{file: obj{"fileName": enc("file"), "key": enc("key")}}})

	share(first, second).refused("Not enough storage")
	share(first, first).refused("twice")
	share(first, o.login(obj{"id": o.owner.addItem(nil)})).is(http.StatusNotFound)
	share(first, loginItem(obj{"id": withFile})).refused("organizationId")
	ada.item(plain).has(obj{"organizationId": nil})

	ada.delete(ciphers+"/"+filler, nil).ok()
	require.Equal(t, []any{o.id, o.id}, share(first, second).ok().fits(pageOf(itemModel)).pluck("data", "organizationId"))
	ada.beginAttachment(plain, 1000).refused("Not enough storage")
	ada.attach(ada.addItem(nil), make([]byte, 1000))
}

func TestSharedItemRoutesFollowTheGrant(t *testing.T) {
	s := start(t)
	o := s.signUp("owner").foundTeam()
	viewer, editor, manager := o.joinAt("viewer", canView), o.joinAt("editor", canEditHidden), o.joinAt("manager", canManage)
	outsiders := []*teammate{o.join("ungranted", store.RoleUser), o.addMember(s.signUp("revoked"), store.RoleOwner,
		isRevoked), o.addMember(s.signUp("accepted"), store.RoleOwner, isAccepted)}
	o.grant(o.collectionID, outsiders[1], canManage)
	o.grant(o.collectionID, outsiders[2], canManage)
	o.set(store.Columns{"LimitItemDeletion": true})

	item := o.addShared(o.collectionID)
	path, ids := ciphers+"/"+item, obj{"ids": []string{item}}
	file, pending := attachmentPath(item, o.owner.attach(item, []byte("file"))),
		attachmentPath(item, o.owner.beginAttachment(item, 4).text("attachmentId"))
	for _, step := range []struct {
		method, path string
		body         obj
		least        *teammate
		logs         []audit.Type
	}{
		{"GET", path, nil, viewer, nil},
		{"GET", file, nil, viewer, nil},
		{"PUT", path + "/partial", obj{"favorite": true}, viewer, nil},
		{"PUT", ciphers + "/move", ids, viewer, nil},
		{"PUT", ciphers + "/archive", ids, viewer, nil},
		{"GET", pending + "/renew", nil, editor, nil},
		{"PUT", path, o.login(nil), editor, []audit.Type{audit.ItemUpdated}},
		{"POST", attachmentPath(item, "v2"), obj{"key": enc("key"), "fileName": enc("file"), "fileSize": 1}, editor,
			[]audit.Type{audit.AttachmentCreated}},
		{"DELETE", file, nil, editor, []audit.Type{audit.AttachmentDeleted}},
		{"PUT", path + "/delete", nil, manager, []audit.Type{audit.ItemTrashed}},
		{"PUT", ciphers + "/restore", ids, manager, []audit.Type{audit.ItemRestored}},
		{"DELETE", ciphers, ids, manager, []audit.Type{audit.ItemDeleted}},
	} {
		for _, outsider := range outsiders {
			outsider.do(step.method, step.path, step.body).is(http.StatusNotFound)
		}
		for _, member := range []*teammate{viewer, editor, manager} {
			if member == step.least {
				break
			}
			member.do(step.method, step.path, step.body).refused("permission")
		}
		if allowed := func() { step.least.do(step.method, step.path, step.body).ok() }; step.logs == nil {
			allowed()
		} else {
			o.requireLogged(allowed, step.logs...)
		}
	}
	assert.Empty(t, viewer.syncedIDs())
}

func TestSharedAndPersonalItemsChangeTogetherOrNotAtAll(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	ada, readOnly := o.joinAt("ada", canEdit), o.addCollection()
	o.grant(readOnly, ada, canView)
	own, shared, fixed := ada.addItem(nil), o.addShared(o.collectionID), o.addShared(readOnly)
	ada.unchangedBy(func() {
		ada.delete(ciphers, obj{"ids": []string{own, shared, fixed}}).refused("permission")
		ada.put(ciphers+"/delete", obj{"ids": []string{own, shared, fixed}}).refused("permission")
		ada.delete(ciphers, obj{"ids": []string{own, shared, o.owner.addItem(nil)}}).is(http.StatusNotFound)
	})
	ada.delete(ciphers, obj{"ids": []string{own, shared}}).ok()
	assert.Equal(t, []any{fixed}, ada.syncedIDs())
}

func TestSharedItemsAreFiledByEachMemberAlone(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	ada, item := o.joinAt("ada", canView), o.addShared(o.collectionID)
	folder, path := ada.addFolder(), ciphers+"/"+item
	o.owner.unchangedBy(func() {
		ada.put(path+"/partial", obj{"favorite": true}).ok()
		ada.put(ciphers+"/move", obj{"ids": []string{item}, "folderId": folder}).ok()
		require.NotNil(t, ada.put(path+"/archive", nil).ok().at("archivedDate"))
	})
	ada.put(path+"/partial", obj{"folderId": o.owner.addFolder()}).refused("folder does not exist")
	o.owner.put(path, o.login(obj{"favorite": true})).ok()
	o.owner.put(path+"/admin", o.login(nil)).ok()
	o.owner.item(item).has(obj{"favorite": true, "folderId": nil, "archivedDate": nil})
	require.NotNil(t, ada.sync().has(obj{"ciphers.0.folderId": folder, "ciphers.0.favorite": true}).at("ciphers.0.archivedDate"))

	ada.delete(folders+"/"+folder, nil).ok()
	ada.put(path+"/unarchive", nil).ok().has(obj{"folderId": nil, "favorite": true, "archivedDate": nil})
	ada.put(path+"/partial", obj{"folderId": ada.addFolder()}).ok()
	ada.post(ciphers+"/purge", ada.proof(nil)).ok()
	ada.item(item).ok().has(obj{"folderId": nil})
}

func TestSharedTrashIsEmptiedAndAudited(t *testing.T) {
	s := start(t)
	o := s.signUp("owner").foundTeam()
	old, kept := o.addShared(o.collectionID), o.addShared(o.collectionID)
	o.owner.attach(old, []byte("file"))
	o.owner.put(ciphers+"/"+old+"/partial", obj{"favorite": true}).ok()
	o.owner.put(ciphers+"/"+old+"/delete", nil).ok()
	s.Advance(31 * 24 * time.Hour)
	o.requireLogged(func() { require.NoError(t, s.RunJobs(t.Context())) }, audit.ItemDeleted)
	assert.Equal(t, []any{kept}, o.owner.logIn().syncedIDs())
}

func TestSharingPoliciesKeepNewItemsOut(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	ada, card := o.joinAt("ada", canManage), obj{"type": 3}
	old, other := ada.addItem(nil), ada.foundTeam()

	o.enforce(access.PolicyRestrictedItemTypes, "")
	o.owner.post(ciphers, loginItem(card)).refused("type of item")
	ada.put(ciphers+"/"+old, loginItem(card)).refused("type of item")
	ada.post(ciphers+"/create", o.into(card, o.collectionID)).refused("type of item")
	ada.put(ciphers+"/"+old+"/share", o.into(card, o.collectionID)).refused("type of item")
	ada.post(ciphers+"/import", obj{"ciphers": []obj{loginItem(nil), loginItem(card)}}).refused("Item 2")
	o.owner.post(ciphers+"/import-organization?organizationId="+o.id, obj{"ciphers": []obj{o.login(card)}}).
		refused("type of item")
	ada.post(ciphers+"/create", other.into(card, other.collectionID)).ok()

	o.enforce(access.PolicyNoPersonalItems, "")
	ada.post(ciphers, loginItem(nil)).refused("personal vault")
	ada.post(ciphers+"/create", obj{"cipher": loginItem(nil)}).refused("personal vault")
	ada.post(ciphers+"/import", obj{"ciphers": []obj{loginItem(nil)}}).refused("personal vault")
	ada.put(ciphers+"/"+old, loginItem(nil)).ok()
	ada.put(ciphers+"/"+old+"/share", o.into(nil, o.collectionID)).ok()
	o.owner.addItem(nil)
	assert.ElementsMatch(t, []any{5.0, 15.0}, ada.sync().pluck("policies", "type"))
}

func TestSharedItemsStayOutOfRotationAndEmergencyAccess(t *testing.T) {
	s := start(t)
	o := s.signUp("owner").foundTeam()
	ada, contact := o.joinAt("ada", canManage), s.signUp("contact")
	own, shared, owned := ada.addItem(nil), o.addShared(o.collectionID), ada.foundTeam()
	file := ada.attach(shared, []byte("file"))
	stored := ada.item(shared).text("name")

	path := ada.entrust(contact, 0, 4)
	assert.Equal(t, []any{own}, contact.post(path+"/view", nil).ok().pluck("ciphers", "id"))
	contact.get(path + "/" + shared + "/attachment/" + file).is(http.StatusNotFound)
	ada.delete(path, nil).ok()

	rotation := ada.prepareRotation()
	rotation.send().refused("no others")
	rotation.items = rotation.items[:1] // personal items come first
	rotation.send().ok()
	ada.logIn().item(shared).has(obj{"name": stored, "attachments.0.id": file})

	owned.enforce(access.PolicyMasterPassword, `{"minLength":20}`)
	path = ada.entrust(contact, 1, 4)
	contact.get(path + "/policies").ok().has(obj{"data.0.data.minLength": 20})
	o.requireLogged(func() {
		contact.post(path+"/password", obj{"newMasterPasswordHash": ada.hash, "key": ada.wrapped}).ok()
	}, audit.MemberRemoved)
	assert.Equal(t, []any{own}, ada.logIn().syncedIDs())
	assert.Equal(t, []any{owned.id}, ada.sync().pluck("profile.organizations", "id"))
}
