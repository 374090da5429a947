package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/blob"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Backup is the blob store as backups see it.
type Backup struct {
	blobs    blob.Store
	log      *slog.Logger
	restored map[string]bool
}

// NewBackup returns the view of blobs for one restore, or any number of backups.
func NewBackup(blobs blob.Store, log *slog.Logger) Backup {
	return Backup{blobs, log, map[string]bool{}}
}

// Each visits every file that is in use in the snapshot tx. One missing file must not prevent the backup of everyone's
// passwords, so it is only logged. If all are missing, the settings point at the wrong storage, and that is an error.
func (b Backup) Each(ctx context.Context, tx *gorm.DB, visit func(name string, size int64, content io.Reader) error) error {
	var stored []store.File
	if err := tx.Select(`"Id", "Size"`).Where(`"Stored" = ?`, true).Where(inUse).Find(&stored).Error; err != nil {
		return err
	}
	var lost []string
	for _, file := range stored {
		content, err := b.blobs.Open(ctx, file.ID.String())
		if errors.Is(err, fs.ErrNotExist) && len(lost) < len(stored)-1 {
			lost = append(lost, file.ID.String())
			continue
		}
		if err != nil {
			return fmt.Errorf("read the stored file %s: %w", file.ID, err)
		}
		err = visit(file.ID.String(), file.Size, content)
		if err := errors.Join(err, content.Close()); err != nil {
			return err
		}
	}
	if len(lost) > 0 {
		b.log.Error("stored files are missing, and the backup is without them", "files", lost)
	}
	return nil
}

// Put stores a file from a backup, unless it is there. When only the database changes, the old installation's files
// are in the same place, and a restore that fails must leave them as they were. A name never gets other content.
func (b Backup) Put(ctx context.Context, name string, _ int64, content io.Reader) error {
	existing, err := b.blobs.Open(ctx, name)
	if errors.Is(err, fs.ErrNotExist) {
		b.restored[name] = true
		return b.blobs.Put(ctx, name, content)
	} else if err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, content)
	return errors.Join(err, existing.Close())
}

// Delete undoes a Put.
func (b Backup) Delete(ctx context.Context, name string) error {
	if !b.restored[name] {
		return nil
	}
	return b.blobs.Delete(ctx, name)
}
