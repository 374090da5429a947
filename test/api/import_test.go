package api_test

import (
	"net/http"
	"slices"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const importPath = ciphers + "/import"

func filed(item, folder int) obj { return obj{"key": item, "value": folder} }

func TestImportFilesItemsIntoFolders(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	existing, bobsFolder, bobsItem := ada.addFolder(), bob.addFolder(), bob.addItem(nil)
	names := []string{enc("in the old folder"), enc("in the new folder"), enc("in none")}

	// The ids in an export are those of another vault.
	bob.unchangedBy(func() {
		ada.post(importPath, obj{
			"folders": []obj{{"id": existing, "name": enc("old")}, {"id": bobsFolder, "name": enc("new")}},
			"ciphers": []obj{
				loginItem(obj{"name": names[0]}), loginItem(obj{"name": names[1]}),
				loginItem(obj{"name": names[2], "id": bobsItem, "folderId": bobsFolder}),
			},
			"folderRelationships": []obj{filed(0, 0), filed(1, 1)},
		}).ok()
	})

	synced := ada.sync()
	created := slices.DeleteFunc(synced.pluck("folders", "id"), func(id any) bool { return id == existing })
	require.Len(t, created, 1)
	assert.NotEqual(t, bobsFolder, created[0])
	folderOf := map[any]any{}
	for _, item := range synced.list("ciphers") {
		folderOf[dig(item, "name")] = dig(item, "folderId")
	}
	assert.Equal(t, map[any]any{names[0]: existing, names[1]: created[0], names[2]: nil}, folderOf)
}

func TestABadImportAddsNothingAndSaysWhere(t *testing.T) {
	ada := start(t).signUp("ada")
	good := obj{"folders": []obj{{"name": enc("folder")}}, "ciphers": []obj{loginItem(nil), loginItem(nil)}}
	ada.unchangedBy(func() {
		ada.post(importPath, with(good, obj{"ciphers": []obj{loginItem(nil), loginItem(obj{"notes": "plain"})}})).
			refused("Item 2").refused("notes")
		ada.post(importPath, with(good, obj{"ciphers": []any{loginItem(nil), nil}})).refused("Item 2")
		ada.post(importPath, with(good, obj{"folders": []obj{{"name": "plain"}}})).refused("Folder 1")
		for _, outside := range []obj{filed(2, 0), filed(0, 1), filed(-1, 0)} {
			ada.post(importPath, with(good, obj{"folderRelationships": []obj{outside}})).refused("relationship 1")
		}
	})
}

func TestAnImportThatFailsMidwayIsUndone(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	// Items are stored after folders. SQL Server would refuse to drop their table, because other tables refer to it.
	require.NoError(t, s.exec(`ALTER TABLE "Cipher" DROP COLUMN "CreationDate"`))
	ada.post(importPath, obj{"folders": []obj{{"name": enc("folder")}}, "ciphers": []obj{loginItem(nil)}}).
		is(http.StatusInternalServerError)
	assert.Contains(t, s.Logs(), "CreationDate")
	ada.get(folders).has(obj{"data": []any{}})
}

// More than any database takes as the parameters of one statement, and more than the usual body limit.
func TestALargeImportAndBulkChange(t *testing.T) {
	ada := start(t).signUp("ada")
	const count = 4_000
	ada.post(importPath, obj{"ciphers": slices.Repeat([]obj{loginItem(nil)}, count)}).ok()
	ids := ada.sync().pluck("ciphers", "id")
	require.Len(t, ids, count)

	ada.delete(ciphers, obj{"ids": append(slices.Clone(ids), uuid.Max)}).is(http.StatusNotFound)
	ada.delete(ciphers, obj{"ids": ids[1:]}).ok()
	assert.Equal(t, ids[:1], ada.sync().pluck("ciphers", "id"))
}
