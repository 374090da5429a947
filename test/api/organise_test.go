package api_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
)

const folders = "/api/folders"

func TestFolders(t *testing.T) {
	ada := start(t).signUp("ada")
	id, name := ada.addFolder(), enc("renamed")
	item := ada.addItem(obj{"folderId": id})
	ada.put(folders+"/"+id, obj{"name": name}).ok()
	ada.put(folders+"/"+id, obj{"name": "plain"}).refused("name")
	ada.post(folders, obj{"name": withoutMAC()}).refused("MAC")
	ada.get(folders + "/" + id).ok().has(obj{"name": name, "object": "folder"})
	ada.get(folders).has(obj{"data.0.name": name, "data.1": nil})
	ada.sync().has(obj{"folders.0.id": id, "ciphers.0.folderId": id})

	ada.delete(folders+"/"+id, nil).ok()
	ada.get(folders + "/" + id).is(http.StatusNotFound)
	ada.item(item).ok().has(obj{"folderId": nil, "deletedDate": nil})
	ada.put(ciphers+"/"+item, loginItem(obj{"folderId": id})).refused("folder")
}

func TestSettingAnItemsFolderLeavesItsContent(t *testing.T) {
	ada := start(t).signUp("ada")
	item, folder := loginItem(nil), ada.addFolder()
	created := ada.post(ciphers, item).ok()
	id := created.text("id")

	ada.put(ciphers+"/"+id+"/partial", obj{"favorite": true, "folderId": folder}).ok()
	ada.item(id).has(item).has(obj{"favorite": true, "folderId": folder})
	ada.put(ciphers+"/move", obj{"ids": []string{id}, "folderId": nil}).ok()
	ada.item(id).has(item).has(obj{"favorite": true, "folderId": nil})

	// Clients keep their own revision after a move, so it must still be good for an edit.
	ada.put(ciphers+"/"+id, editOf(created.text("revisionDate"))).ok()
}

func TestTrashAndArchive(t *testing.T) {
	ada := start(t).signUp("ada")
	for _, state := range []struct{ enter, leave, date string }{{"/delete", "/restore", "deletedDate"},
		{"/archive", "/unarchive", "archivedDate"}} {
		item := loginItem(obj{"folderId": ada.addFolder()})
		id, other, bystander := ada.addItem(item), ada.addItem(nil), ada.addItem(nil)

		ada.put(ciphers+"/"+id+state.enter, nil).ok()
		since := ada.item(id).has(item).text(state.date)
		assert.Contains(t, ada.sync().pluck("ciphers", state.date), since)
		ada.put(ciphers+"/"+id+state.leave, nil).ok().has(item).has(obj{state.date: nil})

		both := obj{"ids": []string{id, other, id}}
		ada.put(ciphers+state.enter, both).ok()
		assert.NotNil(t, ada.item(other).at(state.date))
		ada.item(bystander).has(obj{state.date: nil})
		assert.Equal(t, []any{nil, nil}, ada.put(ciphers+state.leave, both).ok().pluck("data", state.date))
	}
}

func TestAnEditKeepsAnItemInTheTrashAndCanArchiveIt(t *testing.T) {
	ada := start(t).signUp("ada")
	id := ada.addItem(nil)
	ada.put(ciphers+"/"+id+"/delete", nil).ok()
	trashed := ada.item(id).text("deletedDate")
	ada.put(ciphers+"/"+id, loginItem(obj{"archivedDate": someDate})).ok()
	ada.item(id).has(obj{"deletedDate": trashed, "archivedDate": someDate})
}

func TestDeletingForGood(t *testing.T) {
	ada := start(t).signUp("ada")
	kept := ada.addItem(nil)
	ada.delete(ciphers+"/"+ada.addItem(nil), nil).ok()
	ada.post(ciphers+"/"+ada.addItem(nil)+"/delete", nil).ok()
	ada.delete(ciphers, obj{"ids": []string{ada.addItem(nil), ada.addItem(nil)}}).ok()
	ada.post(ciphers+"/delete", obj{"ids": []string{ada.addItem(nil)}}).ok()

	// A request that names nothing must not be read as naming everything.
	ada.delete(ciphers, obj{"ids": []string{}}).ok()
	ada.delete(ciphers, obj{}).refused("ids")
	ada.delete(ciphers, nil).refused("")
	assert.Equal(t, []any{kept}, ada.sync().pluck("ciphers", "id"))
}

func TestBulkChangesApplyWholeOrNotAtAll(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	folder, bobsFolder, bobsItem := ada.addFolder(), bob.addFolder(), bob.addItem(nil)
	plain, putAway := ada.addItem(nil), ada.addItem(obj{"archivedDate": someDate, "folderId": folder})
	ada.put(ciphers+"/"+putAway+"/delete", nil).ok()

	bob.unchangedBy(func() {
		ada.unchangedBy(func() {
			for _, route := range []string{"PUT /delete", "PUT /restore", "PUT /archive", "PUT /unarchive", "PUT /move",
				"POST /delete", "DELETE "} {
				method, path, _ := strings.Cut(route, " ")
				for _, foreign := range []string{bobsItem, uuid.NewString()} {
					ada.do(method, ciphers+path, obj{"ids": []string{plain, foreign, putAway}, "folderId": folder}).
						is(http.StatusNotFound)
				}
				ada.do(method, ciphers+path, obj{"ids": []string{plain, "nonsense"}}).refused("")
			}
			ada.put(ciphers+"/move", obj{"ids": []string{plain}, "folderId": bobsFolder}).refused("folder")
			ada.put(ciphers+"/"+plain+"/partial", obj{"favorite": true, "folderId": bobsFolder}).refused("folder")
			ada.delete(folders, obj{"ids": []string{folder, bobsFolder}}).is(http.StatusNotFound)
		})
	})
}

func TestPurgeEmptiesOneVault(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	for _, u := range []*user{ada, bob} {
		u.addItem(obj{"folderId": u.addFolder()})
		u.put(ciphers+"/"+u.addItem(nil)+"/delete", nil).ok()
	}
	ada.unchangedBy(func() {
		ada.post(ciphers+"/purge?organizationId="+uuid.NewString(), ada.proof(nil)).is(http.StatusNotFound)
	})
	bob.unchangedBy(func() { ada.post(ciphers+"/purge", ada.proof(nil)).ok() })
	ada.sync().has(obj{"ciphers": []any{}, "folders": []any{}})
}
