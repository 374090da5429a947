package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"filippo.io/age"

	"github.com/fidovault/fidovault/internal/base/durable"
)

const (
	stampLayout = "20060102T150405Z"
	draftSuffix = ".partial"
)

// FileName returns a name for a backup that is taken at that time.
func (s Source) FileName(prefix string, at time.Time) string {
	name := prefix + at.UTC().Format(stampLayout) + ".tar.gz"
	if len(s.Recipients) > 0 {
		name += ".age"
	}
	return name
}

// Save writes a backup that only its owner can read, reads it back, and only then gives it its name.
// Until that moment a file of that name stays as it is.
func (s Source) Save(ctx context.Context, path string) (Progress, error) {
	dir := filepath.Dir(path)
	draft, err := os.CreateTemp(dir, "."+filepath.Base(path)+".*"+draftSuffix)
	if err != nil {
		return Progress{}, fmt.Errorf("cannot write to the folder %s: %w", dir, errors.Unwrap(err))
	}
	defer func() { _ = os.Remove(draft.Name()) }()

	result, err := s.writeAndVerify(ctx, draft)
	if err = errors.Join(err, draft.Close()); err != nil {
		return Progress{}, err
	}
	if err := os.Rename(draft.Name(), path); err != nil {
		return Progress{}, fmt.Errorf("give the backup its name: %w", err)
	}
	// Not every system can sync a folder.
	durable.Folder(dir)
	return result, nil
}

func (s Source) writeAndVerify(ctx context.Context, file *os.File) (Progress, error) {
	first := new(keyRecorder)
	if len(s.Recipients) > 0 {
		first.Recipient = s.Recipients[0]
		s.Recipients = append([]age.Recipient{first}, s.Recipients[1:]...)
	}
	if _, err := s.Write(ctx, file); err != nil {
		return Progress{}, err
	}
	if err := file.Sync(); err != nil {
		return Progress{}, fmt.Errorf("flush the backup to disk: %w", err)
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return Progress{}, fmt.Errorf("rewind the backup to verify it: %w", err)
	}
	written, err := NewReader(file, age.NewInjectedFileKeyIdentity(first.fileKey))
	if err != nil {
		return Progress{}, fmt.Errorf("verify the backup: %w", err)
	}
	return written.Verify(ctx, s.Watch)
}
