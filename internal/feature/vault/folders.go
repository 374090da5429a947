package vault

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

var errNoFolder = httpx.NotFound("Folder")

// Folder is a folder as clients see it.
type Folder struct {
	ID           uuid.UUID `json:"id"`
	Name         string    `json:"name"`
	RevisionDate wire.Time `json:"revisionDate"`
	Object       string    `json:"object"`
}

func folderReply(folder store.Folder) Folder {
	return Folder{folder.ID, folder.Name, wire.Time(folder.RevisionDate), "folder"}
}

// Folders returns all of a user's folders.
func Folders(tx *gorm.DB, user *store.User) ([]Folder, error) {
	var folders []store.Folder
	err := access.Folders(tx, user).Find(&folders).Error
	return wire.Map(folders, folderReply), err
}

func (s *Service) listFolders(c *httpx.Context) error {
	folders, err := Folders(s.DB.Read(c.Ctx()), auth.User(c))
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(folders))
}

func (s *Service) getFolder(c *httpx.Context) error {
	folder, err := findFolder(s.DB.Read(c.Ctx()), auth.User(c), c.ID("id"))
	if err != nil {
		return err
	}
	return c.JSON(folderReply(*folder))
}

func (s *Service) createFolder(c *httpx.Context) error {
	return s.saveFolder(c, uuid.New(), bus.FolderCreated, func(tx *gorm.DB, folder *store.Folder) error {
		return tx.Create(folder).Error
	})
}

func (s *Service) renameFolder(c *httpx.Context) error {
	return s.saveFolder(c, c.ID("id"), bus.FolderUpdated, func(tx *gorm.DB, folder *store.Folder) error {
		row := access.Folders(tx, auth.User(c)).Where(`"Id" = ?`, folder.ID)
		columns := store.Columns{"Name": folder.Name, "RevisionDate": folder.RevisionDate}
		return store.Affected(row.Updates(columns), errNoFolder)
	})
}

func (s *Service) saveFolder(
	c *httpx.Context, id uuid.UUID, kind bus.Kind, write func(tx *gorm.DB, folder *store.Folder) error,
) error {
	var request struct {
		Name string `json:"name"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	if err := wire.ShortCiphertext("name", request.Name); err != nil {
		return err
	}
	user := auth.User(c)
	folder := &store.Folder{ID: id, UserID: user.ID, Name: request.Name, RevisionDate: s.now()}
	err := s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		return s.withinFolderCeiling(tx, user, func() error { return write(tx, folder) })
	})
	if err != nil {
		return err
	}
	s.NotifyOf(c, user, kind, folder.ID, folder.RevisionDate)
	return c.JSON(folderReply(*folder))
}

func (s *Service) deleteFolders(c *httpx.Context) error {
	return s.writeSelection(c, access.OwnVault, func(ch *change, selected selection) error {
		return s.removeFolders(ch, selected.IDs)
	})
}

func (s *Service) deleteAllFolders(c *httpx.Context) error {
	return s.write(c, access.OwnVault, func(ch *change) error {
		var all []uuid.UUID
		if err := access.Folders(ch.tx, ch.user).Pluck("Id", &all).Error; err != nil {
			return err
		}
		return s.removeFolders(ch, all)
	})
}

// removeFolders keeps the folders' items.
func (s *Service) removeFolders(ch *change, folders []uuid.UUID) error {
	removed, err := store.InBatches(folders, func(ids []uuid.UUID) *gorm.DB {
		for _, rows := range []*gorm.DB{access.Ciphers(ch.tx, ch.user), access.ItemPreferences(ch.tx, ch.user)} {
			if result := rows.Where(`"FolderId" IN ?`, ids).Update("FolderId", null); result.Error != nil {
				return result
			}
		}
		return store.Delete(access.Folders(ch.tx, ch.user).Where(`"Id" IN ?`, ids))
	})
	switch {
	case err != nil:
		return err
	case removed != len(folders):
		return errNoFolder
	case removed == 1:
		ch.notifications = append(ch.notifications, bus.Notification{
			Kind: bus.FolderDeleted, UserID: ch.user.ID, ID: folders[0], Date: s.now(),
		})
	default:
		ch.syncOwnDevices()
	}
	return nil
}

func findFolder(tx *gorm.DB, user *store.User, id uuid.UUID) (*store.Folder, error) {
	return store.One[store.Folder](access.Folders(tx, user).Where(`"Id" = ?`, id), errNoFolder)
}

// checkFolder checks a folder that a request's body names, if it names one.
func checkFolder(tx *gorm.DB, user *store.User, id *uuid.UUID) error {
	if id == nil {
		return nil
	}
	_, err := store.One[store.Folder](access.Folders(tx, user).Where(`"Id" = ?`, *id),
		httpx.Invalid("The folder does not exist. It may have been deleted on another device: sync, then try again."))
	return err
}
