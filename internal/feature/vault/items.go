package vault

import (
	"encoding/json"
	"fmt"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

var errOtherOwner = httpx.Invalid("An edit cannot change who owns an item. " +
	"If it was moved to an organization, sync, then try again.")

// wrappedItem is the body by which clients clone an item, create it in collections, or share it.
type wrappedItem struct {
	Item        json.RawMessage `json:"cipher"`
	Collections collectionIDs   `json:"collectionIds"`
}

func (s *Service) getItem(c *httpx.Context, view access.View) error {
	item, err := access.ForReading(s.DB.Read(c.Ctx()), auth.User(c), view).FindOne(c.ID("id"), access.MayRead)
	if err != nil {
		return err
	}
	return s.answerWithItem(c, item)
}

func (s *Service) createItem(c *httpx.Context) error {
	var request wrappedItem
	if err := c.Bind(&request.Item); err != nil {
		return err
	}
	return s.create(c, access.OwnVault, request)
}

func (s *Service) createWrappedItem(c *httpx.Context, view access.View) error {
	var request wrappedItem
	if err := c.Bind(&request); err != nil {
		return err
	}
	return s.create(c, view, request)
}

func (s *Service) create(c *httpx.Context, view access.View, request wrappedItem) error {
	sent, err := readDraft(request.Item, auth.User(c), s.now())
	switch {
	case err != nil:
		return err
	case sent.organizationID == nil && view == access.OrganizationView:
		return errOrganizationRequired
	case sent.organizationID == nil && len(request.Collections) > 0:
		return httpx.NotFound("Collection")
	}
	if err := s.checkPolicies(c, sent.organizationID, sent.Cipher); err != nil {
		return err
	}
	var item access.Item
	err = s.write(c, view, func(ch *change) (err error) {
		if err := checkFolder(ch.tx, ch.user, sent.FolderID); err != nil {
			return err
		}
		item.Cipher = sent.Cipher
		if sent.organizationID != nil {
			if item, err = ch.CheckPlacement(*sent.organizationID, request.Collections); err != nil {
				return err
			}
			item = asSharedItem(item, sent.Cipher)
		}
		if err := s.admitItems(ch.tx, item.Owner(), item.Cipher); err != nil {
			return err
		}
		if item.Member == nil {
			err = ch.tx.Create(&item.Cipher).Error
		} else {
			err = ch.insertShared(item)
		}
		if err != nil {
			return err
		}
		return ch.report(audit.ItemCreated, bus.ItemCreated, item)
	})
	if err != nil {
		return err
	}
	return c.JSON(itemReply{Item: item})
}

// checkPolicies rejects new items that a policy does not allow. A nil organization means the personal vault.
func (s *Service) checkPolicies(c *httpx.Context, organization *uuid.UUID, items ...store.Cipher) error {
	policies, err := access.ItemPoliciesOf(s.DB.Read(c.Ctx()), auth.User(c))
	if err != nil {
		return fmt.Errorf("load the item policies: %w", err)
	}
	for i := range items {
		if err := policies.CheckNew(organization, items[i].Type); err != nil {
			if len(items) > 1 {
				return itemError(i, err)
			}
			return err
		}
	}
	return nil
}

// itemError says which item of a list was rejected.
func itemError(index int, err error) error {
	return httpx.Invalid("Item %d: %s Nothing was changed.", index+1, httpx.Refusal(err).Message)
}

func (s *Service) updateItem(c *httpx.Context, view access.View) error {
	var raw json.RawMessage
	if err := c.Bind(&raw); err != nil {
		return err
	}
	sent, err := readDraft(raw, auth.User(c), s.now())
	if err != nil {
		return err
	}
	var item *access.Item
	err = s.write(c, view, func(ch *change) (err error) {
		if item, err = ch.FindOne(c.ID("id"), access.MayEdit); err != nil {
			return err
		}
		if err := ch.checkEdit(item, sent); err != nil {
			return err
		}
		if err := s.admit(ch.tx, item.Owner(), limit.Usage{Bytes: int64(len(sent.Data) - len(item.Data))}); err != nil {
			return err
		}
		keyChanges := itemKey(item.Data) != itemKey(sent.Data)
		if err := rewrapAttachments(ch.tx, item.Owner(), item.ID, sent.attachments, keyChanges); err != nil {
			return err
		}
		item.Type, item.Data, item.RevisionDate = sent.Type, sent.Data, s.nextRevision(item.RevisionDate)
		if view != access.OrganizationView { // that view does not show the admin's own folders
			item.FolderID, item.Favorite, item.ArchivedDate = sent.FolderID, sent.Favorite, sent.ArchivedDate
		}
		columns := store.Columns{"Type": item.Type, "Data": item.Data, "RevisionDate": item.RevisionDate}
		if err := ch.save(*item, columns); err != nil {
			return err
		}
		return ch.report(audit.ItemUpdated, bus.ItemUpdated, *item)
	})
	if err != nil {
		return err
	}
	return s.answerWithItem(c, item)
}

func (ch *change) checkEdit(stored *access.Item, sent *draft) error {
	was, now := stored.OrganizationID, sent.organizationID
	if (was == nil) != (now == nil) || was != nil && *was != *now {
		return errOtherOwner
	}
	if isStale(sent.lastKnownRevision, stored.RevisionDate) {
		return errStale
	}
	if sent.Type != stored.Type {
		policies, err := access.ItemPoliciesOf(ch.tx, ch.user)
		if err != nil {
			return fmt.Errorf("load the item policies: %w", err)
		}
		if err := policies.CheckType(was, sent.Type); err != nil {
			return err
		}
	}
	return checkFolder(ch.tx, ch.user, sent.FolderID)
}

// save stores columns of an item together with the user's item preference.
func (ch *change) save(item access.Item, columns store.Columns) error {
	if item.Member == nil {
		columns["FolderId"], columns["Favorite"], columns["ArchivedDate"] = item.FolderID, item.Favorite, item.ArchivedDate
	} else if err := ch.savePreferences(item); err != nil || len(columns) == 0 {
		return err
	}
	return ch.update(columns, item)
}

// updatePreference sets the folder and the favorite mark. Like a move, it does not change the revision, because
// clients do not update their copy of it.
func (s *Service) updatePreference(c *httpx.Context) error {
	var request struct {
		Folder   wire.OptionalID `json:"folderId"`
		Favorite bool            `json:"favorite"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	var item *access.Item
	err := s.write(c, access.OwnVault, func(ch *change) (err error) {
		if item, err = ch.FindOne(c.ID("id"), access.MayRead); err != nil {
			return err
		}
		if err := checkFolder(ch.tx, ch.user, request.Folder.ID); err != nil {
			return err
		}
		item.FolderID, item.Favorite = request.Folder.ID, request.Favorite
		ch.syncOwnDevices() // clients would ignore an item notification with an unchanged revision
		return ch.save(*item, store.Columns{})
	})
	if err != nil {
		return err
	}
	return s.answerWithItem(c, item)
}
