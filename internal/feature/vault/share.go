package vault

import (
	"encoding/json"
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

var (
	errOrganizationRequired = httpx.Invalid("The field organizationId is required.")
	errAlreadyShared        = httpx.Invalid("The item already belongs to an organization, which it cannot leave. " +
		"Clone it instead.")
)

func (s *Service) shareItem(c *httpx.Context) error {
	var request wrappedItem
	if err := c.Bind(&request); err != nil {
		return err
	}
	sent, err := readDraft(request.Item, auth.User(c), s.now())
	if err != nil {
		return err
	}
	sent.statedID = c.ID("id")
	items, err := s.share(c, []*draft{sent}, request.Collections)
	if err != nil {
		return err
	}
	return s.answerWithItem(c, &items[0])
}

func (s *Service) shareItems(c *httpx.Context) error {
	var request struct {
		Items       wire.Capped[json.RawMessage] `json:"ciphers"`
		Collections collectionIDs                `json:"collectionIds"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	if len(request.Items) == 0 || len(request.Items) > maxImportItems {
		return httpx.Invalid("The field ciphers must list from 1 to %d items.", maxImportItems)
	}
	drafts := make([]*draft, len(request.Items))
	for index, raw := range request.Items {
		sent, err := readDraft(raw, auth.User(c), s.now())
		if err != nil {
			return itemError(index, err)
		}
		drafts[index], request.Items[index] = sent, nil
	}
	items, err := s.share(c, drafts, request.Collections)
	if err != nil {
		return err
	}
	return s.answerWithItems(c, items)
}

// share moves personal items to an organization. The client has encrypted them with the organization's key.
func (s *Service) share(c *httpx.Context, drafts []*draft, collections []uuid.UUID) (items []access.Item, err error) {
	byID := make(map[uuid.UUID]*draft, len(drafts))
	organization := drafts[0].organizationID
	for _, sent := range drafts {
		switch {
		case sent.organizationID == nil:
			return nil, errOrganizationRequired
		case *sent.organizationID != *organization:
			return nil, httpx.Invalid("All items must go to the same organization.")
		case sent.statedID != uuid.Nil && byID[sent.statedID] != nil:
			return nil, httpx.Invalid("An item is listed twice.")
		}
		byID[sent.statedID] = sent
	}
	if err := checkLinkCount(len(drafts), collections); err != nil {
		return nil, err
	}
	contents := wire.Map(drafts, func(d *draft) store.Cipher { return d.Cipher })
	if err := s.checkPolicies(c, organization, contents...); err != nil {
		return nil, err
	}
	err = s.write(c, access.OwnVault, func(ch *change) error {
		target, err := ch.CheckPlacement(*organization, collections)
		if err != nil {
			return err
		}
		ids := wire.Map(drafts, func(d *draft) uuid.UUID { return d.statedID })
		if items, err = ch.Find(ids, access.MayRead); err != nil {
			return err
		}
		for _, item := range items {
			if item.Member != nil {
				return errAlreadyShared
			}
		}
		if err := s.admitItems(ch.tx, access.Owner{ID: *organization, Shared: true}, contents...); err != nil {
			return err
		}
		if err := s.transferAttachments(ch, items, byID, *organization); err != nil {
			return fmt.Errorf("transfer the attachments: %w", err)
		}
		for i, stored := range items {
			if items[i], err = s.transferItem(ch, target, stored, byID[stored.ID]); err != nil {
				return err
			}
		}
		if err := ch.insertLinksAndPreferences(items); err != nil {
			return err
		}
		if len(target.Collections) == 0 {
			ch.syncOwnDevices() // an admin's items leave their own vault
		}
		return ch.report(audit.ItemShared, bus.ItemUpdated, items...)
	})
	return items, err
}

func (s *Service) transferItem(ch *change, target, stored access.Item, sent *draft) (access.Item, error) {
	item := asSharedItem(target, sent.Cipher)
	if isStale(sent.lastKnownRevision, stored.RevisionDate) {
		return item, errStale
	}
	if err := checkFolder(ch.tx, ch.user, sent.FolderID); err != nil {
		return item, err
	}
	item.ID, item.CreationDate, item.DeletedDate = stored.ID, stored.CreationDate, stored.DeletedDate
	item.RevisionDate = s.nextRevision(stored.RevisionDate)
	return item, ch.update(store.Columns{
		"UserId": null, "OrganizationId": item.OrganizationID,
		"Type": item.Type, "Data": item.Data, "RevisionDate": item.RevisionDate,
		"FolderId": null, "Favorite": false, "ArchivedDate": null,
	}, stored)
}

// transferAttachments requires a new key for every attachment, because the server cannot tell whether an item
// kept its own key. The files then count against the organization's quota.
func (s *Service) transferAttachments(
	ch *change, items []access.Item, sent map[uuid.UUID]*draft, organization uuid.UUID,
) error {
	files, err := attachmentsOf(ch.tx, items)
	if err != nil {
		return err
	}
	var moved []uuid.UUID
	for item, stored := range files {
		if err := rewrapAttachments(ch.tx, access.Person(ch.user), item, sent[item].attachments, true); err != nil {
			return err
		}
		moved = append(moved, wire.Map(stored, func(file attachment) uuid.UUID { return file.ID })...)
	}
	_, err = store.InBatches(moved, func(ids []uuid.UUID) *gorm.DB {
		columns := store.Columns{"UserId": null, "OrganizationId": organization}
		return access.Attachments(ch.tx, ch.user).Where(`"Id" IN ?`, ids).Updates(columns)
	})
	if err != nil {
		return err
	}
	// The remaining rows are unfinished uploads, which are cancelled.
	err = eachBatch(items, func(owner access.Owner, ids []uuid.UUID) *gorm.DB {
		return store.Delete(owner.Attachments(ch.tx).Where(`"CipherId" IN ?`, ids))
	})
	if err != nil {
		return err
	}
	return s.Files.Transfer(ch.tx, moved, organization)
}

// asSharedItem returns content as an item with the same organization and collections as placed.
func asSharedItem(target access.Item, content store.Cipher) access.Item {
	target.Cipher = content
	target.UserID, target.OrganizationID = nil, &target.Member.OrganizationID
	return target
}

// insertShared stores new items of an organization.
func (ch *change) insertShared(items ...access.Item) error {
	rows := wire.Map(items, func(item access.Item) store.Cipher {
		item.FolderID, item.Favorite, item.ArchivedDate = nil, false, nil
		return item.Cipher
	})
	if err := store.Insert(ch.tx, rows); err != nil {
		return err
	}
	return ch.insertLinksAndPreferences(items)
}

// insertLinksAndPreferences stores the collections and the user's preferences for items that are new to an organization.
func (ch *change) insertLinksAndPreferences(items []access.Item) error {
	var (
		links       []store.CollectionCipher
		preferences []store.ItemPreference
	)
	for _, item := range items {
		links = appendLinks(links, &item, item.Placed)
		preferences = appendPreference(preferences, ch.user, &item.Cipher)
	}
	if err := store.Insert(ch.tx, links); err != nil {
		return err
	}
	return store.Insert(ch.tx, preferences)
}
