package send

import (
	"context"
	"errors"
	"fmt"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/store"
)

const sweepBatch = 100

// Sweep deletes the Sends whose deletion date has passed. Several processes may sweep at once.
func (s *Service) Sweep(ctx context.Context) error {
	for {
		var due []store.Send
		expired := s.DB.Read(ctx).Select("Id", "UserId").Where(`"DeletionDate" <= ?`, s.DB.Now())
		if err := expired.Limit(sweepBatch).Find(&due).Error; err != nil {
			return err
		}
		for _, row := range due {
			if err := s.deleteIfDue(ctx, &row); err != nil {
				return fmt.Errorf("delete Send %s: %w", row.ID, err)
			}
		}
		if len(due) < sweepBatch {
			return nil
		}
	}
}

// deleteIfDue checks the date again under the account's lock. The owner may have changed it, or another process
// may have deleted the Send.
func (s *Service) deleteIfDue(ctx context.Context, row *store.Send) error {
	owner, err := s.DB.UserByID(ctx, row.UserID)
	if owner == nil {
		return err
	}
	err = s.DB.Revise(ctx, owner, func(tx *gorm.DB) error {
		due := owned(tx, owner, row.ID).Where(`"DeletionDate" <= ?`, s.DB.Now())
		return store.Affected(store.Delete(due), errNoSend)
	})
	if errors.Is(err, errNoSend) || errors.Is(err, store.ErrStaleUser) {
		return nil
	}
	if err == nil {
		s.Bus.Publish(bus.Notification{Kind: bus.SendDeleted, UserID: owner.ID, ID: row.ID, Date: s.DB.Now()})
	}
	return err
}
