package backup

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"filippo.io/age"
	"github.com/google/uuid"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
)

// filled returns an installation with three rows in every table, whatever tables there are.
func filled(t *testing.T, opts store.Options) Source {
	t.Helper()
	db := storetest.Open(t, opts)
	for n := range 3 {
		addRows(t, db, n+1)
	}
	return Source{DB: db, Key: seal.NewKey()}
}

func filledSQLite(t *testing.T) Source { return filled(t, store.Options{DataDir: t.TempDir()}) }

// addRows adds one row to each table. All ids in them are the same, which satisfies every foreign key.
func addRows(t *testing.T, db *store.DB, n int) {
	t.Helper()
	tables, err := db.Tables()
	require.NoError(t, err)
	values := map[store.Kind]any{
		"uuid": uuid.New(), "text": string(rune('0'+n)) + `é🔑"'?`,
		"int": n, "bool": n%2 == 0, "bytes": []byte{0, byte(n), 255},
		"time": time.Date(2030, 1, n, 3, 4, 5, 678901000, time.FixedZone("", 3600)),
	}
	require.NoError(t, db.Write(t.Context(), func(tx *gorm.DB) error {
		loader := db.NewLoader(tx)
		for _, table := range tables {
			row := table.NewRow()
			for i, column := range table.Columns {
				if n == 2 && slices.Contains([]string{"FolderId", "DeletedDate", "AuthenticatorType"}, column.Name) {
					continue
				}
				text, err := json.Marshal(values[column.Kind])
				require.NoError(t, errors.Join(err, json.Unmarshal(text, row[i])))
			}
			require.NoError(t, loader.Add(table, row))
		}
		return loader.Flush()
	}))
}

// dump reads every row through its model, as the server would.
func dump(t *testing.T, db *store.DB) (rows []string) {
	t.Helper()
	for _, model := range store.Models() {
		cursor, err := db.Read(t.Context()).Model(model).Rows()
		require.NoError(t, err)
		defer cursor.Close()
		for cursor.Next() {
			row := reflect.New(reflect.TypeOf(model).Elem())
			require.NoError(t, db.Read(t.Context()).ScanRows(cursor, row.Interface()))
			for _, field := range row.Elem().Fields() {
				if at := reflect.Indirect(field); at.IsValid() && at.Type() == reflect.TypeFor[time.Time]() {
					at.Set(reflect.ValueOf(at.Interface().(time.Time).UTC()))
				}
			}
			text, err := json.Marshal(row.Interface())
			require.NoError(t, err)
			rows = append(rows, row.Type().String()+string(text))
		}
		require.NoError(t, cursor.Err())
	}
	slices.Sort(rows)
	return rows
}

func dumpOf(t *testing.T, opts store.Options) []string {
	t.Helper()
	db, err := store.Open(t.Context(), opts)
	require.NoError(t, err)
	defer db.Close()
	return dump(t, db)
}

func written(t *testing.T, source Source) []byte {
	t.Helper()
	var out bytes.Buffer
	_, err := source.Write(t.Context(), &out)
	require.NoError(t, err)
	return out.Bytes()
}

func restore(ctx context.Context, target Target, backup []byte) error {
	reader, err := NewReader(bytes.NewReader(backup))
	if err == nil {
		_, err = target.Restore(ctx, reader)
	}
	return err
}

func verify(ctx context.Context, backup []byte, identities ...age.Identity) error {
	reader, err := NewReader(bytes.NewReader(backup), identities...)
	if err == nil {
		_, err = reader.Verify(ctx, nil)
	}
	return err
}

func emptyTarget(t *testing.T, opts store.Options) Target {
	opts.DataDir = t.TempDir()
	return Target{Database: opts}
}

type entry struct {
	name    string
	content []byte
}

func unpack(t *testing.T, backup []byte) (entries []entry) {
	t.Helper()
	plain, err := gzip.NewReader(bytes.NewReader(backup))
	require.NoError(t, err)
	for archive := tar.NewReader(plain); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return entries
		}
		require.NoError(t, err)
		content, err := io.ReadAll(archive)
		require.NoError(t, err)
		entries = append(entries, entry{header.Name, content})
	}
}

// repack changes a backup's entries. With resum, its checksums are right again afterwards.
func repack(t *testing.T, backup []byte, resum bool, change func([]entry) []entry) []byte {
	t.Helper()
	var out bytes.Buffer
	archive := newWriter(&out, nil)
	archive.progress.Header = new(Header)
	for _, e := range change(unpack(t, backup)) {
		if e.name == sumsEntry && resum {
			e.content = archive.sums.Bytes()
		}
		require.NoError(t, archive.addBytes(e.name, e.content))
	}
	require.NoError(t, errors.Join(archive.tar.Close(), archive.gzip.Close()))
	return out.Bytes()
}

func replacing(old, replacement string) func([]entry) []entry {
	return func(entries []entry) []entry {
		for i := range entries {
			entries[i].content = bytes.ReplaceAll(entries[i].content, []byte(old), []byte(replacement))
		}
		return entries
	}
}

type memoryFiles map[string][]byte

func (m memoryFiles) Each(_ context.Context, _ *gorm.DB, visit func(string, int64, io.Reader) error) error {
	for _, name := range slices.Sorted(maps.Keys(m)) {
		if err := visit(name, int64(len(m[name])), bytes.NewReader(m[name])); err != nil {
			return err
		}
	}
	return nil
}

func (m memoryFiles) Put(_ context.Context, name string, _ int64, content io.Reader) (err error) {
	m[name], err = io.ReadAll(content)
	return err
}

func (m memoryFiles) Delete(_ context.Context, name string) error {
	delete(m, name)
	return nil
}

func namesIn(t *testing.T, dir, pattern string) []string {
	t.Helper()
	names, err := fs.Glob(os.DirFS(filepath.Clean(dir)), pattern)
	require.NoError(t, err)
	return names
}
