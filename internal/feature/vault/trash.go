package vault

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/bus"
	"github.com/fidovault/fidovault/internal/store"
)

// EmptyOldTrash deletes the items that have been in the trash for longer than the operator keeps them.
// Several processes may run it at once.
func (s *Service) EmptyOldTrash(ctx context.Context) error {
	if s.Config.Storage.TrashLifetime == 0 {
		return nil
	}
	before := s.DB.Now().Add(-s.Config.Storage.TrashLifetime)
	var owners []uuid.UUID
	if err := s.DB.Read(ctx).Model(&store.Cipher{}).Where(`"DeletedDate" <= ?`, before).Distinct().Pluck("UserId", &owners).Error; err != nil {
		return err
	}
	for _, owner := range owners {
		if err := s.emptyTrashOf(ctx, owner, before); err != nil && !errors.Is(err, store.ErrStaleUser) {
			return err
		}
	}
	return nil
}

func (s *Service) emptyTrashOf(ctx context.Context, owner uuid.UUID, before time.Time) error {
	user, err := s.DB.UserByID(ctx, owner)
	if user == nil {
		return err
	}
	// The items are chosen under the account's lock, so one that is being restored is not among them.
	err = s.DB.Revise(ctx, user, func(tx *gorm.DB) error {
		var old []uuid.UUID
		if err := access.Ciphers(tx, user).Where(`"DeletedDate" <= ?`, before).Pluck("Id", &old).Error; err != nil {
			return err
		}
		_, err := store.InBatches(old, func(ids []uuid.UUID) *gorm.DB { return deleteItems(tx, user, ids) })
		return err
	})
	if err == nil {
		s.Bus.Publish(bus.Event{Kind: bus.VaultChanged, UserID: owner, Date: s.DB.Now()})
	}
	return err
}
