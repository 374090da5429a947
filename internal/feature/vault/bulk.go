package vault

import (
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

func (s *Service) deletePermanently(c *httpx.Context, view access.View) error {
	return s.writeSelection(c, view, func(ch *change, selected selection) error {
		remove := func(owner access.Owner, ids []uuid.UUID) *gorm.DB { return deleteItems(ch.tx, owner, ids) }
		removePersonal := func(ids []uuid.UUID) *gorm.DB { return remove(access.Person(ch.user), ids) }
		shared, err := selected.split(ch, access.MayDelete, removePersonal)
		if err != nil {
			return err
		}
		if err := eachBatch(shared, remove); err != nil {
			return fmt.Errorf("delete the shared items: %w", err)
		}
		if len(selected.IDs) > maxAnnounced {
			return ch.report(audit.ItemDeleted, bus.VaultChanged, shared...)
		}
		deleted := slices.Clone(shared)
		sharedIDs := wire.Map(shared, func(item access.Item) uuid.UUID { return item.ID })
		for _, id := range access.Without(selected.IDs, sharedIDs) {
			deleted = append(deleted, access.Item{Cipher: store.Cipher{ID: id, UserID: &ch.user.ID, RevisionDate: s.now()}})
		}
		return ch.report(audit.ItemDeleted, bus.ItemDeleted, deleted...)
	})
}

// deleteItems deletes items and the rows that refer to them. A background job deletes their files later.
func deleteItems(tx *gorm.DB, owner access.Owner, ids []uuid.UUID) *gorm.DB {
	dependents := []*gorm.DB{owner.Attachments(tx)}
	if owner.Shared {
		for _, model := range []any{&store.CollectionCipher{}, &store.ItemPreference{}} {
			dependents = append(dependents, tx.Model(model).Where(`"OrganizationId" = ?`, owner.ID))
		}
	}
	for _, rows := range dependents {
		if result := store.Delete(rows.Where(`"CipherId" IN ?`, ids)); result.Error != nil {
			return result
		}
	}
	return store.Delete(owner.Ciphers(tx).Where(`"Id" IN ?`, ids))
}

func (s *Service) move(c *httpx.Context) error {
	return s.writeSelection(c, access.OwnVault, func(ch *change, selected selection) error {
		if err := checkFolder(ch.tx, ch.user, selected.Folder.ID); err != nil {
			return err
		}
		shared, err := selected.split(ch, access.MayRead, func(ids []uuid.UUID) *gorm.DB {
			return access.Ciphers(ch.tx, ch.user).Where(`"Id" IN ?`, ids).Update("FolderId", selected.Folder.ID)
		})
		if err != nil {
			return err
		}
		for i := range shared {
			shared[i].FolderID = selected.Folder.ID
		}
		ch.syncOwnDevices()
		return ch.savePreferences(shared...)
	})
}

func (s *Service) trash(c *httpx.Context, view access.View) error {
	_, err := s.setTrashed(c, view, true, audit.ItemTrashed)
	return err
}

func (s *Service) restore(c *httpx.Context, view access.View) error {
	items, err := s.setTrashed(c, view, false, audit.ItemRestored)
	if err != nil {
		return err
	}
	return s.answerWithSelection(c, items)
}

// setTrashed returns the selected items. One that is already in that state keeps its dates.
func (s *Service) setTrashed(
	c *httpx.Context, view access.View, on bool, action audit.Type,
) (items []access.Item, err error) {
	err = s.writeSelection(c, view, func(ch *change, selected selection) (err error) {
		if items, err = selected.find(ch, access.MayDelete); err != nil {
			return err
		}
		revision, date := s.nextDates(items, on)
		var changed []access.Item
		for i := range items {
			if item := &items[i]; (item.DeletedDate != nil) != on {
				item.DeletedDate, item.RevisionDate = date, revision
				changed = append(changed, *item)
			}
		}
		if err := ch.update(store.Columns{"DeletedDate": date, "RevisionDate": revision}, changed...); err != nil {
			return err
		}
		return ch.report(action, bus.ItemUpdated, changed...)
	})
	return items, err
}

func (s *Service) archive(c *httpx.Context) error   { return s.setArchived(c, true) }
func (s *Service) unarchive(c *httpx.Context) error { return s.setArchived(c, false) }

// setArchived does not change the revision of a shared item, because it is archived only for this member.
func (s *Service) setArchived(c *httpx.Context, on bool) error {
	var items []access.Item
	err := s.writeSelection(c, access.OwnVault, func(ch *change, selected selection) (err error) {
		if items, err = selected.find(ch, access.MayRead); err != nil {
			return err
		}
		revision, date := s.nextDates(items, on)
		var personal, shared []access.Item
		for i := range items {
			switch item := &items[i]; {
			case (item.ArchivedDate != nil) == on:
			case item.Member == nil:
				item.ArchivedDate, item.RevisionDate = date, revision
				personal = append(personal, *item)
			default:
				item.ArchivedDate = date
				shared = append(shared, *item)
			}
		}
		if err := ch.update(store.Columns{"ArchivedDate": date, "RevisionDate": revision}, personal...); err != nil {
			return err
		}
		ch.syncOwnDevices()
		return ch.savePreferences(shared...)
	})
	if err != nil {
		return err
	}
	return s.answerWithSelection(c, items)
}

// nextDates returns a revision that is later than every item's. If on is true, it is also the trash or archive date.
func (s *Service) nextDates(items []access.Item, on bool) (revision time.Time, date *time.Time) {
	if len(items) > 0 {
		newest := slices.MaxFunc(items, func(a, b access.Item) int { return a.RevisionDate.Compare(b.RevisionDate) })
		revision = s.nextRevision(newest.RevisionDate)
	}
	if on {
		date = &revision
	}
	return revision, date
}

func (s *Service) answerWithSelection(c *httpx.Context, items []access.Item) error {
	if c.Param("id") != "" {
		return s.answerWithItem(c, &items[0])
	}
	return s.answerWithItems(c, items)
}
