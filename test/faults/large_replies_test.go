package faults_test

import (
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// download reads replies without keeping them.
func (a *account) download(path string, together int) {
	atOnce(together, func(int) {
		response := must(a.open(http.MethodGet, path, nil)) //nolint:bodyclose // closed below
		defer response.Body.Close()
		assert.Equal(a.t, http.StatusOK, response.StatusCode, path)
		must(io.Copy(io.Discard, response.Body))
	})
}

func TestOneAccountsListsTakeBoundedMemory(t *testing.T) {
	t.Parallel()
	underCap(t, 384, nil, func(p *process) {
		a := p.signUp()
		send := func(length int) obj {
			return obj{
				"type": 0, "key": secret, "name": secret, "text": obj{"text": filler(length)},
				"deletionDate": time.Now().Add(time.Hour),
			}
		}
		for range 8 {
			a.post("/api/sends", send(1e6)).ok()
		}
		small := "/api/sends/" + a.post("/api/sends", send(1)).ok().text("id")
		a.post("/api/sends", send(1e6)).is(http.StatusBadRequest).says("of text in all")
		a.put(small, send(1e6)).is(http.StatusBadRequest).says("of text in all")
		a.put(small, send(100)).ok()

		long := obj{"name": filler(9800)}
		first, second := a.organization(), a.organization()
		short := second.path + "/collections/" + a.post(second.path+"/collections", obj{"name": secret}).ok().text("id")
		first.importAll(obj{"collections": times(8<<20/len(filler(9800)), func(int) obj { return long })}).ok()
		second.importAll(obj{"collections": []obj{long}}).is(http.StatusBadRequest).says("of one owner")
		a.post(second.path+"/collections", long).is(http.StatusBadRequest).says("of one owner")
		a.put(short, long).is(http.StatusBadRequest).says("of one owner")
		a.put(short, obj{"name": secret}).ok()
		p.signUp().organization().importAll(obj{"collections": []obj{long}}).ok()

		a.download("/api/sends", 16)
		a.download("/api/collections", 16)
		a.download("/api/sync", 4)
	})
}

func TestStalledExportsOfEventsStopOnlyTheirAccount(t *testing.T) {
	t.Parallel()
	p := start(t)
	o := p.signUp().organization()
	p.exec(`WITH RECURSIVE seed(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM seed WHERE n < 20000)
		INSERT INTO "Event" ("Id", "OrganizationId", "Type", "Date", "ActorEmail", "Detail", "Address", "Reported")
		SELECT printf('00000000-0000-4000-8000-%012d', n), "Id", 1100, "RevisionDate", '', '', hex(zeroblob(500)), 0
		FROM seed, "Organization"`) // more than the connection's buffers take
	export := o.path + "/events/export"
	for range 2 {
		response := must(o.open(http.MethodGet, export, nil)) //nolint:bodyclose // the clean-up closes it
		t.Cleanup(func() { _ = response.Body.Close() })
		require.Equal(t, http.StatusOK, response.StatusCode)
	}
	overfill(t, 2, func() int { return o.get(export).status })
	other := p.signUp().organization()
	other.get(other.path + "/events/export").ok()
}

func TestARotationDoesNotGetRoundTheStorageLimit(t *testing.T) {
	t.Parallel()
	p := start(t, "FIDOVAULT_STORAGE_TOTAL=1MB")
	a := p.signUp()
	a.post(importPath, batch(secret, 3, 300_000)).ok()
	a.post(rotationPath, a.rotation(a.sync(), secret, filler(900_000))).is(http.StatusInsufficientStorage)

	p.kill()
	p.run("FIDOVAULT_STORAGE_TOTAL=1KB")
	a.post(itemsPath, item(nil)).is(http.StatusInsufficientStorage)
	a.post(rotationPath, a.rotation(a.sync(), secret, filler(300_100))).ok()
}
