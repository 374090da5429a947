package vault

import (
	"context"
	"fmt"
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

// change is one transaction on items. It collects the organizations that it changes, and the notifications to send
// after the commit.
type change struct {
	*access.ItemAuthorizer
	tx    *gorm.DB
	user  *store.User
	actor audit.Actor

	touched       []uuid.UUID // organizations
	notifications []bus.Notification
	syncing       []uuid.UUID // users who must do a full sync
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
				return fmt.Errorf("update the organization's revision: %w", err)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, member := range sortedIDs(ch.syncing) {
		fullSync := bus.Notification{Kind: bus.VaultChanged, UserID: member, Date: s.DB.Now()}
		ch.notifications = append(ch.notifications, fullSync)
	}
	for _, notification := range ch.notifications {
		if notification.UserID == user.ID {
			notification.Device = auth.CallerOf(c).Device
		}
		s.Bus.Publish(notification)
	}
	return nil
}

// report records an action on items in the event log, and notifies the users who have them.
func (ch *change) report(action audit.Type, kind bus.Kind, items ...access.Item) error {
	if err := ch.audit(action, items...); err != nil {
		return err
	}
	return ch.announce(kind, items...)
}

// audit records an action in the event log. Personal items have no log and are skipped.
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

// record writes to an organization's event log, and also updates the organization's revision.
func (ch *change) record(organization uuid.UUID, action audit.Type, subjects ...uuid.UUID) error {
	ch.touch(organization)
	return ch.actor.Record(ch.tx, organization, action, subjects...)
}

func (ch *change) touch(organization uuid.UUID) { ch.touched = append(ch.touched, organization) }

// maxAnnounced is how many items of one change are announced one by one. For more, a full sync costs a client less.
const maxAnnounced = 10

// announce notifies the users whose vaults hold the items. A few items are sent by id; more cause a full sync.
func (ch *change) announce(kind bus.Kind, items ...access.Item) error {
	if len(items) <= maxAnnounced && kind != bus.VaultChanged {
		for i := range items {
			if _, err := ch.announceItem(kind, &items[i], items[i].RevisionDate); err != nil {
				return err
			}
		}
		return nil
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

// announceItem returns the members that it notifies. Each member receives only the collections they have a grant for.
func (ch *change) announceItem(
	kind bus.Kind, item *access.Item, revision time.Time,
) (map[uuid.UUID][]uuid.UUID, error) {
	if item.Member == nil {
		ch.notify(ch.user.ID, kind, item, revision, nil)
		return nil, nil
	}
	readers, err := access.Readers(ch.tx, item.Placed)
	if err != nil {
		return nil, fmt.Errorf("find the members to notify: %w", err)
	}
	for reader, collections := range readers {
		ch.notify(reader, kind, item, revision, collections)
	}
	return readers, nil
}

func (ch *change) notify(user uuid.UUID, kind bus.Kind, item *access.Item, revision time.Time, collections []uuid.UUID) {
	ch.notifications = append(ch.notifications, bus.Notification{
		Kind: kind, UserID: user, ID: item.ID, Date: revision,
		OrganizationID: item.OrganizationID, CollectionIDs: collections,
	})
}

func (ch *change) syncOwnDevices() { ch.syncing = append(ch.syncing, ch.user.ID) }

func (ch *change) syncAudience(organization uuid.UUID, collections []uuid.UUID) error {
	audience, err := access.Audience(ch.tx, organization, collections)
	if err != nil {
		return fmt.Errorf("find the members to notify: %w", err)
	}
	ch.syncing = append(ch.syncing, audience...)
	return nil
}

// update sets columns of items that the ItemAuthorizer has already checked.
func (ch *change) update(columns store.Columns, items ...access.Item) error {
	return eachBatch(items, func(owner access.Owner, ids []uuid.UUID) *gorm.DB {
		return owner.Ciphers(ch.tx).Where(`"Id" IN ?`, ids).Updates(columns)
	})
}

// savePreferences stores the user's folder, favorite mark and archive date for shared items.
// An item that has none of these needs no row.
func (ch *change) savePreferences(items ...access.Item) error {
	var (
		ids         []uuid.UUID
		preferences []store.ItemPreference
	)
	for _, item := range items {
		if item.Member != nil {
			ids = append(ids, item.ID)
			preferences = appendPreference(preferences, ch.user, &item.Cipher)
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

// eachBatch runs a statement on batches of items. The items of a batch have the same owner.
func eachBatch(items []access.Item, run func(owner access.Owner, ids []uuid.UUID) *gorm.DB) error {
	for owner, ids := range byOwner(items) {
		if _, err := store.InBatches(ids, func(ids []uuid.UUID) *gorm.DB { return run(owner, ids) }); err != nil {
			return err
		}
	}
	return nil
}
