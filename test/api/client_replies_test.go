package api_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/base/bus"
)

// expectIDs returns the ids in the next calls, which must all be of that kind.
func (l liveSocket) expectIDs(kind bus.Kind, count int) (ids []any) {
	l.t.Helper()
	for range count {
		ids = append(ids, dig(l.expect(kind), "Payload.Id"))
	}
	return ids
}

func TestARefusedImportNamesItsEntryAsClientsExpect(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	good, bad := obj{"name": enc("group")}, obj{"name": "plain"}
	for key, body := range map[string]obj{
		"Ciphers[1]":     {"ciphers": []obj{o.login(nil), o.login(obj{"notes": "plain"})}},
		"Folders[0]":     {"folders": []obj{bad}},
		"Collections[2]": {"collections": []obj{good, good, bad}},
	} {
		refusal := o.owner.post(ciphers+"/import-organization?organizationId="+o.id, body).refused("Nothing was imported")
		assert.Equal(t, obj{key: []any{refusal.text("message")}}, refusal.object("validationErrors"))
	}
	for _, body := range []any{obj{"folderRelationships": []obj{filed(0, 0)}}, []byte("{")} {
		assert.Contains(t, string(o.owner.post(importPath, body).refused("").body), `"validationErrors":null`)
	}
}

func TestDeletingAFewItemsCausesNoFullSync(t *testing.T) {
	s := start(t)
	o := s.signUp("owner").foundTeam()
	owner, ada := o.owner, o.joinAt("ada", canView)
	owner.post(importPath, obj{"ciphers": slices.Repeat([]obj{loginItem(nil)}, 20)}).ok()
	personal := owner.syncedIDs()
	shared := o.addShared(o.collectionID)
	few, many := append([]any{shared}, personal[:9]...), personal[9:]
	owners, adas := s.listenAt(owner.hubPath()), s.listenAt(ada.hubPath())

	owner.put(ciphers+"/delete", obj{"ids": few}).ok()
	assert.ElementsMatch(t, few, owners.expectIDs(bus.ItemUpdated, len(few)))
	owner.delete(ciphers, obj{"ids": few}).ok()
	assert.ElementsMatch(t, few, owners.expectIDs(2, len(few)))
	assert.Equal(t, []any{shared}, adas.expectIDs(bus.ItemUpdated, 1))
	assert.Equal(t, []any{shared}, adas.expectIDs(2, 1))
	for member, socket := range map[*teammate]liveSocket{owner: owners, ada: adas} {
		member.addFolder()
		socket.expect(bus.FolderCreated) // so nothing else came before it
	}

	owner.delete(ciphers, obj{"ids": many}).ok()
	owners.expect(bus.VaultChanged)
}

var organizationItemModel = model(members{
	"id organizationId": anID, "type": between(1, 8), "reprompt": between(0, 1), "name": aString,
	"organizationUseTotp": aBool, "creationDate revisionDate": aDate, "deletedDate": maybe(aDate),
	"collectionIds": listOf(anID), "passwordHistory": listOf(model(members{"password": aString, "lastUsedDate": aDate})),
})

func TestAnOrganizationsListingHasNothingOfOneUser(t *testing.T) {
	o := start(t).signUp("owner").foundTeam()
	all := ciphers + "/organization-details?organizationId=" + o.id
	id := o.addShared(o.collectionID)
	listed := o.owner.get(all).ok().has(obj{
		"data.0.collectionIds": []any{o.collectionID}, "data.0.passwordHistory": []any{}, "data.0.object": "cipherMiniDetails",
	})
	assert.ElementsMatch(t, strings.Fields(`id organizationId collectionIds organizationUseTotp type name login reprompt
		creationDate revisionDate deletedDate attachments sshKey passwordHistory object`),
		slices.Collect(maps.Keys(listed.object("data.0"))))

	sshKey := everyItemType()[4]
	o.owner.put(ciphers+"/"+id, with(sshKey, obj{"organizationId": o.id})).ok()
	listed = o.owner.get(all).ok().
		has(obj{"data.0.sshKey": sshKey["sshKey"], "data.0.passwordHistory": sshKey["passwordHistory"]})
	for _, name := range []string{`"sshKey"`, `"passwordHistory"`} {
		assert.Equal(t, 1, strings.Count(string(listed.body), name), name)
	}
	o.owner.get(ciphers + "/organization-details/assigned?organizationId=" + o.id).ok().fits(pageOf(itemModel))
}

func TestErrorsOutsideAnImportRepeatTheirMessageAsAValidationError(t *testing.T) {
	refusal := start(t).signUp("ada").post("/api/folders", obj{"name": "plain"}).refused("")
	assert.Equal(t, obj{"": []any{refusal.text("message")}}, refusal.object("validationErrors"))
}
