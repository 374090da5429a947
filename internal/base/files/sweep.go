package files

import (
	"context"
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
	err := s.eachBatch(ctx, func(files *gorm.DB) *gorm.DB {
		return files.Where(`"OrphanedDate" IS NULL AND (NOT `+inUse+` OR ("Stored" = ? AND "CreationDate" <= ?))`, false, now.Add(-uploadDeadline))
	}, func(tx *gorm.DB, ids []uuid.UUID) error {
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
	if err := s.deleteOrphans(ctx, now.Add(-orphanGrace)); err != nil {
		return err
	}
	return s.blobs.Tidy(ctx)
}

// eachBatch finds files without holding a lock, and has change deal with those that still match under one.
func (s *Service) eachBatch(ctx context.Context, match func(files *gorm.DB) *gorm.DB, change func(tx *gorm.DB, ids []uuid.UUID) error) error {
	for {
		var found []uuid.UUID
		if err := match(s.db.Read(ctx).Model(&store.File{})).Limit(sweepBatch).Pluck("Id", &found).Error; err != nil || len(found) == 0 {
			return err
		}
		err := s.db.Write(ctx, func(tx *gorm.DB) error {
			if err := tx.Model(&store.File{}).Where(`"Id" IN ?`, found).Update("Size", gorm.Expr(`"Size"`)).Error; err != nil {
				return err
			}
			var ids []uuid.UUID
			if err := match(tx.Model(&store.File{})).Where(`"Id" IN ?`, found).Pluck("Id", &ids).Error; err != nil || len(ids) == 0 {
				return err
			}
			return change(tx, ids)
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
		if err := s.db.Write(ctx, func(tx *gorm.DB) error { return tx.Where(`"Id" IN ?`, ids).Delete(&store.File{}).Error }); err != nil {
			return err
		}
	}
}
