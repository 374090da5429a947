package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/blob"
	"github.com/fidovault/fidovault/internal/store"
)

// Backup is the blob store as backups see it.
type Backup struct {
	blobs    blob.Store
	restored map[string]bool
}

// NewBackup returns the view of blobs for one restore, or any number of backups.
func NewBackup(blobs blob.Store) Backup { return Backup{blobs, map[string]bool{}} }

// Each visits every file that is in use in the snapshot tx.
func (b Backup) Each(ctx context.Context, tx *gorm.DB, visit func(name string, size int64, content io.Reader) error) error {
	var stored []store.File
	if err := tx.Select(`"Id", "Size"`).Where(`"Stored" = ?`, true).Where(inUse).Find(&stored).Error; err != nil {
		return err
	}
	for _, file := range stored {
		content, err := b.blobs.Open(ctx, file.ID.String())
		if err != nil {
			return fmt.Errorf("read the stored file %s: %w", file.ID, err)
		}
		err = visit(file.ID.String(), file.Size, content)
		if err := errors.Join(err, content.Close()); err != nil {
			return err
		}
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

// Delete takes back a Put.
func (b Backup) Delete(ctx context.Context, name string) error {
	if !b.restored[name] {
		return nil
	}
	return b.blobs.Delete(ctx, name)
}
