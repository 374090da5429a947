package vault

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/bus"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
)

const (
	maxSelection     = 100_000
	maxSelectionBody = 8 << 20
)

// selection is the items or folders that a request names: one in its path, or several in its body.
type selection struct {
	IDs    wire.Capped[uuid.UUID] `json:"ids"`
	Folder wire.OptionalID        `json:"folderId"`
}

func readSelection(c *httpx.Context) (selected selection, err error) {
	if c.Param("id") != "" {
		return selection{IDs: []uuid.UUID{c.ID("id")}}, nil
	}
	if err := c.BindUpTo(maxSelectionBody, &selected); err != nil {
		return selected, err
	}
	if selected.IDs == nil || len(selected.IDs) > maxSelection {
		return selected, httpx.Invalid("The field ids must list at most %d ids.", maxSelection)
	}
	slices.SortFunc(selected.IDs, func(a, b uuid.UUID) int { return bytes.Compare(a[:], b[:]) })
	selected.IDs = slices.Compact(selected.IDs)
	return selected, nil
}

// applyToAll runs a statement on the selected rows, and fails with missing unless it touched every one.
// The transaction then undoes the rest.
func (s selection) applyToAll(missing error, run func(ids []uuid.UUID) *gorm.DB) error {
	touched, err := store.InBatches(s.IDs, run)
	if err == nil && touched != len(s.IDs) {
		return missing
	}
	return err
}

// change runs work on a request's selection in one transaction.
func (s *Service) change(c *httpx.Context, work func(tx *gorm.DB, user *store.User, selected selection) error) error {
	selected, err := readSelection(c)
	if err != nil {
		return err
	}
	user := auth.User(c)
	return s.reviseVault(c, func(tx *gorm.DB) error { return work(tx, user, selected) })
}

// reviseVault is for changes after which other devices sync the whole vault.
func (s *Service) reviseVault(c *httpx.Context, work func(tx *gorm.DB) error) error {
	err := s.DB.Revise(c.Ctx(), auth.User(c), work)
	if err == nil {
		s.Notify(c, auth.User(c), bus.VaultChanged)
	}
	return err
}

func (s *Service) deleteForGood(c *httpx.Context) error {
	return s.change(c, func(tx *gorm.DB, user *store.User, selected selection) error {
		return selected.applyToAll(errNoItem, func(ids []uuid.UUID) *gorm.DB { return deleteItems(tx, user, ids) })
	})
}

func (s *Service) move(c *httpx.Context) error {
	return s.change(c, func(tx *gorm.DB, user *store.User, selected selection) error {
		if err := checkFolder(tx, user, selected.Folder.ID); err != nil {
			return err
		}
		return selected.applyToAll(errNoItem, func(ids []uuid.UUID) *gorm.DB {
			return access.Ciphers(tx, user).Where(`"Id" IN ?`, ids).Update("FolderId", selected.Folder.ID)
		})
	})
}

func (s *Service) trash(c *httpx.Context) error {
	_, err := s.mark(c, "DeletedDate", true)
	return err
}

func (s *Service) restore(c *httpx.Context) error   { return s.markAndShow(c, "DeletedDate", false) }
func (s *Service) archive(c *httpx.Context) error   { return s.markAndShow(c, "ArchivedDate", true) }
func (s *Service) unarchive(c *httpx.Context) error { return s.markAndShow(c, "ArchivedDate", false) }

func (s *Service) markAndShow(c *httpx.Context, column string, on bool) error {
	items, err := s.mark(c, column, on)
	if err != nil {
		return err
	}
	if c.Param("id") != "" {
		return s.answerWithItem(c, &items[0])
	}
	files, err := s.attachmentsByItem(attachments(s.DB.Read(c.Ctx()), auth.User(c), true))
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(wire.Map(items, func(item store.Cipher) itemReply { return itemReply{item, files[item.ID]} })))
}

// mark sets or clears a date of the selected items and returns them. An item already in that state keeps its dates.
func (s *Service) mark(c *httpx.Context, column string, on bool) (items []store.Cipher, err error) {
	err = s.change(c, func(tx *gorm.DB, user *store.User, selected selection) error {
		if items, err = loadItems(tx, user, selected); err != nil || len(items) == 0 {
			return err
		}
		newest := slices.MaxFunc(items, func(a, b store.Cipher) int { return a.RevisionDate.Compare(b.RevisionDate) })
		revision := s.nextRevision(newest.RevisionDate)
		var value *time.Time
		differs := `"` + column + `" IS NOT NULL`
		if on {
			value, differs = &revision, `"`+column+`" IS NULL`
		}
		_, err := store.InBatches(selected.IDs, func(ids []uuid.UUID) *gorm.DB {
			return access.Ciphers(tx, user).Where(`"Id" IN ?`, ids).Where(differs).Updates(store.Columns{column: value, "RevisionDate": revision})
		})
		if err != nil {
			return err
		}
		items, err = loadItems(tx, user, selected)
		return err
	})
	return items, err
}

func loadItems(tx *gorm.DB, user *store.User, selected selection) (items []store.Cipher, err error) {
	err = selected.applyToAll(errNoItem, func(ids []uuid.UUID) *gorm.DB {
		var batch []store.Cipher
		result := access.Ciphers(tx, user).Where(`"Id" IN ?`, ids).Find(&batch)
		items = append(items, batch...)
		return result
	})
	return items, err
}

// purge empties the personal vault.
func (s *Service) purge(c *httpx.Context) error {
	user, err := s.Auth.BindProven(c, &auth.Proof{})
	if err != nil {
		return err
	}
	// Ignoring this parameter would wipe the personal vault of someone who meant an organization's.
	for name, values := range c.Request.URL.Query() {
		if strings.EqualFold(name, "organizationId") && values[0] != "" {
			return errNoOrganization
		}
	}
	return s.reviseVault(c, func(tx *gorm.DB) error {
		for _, rows := range []func(*gorm.DB, *store.User) *gorm.DB{access.Attachments, access.Ciphers, access.Folders} {
			if err := store.Delete(rows(tx, user)).Error; err != nil {
				return err
			}
		}
		return nil
	})
}
