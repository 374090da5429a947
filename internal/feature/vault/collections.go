package vault

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const (
	maxCollectionIDs = 1000
	// maxLinks limits the number of items multiplied by the number of collections in one request.
	maxLinks = 200_000
)

var errCollectionsRequired = httpx.Invalid("The field collectionIds is required.")

// collectionIDs is a request's list of collections, without duplicates.
type collectionIDs []uuid.UUID

// UnmarshalJSON implements json.Unmarshaler.
func (ids *collectionIDs) UnmarshalJSON(data []byte) error {
	var listed wire.Capped[uuid.UUID]
	if err := json.Unmarshal(data, &listed); err != nil {
		return httpx.Invalid("The field collectionIds must be a list of ids.")
	}
	if *ids = sortedIDs(listed); len(*ids) > maxCollectionIDs {
		return httpx.Invalid("The field collectionIds may list at most %d collections.", maxCollectionIDs)
	}
	return nil
}

func checkLinkCount(items int, collections []uuid.UUID) error {
	if items*len(collections) > maxLinks {
		return httpx.Invalid("The number of items multiplied by the number of collections may be at most %d. "+
			"Split the request.", maxLinks)
	}
	return nil
}

func (s *Service) setCollections(c *httpx.Context, view access.View) error {
	item, err := s.replaceCollections(c, view)
	if err != nil {
		return err
	}
	return s.answerWithItem(c, item)
}

// setCollectionsV2 can also say that the item has left the caller's vault.
func (s *Service) setCollectionsV2(c *httpx.Context) error {
	item, err := s.replaceCollections(c, access.OwnVault)
	if err != nil {
		return err
	}
	var shown *itemReply
	if access.MayRead(item) {
		if shown, err = s.showItem(s.DB.Read(c.Ctx()), item); err != nil {
			return err
		}
	}
	return c.JSON(map[string]any{"object": "optionalCipherDetails", "unavailable": shown == nil, "cipher": shown})
}

// replaceCollections does not change the item's revision, because the mobile apps do not update their copy of it.
// The notification still has a later date, or other devices would ignore it.
func (s *Service) replaceCollections(c *httpx.Context, view access.View) (item *access.Item, err error) {
	var request struct {
		Collections collectionIDs `json:"collectionIds"`
	}
	if err := c.Bind(&request); err != nil {
		return nil, err
	}
	if request.Collections == nil {
		return nil, errCollectionsRequired
	}
	err = s.write(c, view, func(ch *change) error {
		before, err := ch.FindOne(c.ID("id"), access.MayEdit)
		if err != nil {
			return err
		}
		if before.Member == nil {
			return httpx.Invalid("Only an organization's items can be in collections. Move the item to one first.")
		}
		add, remove := ch.Difference(before, request.Collections)
		after, err := ch.applyCollectionChange(before.Member, []access.Item{*before}, add, remove)
		if err != nil {
			return err
		}
		item = &after[0]
		date := s.nextRevision(item.RevisionDate)
		keeping, err := ch.announceItem(bus.ItemUpdated, item, date)
		if err != nil {
			return err
		}
		losing, err := access.Readers(ch.tx, remove)
		if err != nil {
			return fmt.Errorf("find the members who lose the item: %w", err)
		}
		for reader, collections := range losing {
			if keeping[reader] == nil {
				ch.notify(reader, bus.ItemDeleted, item, date, collections)
			}
		}
		return nil
	})
	return item, err
}

// changeCollections adds several items to collections, or takes them out.
func (s *Service) changeCollections(c *httpx.Context) error {
	var request struct {
		Organization uuid.UUID              `json:"organizationId"`
		Items        wire.Capped[uuid.UUID] `json:"cipherIds"`
		Collections  collectionIDs          `json:"collectionIds"`
		Remove       bool                   `json:"removeCollections"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	ids := sortedIDs(request.Items)
	if len(ids) == 0 || len(ids) > maxSelection {
		return httpx.Invalid("The field cipherIds must list from 1 to %d ids.", maxSelection)
	}
	if len(request.Collections) == 0 {
		return errCollectionsRequired
	}
	if err := checkLinkCount(len(ids), request.Collections); err != nil {
		return err
	}
	var add, remove []uuid.UUID = request.Collections, nil
	if request.Remove {
		add, remove = remove, add
	}
	return s.write(c, access.EitherView, func(ch *change) error {
		member, err := ch.Member(request.Organization)
		if err != nil {
			return err
		}
		items, err := ch.FindShared(ids, len(ids), access.MayEdit)
		if err != nil {
			return err
		}
		if _, err := ch.applyCollectionChange(member, items, add, remove); err != nil {
			return err
		}
		ch.syncOwnDevices()
		return ch.syncAudience(member.OrganizationID, request.Collections)
	})
}

// applyCollectionChange stores and audits a change of collections, and returns the updated items.
func (ch *change) applyCollectionChange(
	member *access.Member, items []access.Item, add, remove []uuid.UUID,
) ([]access.Item, error) {
	moved, err := ch.CheckCollectionChange(member, items, add, remove)
	if err != nil {
		return nil, err
	}
	var (
		links   []store.CollectionCipher
		changed []access.Item
	)
	leaving := map[uuid.UUID][]uuid.UUID{}
	for i, item := range items {
		if slices.Equal(item.Placed, moved[i].Placed) {
			continue
		}
		changed = append(changed, item)
		links = appendLinks(links, &item, access.Without(add, item.Placed))
		for _, collection := range access.Without(item.Placed, moved[i].Placed) {
			leaving[collection] = append(leaving[collection], item.ID)
		}
	}
	for collection, ids := range leaving {
		_, err := store.InBatches(ids, func(ids []uuid.UUID) *gorm.DB {
			rows := access.Rows[store.CollectionCipher](ch.tx, member)
			return store.Delete(rows.Where(`"CollectionId" = ? AND "CipherId" IN ?`, collection, ids))
		})
		if err != nil {
			return nil, err
		}
	}
	if err := store.Insert(ch.tx, links); err != nil {
		return nil, err
	}
	return moved, ch.audit(audit.ItemCollectionsUpdated, changed...)
}

func appendLinks(links []store.CollectionCipher, item *access.Item, collections []uuid.UUID) []store.CollectionCipher {
	for _, collection := range collections {
		links = append(links, store.CollectionCipher{
			CipherID: item.ID, CollectionID: collection, OrganizationID: *item.OrganizationID,
		})
	}
	return links
}
