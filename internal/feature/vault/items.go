package vault

import (
	"encoding/json"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/bus"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
)

var (
	errNoItem         = httpx.NotFound("Item")
	errNoOrganization = httpx.NotFound("Organization")
)

func (s *Service) getItem(c *httpx.Context) error {
	item, err := findItem(s.DB.Read(c.Ctx()), auth.User(c), c.ID("id"))
	if err != nil {
		return err
	}
	return s.answerWithItem(c, item)
}

func (s *Service) createItem(c *httpx.Context) error {
	var raw json.RawMessage
	if err := c.Bind(&raw); err != nil {
		return err
	}
	return s.create(c, raw)
}

// createWrappedItem serves the route by which clients clone an item or create it in collections.
func (s *Service) createWrappedItem(c *httpx.Context) error {
	var request struct {
		Item          json.RawMessage `json:"cipher"`
		CollectionIDs []string        `json:"collectionIds"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	if len(request.CollectionIDs) > 0 {
		return httpx.NotFound("Collection")
	}
	return s.create(c, request.Item)
}

func (s *Service) create(c *httpx.Context, raw json.RawMessage) error {
	return s.save(c, raw, bus.ItemCreated, func(tx *gorm.DB, item *draft) error { return tx.Create(&item.Cipher).Error })
}

func (s *Service) updateItem(c *httpx.Context) error {
	var raw json.RawMessage
	if err := c.Bind(&raw); err != nil {
		return err
	}
	user := auth.User(c)
	return s.save(c, raw, bus.ItemUpdated, func(tx *gorm.DB, item *draft) error {
		stored, err := findItem(tx, user, c.ID("id"))
		if err != nil {
			return err
		}
		if isStale(item.lastKnownRevision, stored.RevisionDate) {
			return errStale
		}
		if err := rewrapAttachments(tx, user, stored.ID, item.attachments, itemKey(stored.Data) != itemKey(item.Data)); err != nil {
			return err
		}
		item.ID, item.CreationDate, item.DeletedDate = stored.ID, stored.CreationDate, stored.DeletedDate
		item.RevisionDate = s.nextRevision(stored.RevisionDate)
		return access.Ciphers(tx, user).Where(`"Id" = ?`, item.ID).Updates(store.Columns{
			"Type": item.Type, "Data": item.Data, "FolderId": item.FolderID, "Favorite": item.Favorite,
			"ArchivedDate": item.ArchivedDate, "RevisionDate": item.RevisionDate,
		}).Error
	})
}

// save checks an item and what it refers to, has write store it, and answers with it.
func (s *Service) save(c *httpx.Context, raw json.RawMessage, kind bus.Kind, write func(tx *gorm.DB, item *draft) error) error {
	user := auth.User(c)
	item, err := readDraft(raw, user, s.now())
	if err != nil {
		return err
	}
	if item.organizationID != nil {
		return errNoOrganization
	}
	err = s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		if err := checkFolder(tx, user, item.FolderID); err != nil {
			return err
		}
		return write(tx, item)
	})
	if err != nil {
		return err
	}
	s.NotifyOf(c, user, kind, item.ID, item.RevisionDate)
	return s.answerWithItem(c, &item.Cipher)
}

// fileItem sets folder and favourite. Like a move it leaves the revision, because clients do not update theirs.
func (s *Service) fileItem(c *httpx.Context) error {
	var request struct {
		Folder   wire.OptionalID `json:"folderId"`
		Favorite bool            `json:"favorite"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	var item *store.Cipher
	err := s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) (err error) {
		if item, err = findItem(tx, user, c.ID("id")); err != nil {
			return err
		}
		if err := checkFolder(tx, user, request.Folder.ID); err != nil {
			return err
		}
		item.FolderID, item.Favorite = request.Folder.ID, request.Favorite
		return access.Ciphers(tx, user).Where(`"Id" = ?`, item.ID).Updates(store.Columns{"FolderId": item.FolderID, "Favorite": item.Favorite}).Error
	})
	if err != nil {
		return err
	}
	s.Notify(c, user, bus.VaultChanged) // clients would ignore an item event with an unchanged revision
	return s.answerWithItem(c, item)
}

func findItem(tx *gorm.DB, user *store.User, id uuid.UUID) (*store.Cipher, error) {
	return store.One[store.Cipher](access.Ciphers(tx, user).Where(`"Id" = ?`, id), errNoItem)
}
