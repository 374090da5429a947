package faults_test

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
	migrations "github.com/fidovault/fidovault/sql"
)

// 1,000 items of this length are more than SQLite keeps in memory, so it must write them before the commit.
const spillingItems, spillingLength = 1000, 4000

func TestKillDuringConcurrentWrites(t *testing.T) {
	t.Parallel()
	p := start(t)
	writers := times(8, func(int) *writer { return newWriter(p.signUp()) })
	for _, after := range []int64{1, 10, 25, 50, 100} {
		for _, last := range writeUntilFault(writers, 2000, func(total int64) {
			if total == after {
				p.kill()
			}
		}) {
			last.is(0)
		}
		p.run()
		for _, w := range writers {
			w.check()
			w.refresh().ok()
		}
	}
	p.requireSoundDatabase()
}

// killWhenStalled waits for a trigger to hold the transaction, and makes sure that part of that is on disk.
func (p *process) killWhenStalled() {
	p.t.Helper()
	require.Equal(p.t, stalled, p.nextLine())
	require.Greater(p.t, must(os.Stat(p.database()+"-wal")).Size(), int64(1<<20))
	p.kill()
}

// interrupt kills the server when a request has come as far as an event in the database, and starts it again.
// The account must then be as it was, with the same session.
func (p *process) interrupt(a *account, event string, request func() reply) {
	p.t.Helper()
	before := a.get("/api/sync").ok()
	p.stop()
	p.exec(`CREATE TRIGGER "Stall" ` + event + ` BEGIN SELECT stall(); END`)
	p.run(stallVariable + "=1")
	answer := make(chan reply, 1)
	go func() { answer <- request() }()
	p.killWhenStalled()
	(<-answer).is(0)

	p.run()
	require.True(p.t, bytes.Equal(before.body, a.get("/api/sync").ok().body), "the vault has changed")
	a.refresh().ok()
	p.requireSoundDatabase()
}

func TestKillDuringAnImport(t *testing.T) {
	t.Parallel()
	p := start(t)
	a := p.signUp()
	a.addItem()
	body := batch(secret, spillingItems, spillingLength)
	body["ciphers"] = append(body["ciphers"].([]obj), item(obj{"favorite": true}))
	p.interrupt(a, `AFTER INSERT ON "Cipher" WHEN NEW."Favorite"`, func() reply { return a.post(importPath, body) })

	a.post(importPath, body).ok()
	require.Equal(t, spillingItems+2, len(a.sync().Ciphers))
}

func TestKillDuringAKeyRotation(t *testing.T) {
	t.Parallel()
	p := start(t)
	a, rotated := p.signUp(), filler(0)
	a.post(importPath, batch(secret, spillingItems, spillingLength)).ok()
	body := a.rotation(a.sync(), rotated, filler(spillingLength))
	// The stamp changes last, when all items and keys are replaced and all sessions deleted.
	p.interrupt(a, `AFTER UPDATE OF "SecurityStamp" ON "User"`, func() reply { return a.post(rotationPath, body) })

	a.post(rotationPath, body).ok()
	p.kill()
	p.run()
	a.get("/api/sync").is(http.StatusUnauthorized)
	after := a.logIn().sync()
	require.Equal(t, []any{rotated, rotated, spillingItems},
		[]any{after.Profile.Key, after.Profile.PrivateKey, len(after.Ciphers)})
	for _, entry := range append(after.Ciphers, after.Folders...) {
		require.Equal(t, rotated, entry.Name)
	}
}

func TestKillDuringAnUpload(t *testing.T) {
	t.Parallel()
	p := start(t)
	a, stored, cut := p.signUp(), randomBytes(1000), randomBytes(heldLength/2)
	path := a.reserveFile(len(cut))
	a.holdUpload(path, cut[:len(cut)/2])
	require.Eventually(t, func() bool {
		drafts := must(filepath.Glob(filepath.Join(p.dir, "files", "drafts", "*")))
		return len(drafts) == 1 && must(os.Stat(drafts[0])).Size() > 0
	}, patience, time.Millisecond)
	a.upload(a.reserveFile(len(stored)), stored).ok()
	p.kill()

	p.run()
	require.True(t, sameFiles(a.files(), stored), "only the acknowledged file is there")
	a.upload(path, cut).ok()
	require.True(t, sameFiles(a.files(), stored, cut), "the upload can be repeated")
}

func TestKillDuringAMigration(t *testing.T) {
	t.Parallel()
	p := start(t)
	w, file := newWriter(p.signUp()), randomBytes(1000)
	w.write(100).ok()
	other := p.signUp()
	other.upload(other.reserveFile(len(file)), file).ok()
	before := w.get("/api/sync").ok()
	p.stop()

	p.goBackTo(must(store.LatestVersion(migrations.Migrations)) - 1)
	// A migration records its version last. The ballast pushes what it has done out of SQLite's memory.
	p.exec(`CREATE TABLE "Ballast" ("Bytes" BLOB);
		CREATE TRIGGER "Stall" AFTER INSERT ON ` + store.VersionTable + ` BEGIN
			INSERT INTO "Ballast" VALUES (randomblob(4000000)); SELECT stall();
		END`)
	p.launch(stallVariable + "=1")
	p.killWhenStalled()

	p.run()
	require.Equal(t, []string{"1"}, p.query(`SELECT COUNT(*) FROM "Ballast"`))
	require.JSONEq(t, string(before.body), string(w.get("/api/sync").ok().body))
	require.True(t, sameFiles(other.files(), file))
	w.refresh().ok()
	w.logIn()
	w.write(100).ok()
	p.requireSoundDatabase()
}

// goBackTo replaces the database with one of an earlier schema that has the same rows.
func (p *process) goBackTo(schema int64) {
	p.t.Helper()
	newer := filepath.Join(p.dir, "newer.db")
	require.NoError(p.t, os.Rename(p.database(), newer))
	db := must(store.OpenAsIs(p.t.Context(), store.Options{DataDir: p.dir}))
	require.NoError(p.t, db.MigrateTo(p.t.Context(), migrations.Migrations, schema))
	require.NoError(p.t, db.Close())

	script := fmt.Sprintf(`ATTACH '%s' AS newer;`, newer)
	for _, table := range p.query(`SELECT name FROM sqlite_master WHERE type = 'table' AND name GLOB '[A-Z]*'`) {
		columns := p.query(`SELECT group_concat('"' || name || '"') FROM pragma_table_info('` + table + `')`)[0]
		script += fmt.Sprintf(`INSERT INTO main.%q (%s) SELECT %[2]s FROM newer.%[1]q;`, table, columns)
	}
	p.exec(script)
}
