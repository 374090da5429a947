package vault

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// change is one transaction on items, with the organizations that it touches and the news that follows its commit.
type change struct {
	*access.ItemAuthorizer
	tx    *gorm.DB
	user  *store.User
	actor audit.Actor

	touched []uuid.UUID
	news    []bus.Notification
	syncing []uuid.UUID
}

// write runs work as one change by the request's user.
func (s *Service) write(c *httpx.Context, view access.View, work func(*change) error) error {
	return s.writeWithin(c.Ctx(), c, view, work)
}

func (s *Service) writeWithin(ctx context.Context, c *httpx.Context, view access.View, work func(*change) error) error {
	user := auth.User(c)
	var ch *change
	err := s.DB.Revise(ctx, user, func(tx *gorm.DB) error {
		ch = &change{ItemAuthorizer: access.ForWriting(tx, user, view), tx: tx, user: user, actor: audit.By(c, user)}
		if err := work(ch); err != nil {
			return err
		}
		for _, organization := range sortedIDs(ch.touched) {
			if err := store.TouchOrganization(tx, organization); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, member := range sortedIDs(ch.syncing) {
		ch.news = append(ch.news, bus.Notification{Kind: bus.VaultChanged, UserID: member, Date: s.DB.Now()})
	}
	for _, event := range ch.news {
		if event.UserID == user.ID {
			event.Device = auth.CallerOf(c).Device
		}
		s.Bus.Publish(event)
	}
	return nil
}

// report audits a action on items, and announces it.
func (ch *change) report(action audit.Type, kind bus.Kind, items ...access.Item) error {
	if err := ch.audit(action, items...); err != nil {
		return err
	}
	return ch.announce(kind, items...)
}

// audit records a action on the shared ones among items.
func (ch *change) audit(action audit.Type, items ...access.Item) error {
	for owner, ids := range byOwner(items) {
		if owner.Shared {
			if err := ch.record(owner.ID, action, ids...); err != nil {
				return err
			}
		}
	}
	return nil
}

// record writes to an organization's log. Whatever is worth an entry also moves the organization's revision.
func (ch *change) record(organization uuid.UUID, action audit.Type, subjects ...uuid.UUID) error {
	ch.touch(organization)
	return ch.actor.Record(ch.tx, organization, action, subjects...)
}

func (ch *change) touch(organization uuid.UUID) { ch.touched = append(ch.touched, organization) }

// announce tells those whose vaults hold the items: of a single one by name, and of several by having them sync.
func (ch *change) announce(kind bus.Kind, items ...access.Item) error {
	if len(items) == 1 && kind != bus.VaultChanged {
		_, err := ch.announceItem(kind, &items[0], items[0].RevisionDate)
		return err
	}
	ch.syncOwnDevices()
	collections := map[uuid.UUID]map[uuid.UUID]bool{}
	for _, item := range items {
		for _, id := range item.Placed {
			if collections[*item.OrganizationID] == nil {
				collections[*item.OrganizationID] = map[uuid.UUID]bool{}
			}
			collections[*item.OrganizationID][id] = true
		}
	}
	for organization, ids := range collections {
		if err := ch.syncAudience(organization, slices.Collect(maps.Keys(ids))); err != nil {
			return err
		}
	}
	return nil
}

// announceItem returns the members whom it tells. Each learns only of the collections that they are granted.
func (ch *change) announceItem(kind bus.Kind, item *access.Item, revision time.Time) (map[uuid.UUID][]uuid.UUID, error) {
	if item.Member == nil {
		ch.tell(ch.user.ID, kind, item, revision, nil)
		return nil, nil
	}
	readers, err := access.Readers(ch.tx, item.Placed)
	for reader, collections := range readers {
		ch.tell(reader, kind, item, revision, collections)
	}
	return readers, err
}

func (ch *change) tell(user uuid.UUID, kind bus.Kind, item *access.Item, revision time.Time, collections []uuid.UUID) {
	ch.news = append(ch.news, bus.Notification{
		Kind: kind, UserID: user, ID: item.ID, Date: revision, OrganizationID: item.OrganizationID, CollectionIDs: collections,
	})
}

func (ch *change) syncOwnDevices() { ch.syncing = append(ch.syncing, ch.user.ID) }

func (ch *change) syncAudience(organization uuid.UUID, collections []uuid.UUID) error {
	audience, err := access.Audience(ch.tx, organization, collections)
	ch.syncing = append(ch.syncing, audience...)
	return err
}

// update sets columns of items that the ItemAuthorizer has admitted.
func (ch *change) update(columns store.Columns, items ...access.Item) error {
	return eachBatch(items, func(owner access.Owner, ids []uuid.UUID) *gorm.DB {
		return owner.Ciphers(ch.tx).Where(`"Id" IN ?`, ids).Updates(columns)
	})
}

// savePreferences stores where the user keeps shared items. Most have no folder, star or archive date, and need no row.
func (ch *change) savePreferences(items ...access.Item) error {
	var (
		ids         []uuid.UUID
		preferences []store.ItemPreference
	)
	for _, item := range items {
		if item.Member != nil {
			ids, preferences = append(ids, item.ID), appendPreference(preferences, ch.user, &item.Cipher)
		}
	}
	_, err := store.InBatches(ids, func(ids []uuid.UUID) *gorm.DB {
		return store.Delete(access.ItemPreferences(ch.tx, ch.user).Where(`"CipherId" IN ?`, ids))
	})
	if err != nil {
		return err
	}
	return store.Insert(ch.tx, preferences)
}

func appendPreference(preferences []store.ItemPreference, user *store.User, item *store.Cipher) []store.ItemPreference {
	if item.FolderID == nil && !item.Favorite && item.ArchivedDate == nil {
		return preferences
	}
	return append(preferences, store.ItemPreference{
		UserID: user.ID, CipherID: item.ID, OrganizationID: *item.OrganizationID,
		FolderID: item.FolderID, Favorite: item.Favorite, ArchivedDate: item.ArchivedDate,
	})
}

func byOwner(items []access.Item) map[access.Owner][]uuid.UUID {
	ids := map[access.Owner][]uuid.UUID{}
	for i := range items {
		owner := items[i].Owner()
		ids[owner] = append(ids[owner], items[i].ID)
	}
	return ids
}

// eachBatch runs a statement on portions of items that have one owner.
func eachBatch(items []access.Item, run func(owner access.Owner, ids []uuid.UUID) *gorm.DB) error {
	for owner, ids := range byOwner(items) {
		if _, err := store.InBatches(ids, func(ids []uuid.UUID) *gorm.DB { return run(owner, ids) }); err != nil {
			return err
		}
	}
	return nil
}
