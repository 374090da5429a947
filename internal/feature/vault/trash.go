package vault

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/store"
)

// EmptyOldTrash deletes the items that have been in the trash for longer than the operator keeps them.
// Several processes may run it at once.
func (s *Service) EmptyOldTrash(ctx context.Context) error {
	if s.Config.Storage.TrashLifetime == 0 {
		return nil
	}
	before := s.DB.Now().Add(-s.Config.Storage.TrashLifetime)
	if err := s.forEachTrashOwner(ctx, "UserId", before, s.emptyTrashOf); err != nil {
		return fmt.Errorf("empty the trash of accounts: %w", err)
	}
	if err := s.forEachTrashOwner(ctx, "OrganizationId", before, s.emptySharedTrashOf); err != nil {
		return fmt.Errorf("empty the trash of organizations: %w", err)
	}
	return nil
}

// forEachTrashOwner calls empty for each owner, named in column, that has items that were trashed before a time.
func (s *Service) forEachTrashOwner(
	ctx context.Context, column string, before time.Time, empty func(context.Context, uuid.UUID, time.Time) error,
) error {
	var owners []uuid.UUID
	old := s.DB.Read(ctx).Model(&store.Cipher{}).Where(`"DeletedDate" <= ? AND "`+column+`" IS NOT NULL`, before)
	if err := old.Distinct().Pluck(column, &owners).Error; err != nil {
		return err
	}
	for _, owner := range owners {
		if err := empty(ctx, owner, before); err != nil && !errors.Is(err, store.ErrStaleUser) {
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
	err = s.DB.Revise(ctx, user, func(tx *gorm.DB) error {
		_, err := deleteTrashed(tx, access.Person(user), before)
		return err
	})
	if err == nil {
		s.NotifyAll([]uuid.UUID{owner}, bus.VaultChanged)
	}
	return err
}

func (s *Service) emptySharedTrashOf(ctx context.Context, organization uuid.UUID, before time.Time) error {
	owner := access.Owner{ID: organization, Shared: true}
	var audience []uuid.UUID
	err := s.DB.Write(ctx, func(tx *gorm.DB) (err error) {
		if err := store.LockOrganization(tx, organization); err != nil {
			return err
		}
		var collections []uuid.UUID
		links := tx.Model(&store.CollectionCipher{}).Where(`"CipherId" IN (?)`, trashed(tx, owner, before).Select(`"Id"`))
		if err := links.Distinct().Pluck("CollectionId", &collections).Error; err != nil {
			return err
		}
		if audience, err = access.Audience(tx, organization, collections); err != nil {
			return fmt.Errorf("find the members to notify: %w", err)
		}
		deleted, err := deleteTrashed(tx, owner, before)
		if err != nil || len(deleted) == 0 {
			return err
		}
		if err := (audit.Actor{}).Record(tx, organization, audit.ItemDeleted, deleted...); err != nil {
			return err
		}
		return store.TouchOrganization(tx, organization)
	})
	if err == nil {
		s.NotifyAll(sortedIDs(audience), bus.VaultChanged)
	}
	return err
}

func trashed(tx *gorm.DB, owner access.Owner, before time.Time) *gorm.DB {
	return owner.Ciphers(tx).Where(`"DeletedDate" <= ?`, before)
}

// deleteTrashed chooses the items under the owner's lock, so one that is being restored is not among them.
func deleteTrashed(tx *gorm.DB, owner access.Owner, before time.Time) (old []uuid.UUID, err error) {
	if err := trashed(tx, owner, before).Pluck("Id", &old).Error; err != nil {
		return nil, err
	}
	_, err = store.InBatches(old, func(ids []uuid.UUID) *gorm.DB { return deleteItems(tx, owner, ids) })
	return old, err
}
