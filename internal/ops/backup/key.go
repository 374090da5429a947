package backup

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/fidovault/fidovault/internal/base/seal"
)

// installKey makes key the one in a data folder. Its undo is to be called on failure too.
//
// Another key that is there is set aside, never deleted: it may belong to a database that was used before.
func installKey(dataDir string, key seal.Key, now time.Time) (undo func() error, err error) {
	undo = func() error { return nil }
	if current, err := seal.ReadKey(dataDir); err == nil && current == key {
		return undo, nil
	}
	path := filepath.Join(dataDir, seal.KeyFile)
	aside := path + ".replaced-" + now.Format(stampLayout)
	switch err := os.Rename(path, aside); {
	case err == nil:
		undo = func() error { return os.Rename(aside, path) }
	case errors.Is(err, fs.ErrNotExist):
		undo = func() error { return os.RemoveAll(path) }
	default:
		return undo, err
	}
	placed, err := seal.InitKey(dataDir, key)
	if err == nil && placed != key {
		return func() error { return nil }, ErrInUse
	}
	return undo, err
}
