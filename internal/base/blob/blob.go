// Package blob keeps files, on disk or in S3. A file appears whole or not at all.
package blob

import (
	"context"
	"errors"
	"io"
	"path/filepath"

	"github.com/fidovault/fidovault/internal/base/config"
)

// ErrFull means that the storage has no room.
var ErrFull = errors.New("the storage is full")

// Store holds files under names that the server chooses.
type Store interface {
	// Put stores content, which may be of any length, in constant memory. If it fails, nothing is left.
	Put(ctx context.Context, name string, content io.Reader) error
	// Open returns fs.ErrNotExist for an unknown name.
	Open(ctx context.Context, name string) (io.ReadCloser, error)
	// Delete succeeds for an unknown name too.
	Delete(ctx context.Context, name string) error
	// Tidy removes what uploads left behind when their process died.
	Tidy(ctx context.Context) error
}

// Open returns the configured store. It touches nothing until it is used.
func Open(cfg *config.Config) (Store, error) {
	if cfg.Storage.S3 != nil {
		return newS3(cfg.Storage, cfg.DataDir)
	}
	return disk{filepath.Join(cfg.DataDir, "files")}, nil
}
