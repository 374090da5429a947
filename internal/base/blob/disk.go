package blob

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/fidovault/fidovault/internal/base/durable"
)

const (
	draftFolder = "drafts"
	// A live upload writes at least twice a minute, so a draft this old has lost its process.
	deadDraftAge = time.Hour
)

type disk struct{ dir string }

// path spreads files over folders by the end of their name, which is random.
func (d disk) path(name string) string {
	name = filepath.Base(name)
	return filepath.Join(d.dir, name[max(0, len(name)-2):], name)
}

func (d disk) Put(_ context.Context, name string, content io.Reader) error {
	err := d.put(d.path(name), content)
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return fmt.Errorf("%w: %w", ErrFull, err)
	}
	return err
}

func (d disk) put(path string, content io.Reader) error {
	drafts := filepath.Join(d.dir, draftFolder)
	if err := errors.Join(os.MkdirAll(drafts, 0o700), os.MkdirAll(filepath.Dir(path), 0o700)); err != nil {
		return err
	}
	draft, err := os.CreateTemp(drafts, "")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	if _, err = io.Copy(draft, content); err == nil {
		err = draft.Sync()
	}
	if err = errors.Join(err, draft.Close()); err != nil {
		return err
	}
	if err := os.Rename(draft.Name(), path); err != nil {
		return err
	}
	durable.Folder(filepath.Dir(path))
	durable.Folder(d.dir)
	return nil
}

func (d disk) Open(_ context.Context, name string) (io.ReadCloser, error) {
	return os.Open(d.path(name))
}

func (d disk) Delete(_ context.Context, name string) error {
	return unlessMissing(os.Remove(d.path(name)))
}

func (d disk) Tidy(context.Context) error {
	drafts, err := os.ReadDir(filepath.Join(d.dir, draftFolder))
	err = unlessMissing(err)
	for _, draft := range drafts {
		if info, statErr := draft.Info(); statErr == nil && time.Since(info.ModTime()) > deadDraftAge {
			err = errors.Join(err, unlessMissing(os.Remove(filepath.Join(d.dir, draftFolder, draft.Name()))))
		}
	}
	return err
}

func unlessMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
