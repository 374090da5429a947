package vaultwarden

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"github.com/libtnb/sqlite"
	"gorm.io/gorm"
)

const (
	sqliteFile = "db.sqlite3"
	walFile    = sqliteFile + "-wal"
)

// withSQLite reads the database without writing beside it, which even a read-only connection would.
func withSQLite(dir string, read func(gorm.Dialector) error) error {
	if _, err := os.Stat(filepath.Join(dir, sqliteFile)); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s holds no %s. If Vaultwarden ran on PostgreSQL, name its database with --from-database",
			dir, sqliteFile)
	} else if err != nil {
		return err
	}
	before := stateOf(dir)
	readFrom, mode := dir, "?immutable=1"
	// The newest writes may be in the log alone, and SQLite must write to read that.
	if wal, err := os.Stat(filepath.Join(dir, walFile)); err == nil && wal.Size() > 0 {
		if readFrom, err = os.MkdirTemp("", "fidovault-import-"); err != nil {
			return fmt.Errorf("create a folder in TMPDIR for a copy of the database: %w", err)
		}
		defer os.RemoveAll(readFrom)
		if err := errors.Join(copyFile(dir, readFrom, sqliteFile), copyFile(dir, readFrom, walFile)); err != nil {
			return fmt.Errorf("copy the database to TMPDIR: %w", err)
		}
		mode = ""
	}
	path, err := filepath.Abs(filepath.Join(readFrom, sqliteFile))
	if err != nil {
		return err
	}
	err = read(sqlite.Open("file:" + (&url.URL{Path: filepath.ToSlash(path)}).EscapedPath() + mode))
	if stateOf(dir) != before {
		return errors.New("the database changed while it was read: stop Vaultwarden first")
	}
	return err
}

func stateOf(dir string) (state string) {
	for _, name := range []string{sqliteFile, walFile} {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil {
			state += fmt.Sprintln(name, info.Size(), info.ModTime())
		}
	}
	return state
}

func copyFile(fromDir, toDir, name string) error {
	from, err := os.Open(filepath.Clean(filepath.Join(fromDir, name)))
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := os.Create(filepath.Clean(filepath.Join(toDir, name)))
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close())
}
