package seal

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/fidovault/fidovault/internal/base/durable"
	"github.com/fidovault/fidovault/internal/base/textfile"
)

// KeyFile is the name of the generated server key in the data folder.
const KeyFile = "server.key"

// ReadKey reads the key in a data folder. A missing file gives fs.ErrNotExist.
func ReadKey(dataDir string) (Key, error) {
	path := filepath.Join(dataDir, KeyFile)
	text, err := textfile.Read(path)
	if err != nil {
		return Key{}, err
	}
	key, err := ParseKey(text)
	if err != nil {
		return Key{}, fmt.Errorf("%s: %w", path, err)
	}
	return key, nil
}

// InitKey stores key in a data folder unless one is there, and returns the key in force.
// The file appears whole or not at all, so processes that start together agree on it.
func InitKey(dataDir string, key Key) (Key, error) {
	if err := os.MkdirAll(dataDir, 0o700); err != nil {
		return Key{}, err
	}
	draft, err := os.CreateTemp(dataDir, KeyFile+".*")
	if err != nil {
		return Key{}, err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	_, err = draft.WriteString(key.Encode() + "\n")
	if err = errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return Key{}, err
	}
	if err := os.Link(draft.Name(), filepath.Join(dataDir, KeyFile)); err != nil && !errors.Is(err, fs.ErrExist) {
		return Key{}, err
	}
	durable.Folder(dataDir) // the name must be on disk before anything is sealed
	return ReadKey(dataDir)
}
