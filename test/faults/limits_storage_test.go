package faults_test

import (
	"net/http"
	"slices"
	"testing"
)

// seedOwn adds n rows that belong to the only account. columns and values are those besides the two ids.
func (p *process) seedOwn(n int, table, columns, values string) {
	p.t.Helper()
	p.exec(`WITH RECURSIVE seed(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM seed WHERE n < ?)
		INSERT INTO "`+table+`" ("Id", "UserId", "RevisionDate", `+columns+`)
		SELECT printf('00000000-0000-4000-8000-%012d', n), "Id", "RevisionDate", `+values+` FROM seed, "User"`, n)
}

const seededID = "00000000-0000-4000-8000-000000000001"

func TestAVaultAboveItsCeilingOpensAndShrinks(t *testing.T) {
	t.Parallel()
	p := start(t)
	a := p.signUp()
	p.seedOwn(200_001, "Cipher", `"Type", "Favorite", "CreationDate", "Data"`, `2, 0, "RevisionDate", '{"name":""}'`)
	a.post(itemsPath, item(nil)).is(http.StatusBadRequest).says("200000 items")
	a.post(importPath, batch(secret, 1, 0)).is(http.StatusBadRequest).says("200000 items")
	a.put(itemsPath+"/"+seededID, item(nil)).ok()
	a.do(http.MethodDelete, itemsPath, obj{"ids": []string{seededID, seededID[:35] + "2"}}).ok()
	a.addItem()
	a.post(itemsPath, item(nil)).is(http.StatusBadRequest).says("200000 items")
}

func TestLimitsOfStorage(t *testing.T) {
	tryLimits(t, []limit{
		{name: "folders", most: 20_000, says: "20000 folders", prepare: func(p *process, a *account) attempt {
			p.seedOwn(19_999, "Folder", `"Name"`, `''`)
			return after(19_999, upTo(func(int) reply { return a.post("/api/folders", obj{"name": secret}) }))
		}},
		{name: "values in a request", most: 65_536, says: "too many values", prepare: func(_ *process, a *account) attempt {
			return func(n int) reply { return a.post("/api/folders", obj{"name": secret, "future": make([]int, n-2)}) }
		}},
		{name: "items on the server", most: 3, status: http.StatusInsufficientStorage, says: "storage limit",
			env: []string{"FIDOVAULT_STORAGE_TOTAL=1MB"}, prepare: func(p *process, _ *account) attempt {
				return upTo(func(int) reply { return p.signUp().post(itemsPath, item(obj{"notes": filler(300_000)})) })
			}},
		{name: "files on the server", most: 3, status: http.StatusInsufficientStorage, says: "storage limit",
			env: []string{"FIDOVAULT_STORAGE_TOTAL=1MB"}, prepare: func(_ *process, a *account) attempt {
				id := a.addItem()
				return upTo(func(int) reply { return a.announceFile(id, 300_000) })
			}},
		{name: "files of one owner's organizations", most: 5, says: "organizations of one owner",
			env: []string{"FIDOVAULT_STORAGE_QUOTA=1KB"}, prepare: func(_ *process, a *account) attempt {
				items := times(6, func(int) string {
					o := a.organization()
					known := ids(a.sync().Collections)
					added := slices.DeleteFunc(o.collections(1), func(id string) bool { return slices.Contains(known, id) })
					shared := obj{"cipher": item(obj{"organizationId": o.id}), "collectionIds": added}
					return a.post(itemsPath+"/create", shared).ok().text("id")
				})
				return upTo(func(i int) reply { return a.announceFile(items[i], 1024) })
			}},
	})
}
