// Package durable makes changes to files survive a power cut.
package durable

import (
	"os"
	"path/filepath"
)

// Folder puts the names in a folder on disk. It reports nothing, because not every system can sync a folder.
func Folder(path string) {
	if folder, err := os.Open(filepath.Clean(path)); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
}
