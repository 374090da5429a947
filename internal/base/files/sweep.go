package files

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

const (
	// uploadDeadline is when a file that was reserved and never arrived is given up.
	uploadDeadline = 24 * time.Hour
	// orphanGrace keeps a deleted file for a backup that began before the deletion.
	orphanGrace = 6 * time.Hour
	sweepBatch  = 100
)

// Sweep gives up on uploads that never finished, and deletes the files that nothing refers to. It goes by rows and
// never lists the store, so a server that is pointed at the wrong database deletes nothing.
// Several processes may sweep at once.
func (s *Service) Sweep(ctx context.Context) error {
	now := s.db.Now()
	if err := s.markOrphans(ctx, now); err != nil {
		return fmt.Errorf("mark unused files: %w", err)
	}
	if err := s.deleteOrphans(ctx, now.Add(-orphanGrace)); err != nil {
		return fmt.Errorf("delete unused files: %w", err)
	}
	if err := s.blobs.Tidy(ctx); err != nil {
		return fmt.Errorf("remove unfinished uploads: %w", err)
	}
	return nil
}

// markOrphans finds unused files without holding a lock, and marks those that are still unused once they are locked.
func (s *Service) markOrphans(ctx context.Context, now time.Time) error {
	const isUnused = `"OrphanedDate" IS NULL AND (NOT ` + inUse + ` OR ("Stored" = ? AND "CreationDate" <= ?))`
	unused := func(tx *gorm.DB) *gorm.DB {
		return tx.Model(&store.File{}).Where(isUnused, false, now.Add(-uploadDeadline))
	}
	for {
		var found []uuid.UUID
		if err := unused(s.db.Read(ctx)).Limit(sweepBatch).Pluck("Id", &found).Error; err != nil || len(found) == 0 {
			return err
		}
		err := s.db.Write(ctx, func(tx *gorm.DB) error {
			locked := tx.Model(&store.File{}).Where(`"Id" IN ?`, found).Update("Size", gorm.Expr(`"Size"`))
			if locked.Error != nil {
				return locked.Error
			}
			var ids []uuid.UUID
			if err := unused(tx).Where(`"Id" IN ?`, found).Pluck("Id", &ids).Error; err != nil || len(ids) == 0 {
				return err
			}
			if err := tx.Where(`"Id" IN ?`, ids).Delete(&store.Attachment{}).Error; err != nil {
				return err
			}
			if err := tx.Where(`"FileId" IN ?`, ids).Delete(&store.Send{}).Error; err != nil {
				return err
			}
			return tx.Model(&store.File{}).Where(`"Id" IN ?`, ids).Update("OrphanedDate", now).Error
		})
		if err != nil {
			return err
		}
	}
}

func (s *Service) deleteOrphans(ctx context.Context, before time.Time) error {
	for {
		var ids []uuid.UUID
		err := s.db.Read(ctx).Model(&store.File{}).Where(`"OrphanedDate" <= ?`, before).Limit(sweepBatch).Pluck("Id", &ids).Error
		if err != nil || len(ids) == 0 {
			return err
		}
		for _, id := range ids {
			if err := s.blobs.Delete(ctx, id.String()); err != nil {
				return err
			}
		}
		err = s.db.Write(ctx, func(tx *gorm.DB) error { return tx.Where(`"Id" IN ?`, ids).Delete(&store.File{}).Error })
		if err != nil {
			return err
		}
	}
}
