// Package backup copies an installation into one file, and loads such a file into any of the databases.
//
// A backup is a gzipped tar archive, optionally inside age. docs/run/backup.md describes the format.
// Whatever a release has written, every later one must read: testdata holds a backup of each schema.
package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"regexp"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// format changes only if an older release would misread a backup.
const format = 1

// The entries of the archive, in their order.
const (
	headerEntry  = "backup.json"
	keyEntry     = "server.key"
	tablesFolder = "tables/"
	filesFolder  = "files/"
	sumsEntry    = "SHA256SUMS"
)

// ErrDamaged means that a backup is incomplete, or has changed since it was written.
var ErrDamaged = errors.New("the backup is damaged")

// Header says where a backup comes from and how to read its rows.
type Header struct {
	Format   int       `json:"format"`
	Release  string    `json:"release"`
	Created  time.Time `json:"created"`
	Database string    `json:"database"`
	Schema   int64     `json:"schema"`
	// Tables lists parents before the tables that refer to them.
	Tables []Table `json:"tables"`
}

// Table is a table and its number of rows.
type Table struct {
	store.Table
	Rows int64 `json:"rows"`
}

// Rows returns the number of rows in one table, or in all if the name is empty.
func (h *Header) Rows(name string) (rows int64) {
	for _, table := range h.Tables {
		if name == "" || table.Name == name {
			rows += table.Rows
		}
	}
	return rows
}

// Names from a backup end up in SQL.
var sqlName = regexp.MustCompile(`^[A-Za-z]\w*$`)

func (h *Header) check() error {
	for _, table := range h.Tables {
		if !sqlName.MatchString(table.Name) || len(table.Columns) == 0 {
			return fmt.Errorf("%q is not a table", table.Name)
		}
		for _, column := range table.Columns {
			if !sqlName.MatchString(column.Name) || !column.Kind.Known() {
				return fmt.Errorf("%q of kind %q is not a column", column.Name, column.Kind)
			}
		}
	}
	return nil
}

// Files holds the files that are stored outside the database. Names are relative, with slashes.
type Files interface {
	// Each visits every file that the rows in the snapshot tx refer to.
	Each(ctx context.Context, tx *gorm.DB, visit func(name string, size int64, content io.Reader) error) error
	Put(ctx context.Context, name string, size int64, content io.Reader) error
	// Delete undoes a Put, even one that failed.
	Delete(ctx context.Context, name string) error
}

func checkFileName(name string) error {
	if !fs.ValidPath(name) || name == "." || strings.ContainsAny(name, "\\\r\n") {
		return fmt.Errorf("%q is not the name of a stored file", name)
	}
	return nil
}

// Progress is how far one pass over a backup has come. The last one is its result.
type Progress struct {
	Stage     string // writing, verifying, upgrading or restoring
	Header    *Header
	Rows      int64
	Files     int64
	FileBytes int64
}

// Watcher is called after every row and file. It may be nil.
type Watcher func(Progress)

func (w Watcher) report(progress Progress) {
	if w != nil {
		w(progress)
	}
}

// sumLine is a line as sha256sum writes and checks it.
func sumLine(sum []byte, name string) string { return fmt.Sprintf("%x  %s\n", sum, name) }
