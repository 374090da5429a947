package backup

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
	migrations "github.com/fidovault/fidovault/sql"
)

func TestEveryTableAndFileSurvivesTheWayThereAndBack(t *testing.T) {
	source := filledSQLite(t)
	source.Files = memoryFiles{"attachments/a/b": bytes.Repeat([]byte{0, 1, 2}, 100_000), "empty": {}}
	// Enough for several statements, and for several parts of one table.
	owner, err := store.Optional[store.User](source.DB.Read(t.Context()).Limit(1))
	require.NoError(t, err)
	folders := make([]store.Folder, 600)
	for i := range folders {
		folders[i] = store.Folder{ID: uuid.New(), UserID: owner.ID, RevisionDate: source.DB.Now()}
	}
	folders[0].Name = strings.Repeat("x", partBytes)
	require.NoError(t, source.DB.Write(t.Context(), func(tx *gorm.DB) error { return store.Insert(tx, folders) }))
	expected, backup := dump(t, source.DB), written(t, source)

	storetest.Each(t, func(t *testing.T, opts store.Options) {
		there, back := emptyTarget(t, opts), emptyTarget(t, store.Options{})
		there.Files, back.Files = memoryFiles{}, memoryFiles{}
		require.NoError(t, restore(t.Context(), there, backup))
		db := storetest.Open(t, there.Database)
		require.True(t, slices.Equal(expected, dump(t, db)))

		key, err := seal.ReadKey(there.Database.DataDir)
		require.NoError(t, err)
		require.Equal(t, source.Key, key)
		require.NoError(t, restore(t.Context(), back, written(t, Source{DB: db, Key: key, Files: there.Files})))
		assert.True(t, slices.Equal(expected, dumpOf(t, back.Database)))
		assert.Equal(t, source.Files, back.Files)

		next := &store.Fido2Challenge{ChallengeHash: []byte{9}, CreationDate: db.Now(), TimeOutDate: db.Now()}
		require.NoError(t, db.Write(t.Context(), func(tx *gorm.DB) error { return tx.Create(next).Error }))
		assert.EqualValues(t, 4, next.ID, "an identity column counts on")
	})
}

func TestABackupIsOfOneMoment(t *testing.T) {
	storetest.Each(t, func(t *testing.T, opts store.Options) {
		source := filled(t, opts)
		before := dump(t, source.DB)
		source.Watch = func(progress Progress) {
			if progress.Rows == 1 {
				addRows(t, source.DB, 4)
			}
		}
		target := emptyTarget(t, store.Options{})
		require.NoError(t, restore(t.Context(), target, written(t, source)))
		assert.Equal(t, before, dumpOf(t, target.Database))
		assert.Greater(t, len(dump(t, source.DB)), len(before))
	})
}

func TestADamagedBackupChangesNothing(t *testing.T) {
	source := filledSQLite(t)
	source.Files = memoryFiles{"one": []byte("first file"), "two": []byte("second file")}
	backup := written(t, source)
	without := func(prefix string) func([]entry) []entry {
		return func(entries []entry) []entry {
			return slices.DeleteFunc(entries, func(e entry) bool { return strings.HasPrefix(e.name, prefix) })
		}
	}
	storetest.Each(t, func(t *testing.T, opts store.Options) {
		target, files := emptyTarget(t, opts), memoryFiles{}
		target.Files = files
		key, err := seal.InitKey(target.Database.DataDir, seal.NewKey())
		require.NoError(t, err)
		db := storetest.Open(t, target.Database)
		_, err = db.InitSetting(t.Context(), "SigningKey", "its own")
		require.NoError(t, err)
		before := dump(t, db)
		target.IgnoreConnections = true

		for name, broken := range map[string][]byte{
			"the last byte is missing": backup[:len(backup)-1],
			"something is appended":    append(slices.Clone(backup), "more than a header"...),
			"a value is changed":       repack(t, backup, false, replacing("678901", "678902")),
			"a file is changed":        repack(t, backup, false, replacing("second", "s3cond")),
			"a file is missing":        repack(t, backup, false, without("files/one")),
			"the sums are missing":     repack(t, backup, false, without(sumsEntry)),
			"a table is missing":       repack(t, backup, true, without("tables/Token")),
			"a column is not a name":   repack(t, backup, true, replacing(`"Email"`, `"Email\") --"`)),
			"a file leaves its folder": repack(t, backup, true, func(entries []entry) []entry {
				return slices.Insert(entries, len(entries)-1, entry{"files/../server.key", nil})
			}),
		} {
			require.ErrorIs(t, restore(t.Context(), target, broken), ErrDamaged, name)
			assert.Equal(t, before, dump(t, db), name)
			assert.Empty(t, files, name)
		}
		kept, err := seal.ReadKey(target.Database.DataDir)
		require.NoError(t, err)
		assert.Equal(t, key, kept)
	})
}

func TestAnInstallationInUseIsRefused(t *testing.T) {
	backup := written(t, filledSQLite(t))
	storetest.Each(t, func(t *testing.T, opts store.Options) {
		target := emptyTarget(t, opts)
		db := storetest.Open(t, target.Database)
		require.ErrorIs(t, restore(t.Context(), target, backup), ErrInUse)

		addRows(t, db, 7)
		before := dump(t, db)
		target.IgnoreConnections = true
		require.ErrorIs(t, restore(t.Context(), target, backup), ErrNotEmpty)
		assert.Equal(t, before, dump(t, db))
		assert.Empty(t, namesIn(t, target.Database.DataDir, "server.key*"))
	})
}

func TestTheServerKeyIsNeverLost(t *testing.T) {
	source := filledSQLite(t)
	backup, other := written(t, source), seal.NewKey()

	t.Run("another in the settings is refused", func(t *testing.T) {
		target := emptyTarget(t, store.Options{})
		target.Key = &other
		require.ErrorIs(t, restore(t.Context(), target, backup), ErrOtherKey)
		target.Key = &source.Key
		require.NoError(t, restore(t.Context(), target, backup))
		assert.Empty(t, namesIn(t, target.Database.DataDir, "server.key*"), "a key that is kept elsewhere stays there")
	})
	t.Run("another in the data folder is set aside", func(t *testing.T) {
		target := emptyTarget(t, store.Options{})
		dir := target.Database.DataDir
		_, err := seal.InitKey(dir, other)
		require.NoError(t, err)
		require.NoError(t, restore(t.Context(), target, backup))
		aside := namesIn(t, dir, "server.key.replaced-*")
		require.Len(t, aside, 1)
		text, err := os.ReadFile(filepath.Join(dir, aside[0]))
		require.NoError(t, err)
		assert.Equal(t, other.Encode()+"\n", string(text))
	})
}

func TestFilesAreNotDroppedForWantOfAPlace(t *testing.T) {
	source := filledSQLite(t)
	source.Files = memoryFiles{"one": {1}}
	target := emptyTarget(t, store.Options{})
	require.ErrorContains(t, restore(t.Context(), target, written(t, source)), "no place for them")
	assert.Empty(t, dumpOf(t, target.Database))
}

// A history is made up in which the backup's release called Folder.Name "Title", and a later one renamed it.
func TestABackupOfAnEarlierSchemaIsMigrated(t *testing.T) {
	source := filledSQLite(t)
	latest, err := store.LatestVersion(migrations.Migrations)
	require.NoError(t, err)
	history := fstest.MapFS{
		fmt.Sprintf("sqlite/%05d_then.sql", latest+1): {Data: []byte("-- +goose Up\nALTER TABLE Folder RENAME Name TO Title;")},
		fmt.Sprintf("sqlite/%05d_now.sql", latest+2): {Data: []byte(
			"-- +goose Up\nALTER TABLE Folder RENAME Title TO Name;\nUPDATE Folder SET Name = 'migrated';")},
	}
	released, err := fs.Glob(migrations.Migrations, "sqlite/*")
	require.NoError(t, err)
	for _, name := range released {
		text, err := migrations.Migrations.ReadFile(name)
		require.NoError(t, err)
		history[name] = &fstest.MapFile{Data: text}
	}
	backup := written(t, source)
	rename := func(tx *gorm.DB) error { return tx.Exec(`UPDATE Folder SET Name = 'migrated'`).Error }
	require.NoError(t, source.DB.Write(t.Context(), rename))

	storetest.Each(t, func(t *testing.T, opts store.Options) {
		reader, err := NewReader(bytes.NewReader(backup))
		require.NoError(t, err)
		reader.Header.Schema++
		isFolder := func(table Table) bool { return table.Name == "Folder" }
		folder := reader.Header.Tables[slices.IndexFunc(reader.Header.Tables, isFolder)]
		folder.Columns[slices.Index(folder.Columns, store.Column{Name: "Name", Kind: "text"})].Name = "Title"

		target := emptyTarget(t, opts)
		_, err = target.restore(t.Context(), reader, history)
		require.NoError(t, err)
		assert.Equal(t, dump(t, source.DB), dumpOf(t, target.Database))
		assert.Empty(t, namesIn(t, target.Database.DataDir, "restore-*"))
	})
}

func TestWhatIsNoBackupOfOursIsNamed(t *testing.T) {
	backup := written(t, filledSQLite(t))
	var text bytes.Buffer
	compressed := gzip.NewWriter(&text)
	_, err := compressed.Write(bytes.Repeat([]byte("-- an SQL dump\n"), 100))
	require.NoError(t, errors.Join(err, compressed.Close()))

	for message, files := range map[string][][]byte{
		"it is empty": {nil},
		"not a fidovault backup": {
			[]byte("SQLite format 3\x00"), text.Bytes(), repack(t, backup, true, func(e []entry) []entry { return e[1:] }),
		},
		"upgrade fidovault": {
			repack(t, backup, true, replacing(`"format": 1`, `"format": 2`)),
			repack(t, backup, true, replacing(`"schema": `, `"schema": 9999`)),
		},
	} {
		for _, file := range files {
			assert.ErrorContains(t, verify(t.Context(), file), message)
		}
	}
}
