package vault

import (
	"encoding/json"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
)

const (
	maxImportBody    = 64 << 20
	maxImportItems   = 50_000
	maxImportFolders = 10_000
)

type importRequest struct {
	Items   wire.Capped[json.RawMessage] `json:"ciphers"`
	Folders wire.Capped[struct {
		ID   wire.OptionalID `json:"id"`
		Name string          `json:"name"`
	}] `json:"folders"`
	Filing wire.Capped[struct {
		Item   int `json:"key"`
		Folder int `json:"value"`
	}] `json:"folderRelationships"`
}

// importItems adds everything or nothing.
func (s *Service) importItems(c *httpx.Context) error {
	var request importRequest
	if err := c.BindUpTo(maxImportBody, &request); err != nil {
		return err
	}
	user := auth.User(c)
	items, err := s.readImport(&request, user)
	if err != nil {
		return err
	}
	return s.reviseVault(c, func(tx *gorm.DB) error {
		folderIDs, err := s.importFolders(tx, &request, user)
		if err != nil {
			return err
		}
		for _, filing := range request.Filing {
			items[filing.Item].FolderID = &folderIDs[filing.Folder]
		}
		return store.Insert(tx, items)
	})
}

func (s *Service) readImport(request *importRequest, user *store.User) ([]store.Cipher, error) {
	if len(request.Items) > maxImportItems || len(request.Folders) > maxImportFolders {
		return nil, httpx.Invalid("An import may hold at most %d items and %d folders. Split it. Nothing was imported.", maxImportItems, maxImportFolders)
	}
	for index, folder := range request.Folders {
		if err := wire.ShortCiphertext("name", folder.Name); err != nil {
			return nil, importError("Folder", index, err)
		}
	}
	for index, filing := range request.Filing {
		if filing.Item < 0 || filing.Item >= len(request.Items) || filing.Folder < 0 || filing.Folder >= len(request.Folders) {
			return nil, importError("Folder relationship", index, httpx.Invalid("It names an item or a folder that is not in the import."))
		}
	}
	now := s.now()
	items := make([]store.Cipher, len(request.Items))
	for index, raw := range request.Items {
		item, err := readDraft(raw, user, now)
		if err != nil {
			return nil, importError("Item", index, err)
		}
		item.FolderID = nil // an export's ids are those of the vault that it came from
		items[index], request.Items[index] = item.Cipher, nil
	}
	return items, nil
}

// importFolders returns an id for each folder of the import. Those that the user already has are used again.
func (s *Service) importFolders(tx *gorm.DB, request *importRequest, user *store.User) ([]uuid.UUID, error) {
	var existing []uuid.UUID
	if err := access.Folders(tx, user).Pluck("Id", &existing).Error; err != nil {
		return nil, err
	}
	ids := make([]uuid.UUID, len(request.Folders))
	var created []store.Folder
	for index, folder := range request.Folders {
		if folder.ID.ID != nil && slices.Contains(existing, *folder.ID.ID) {
			ids[index] = *folder.ID.ID
			continue
		}
		ids[index] = uuid.New()
		created = append(created, store.Folder{ID: ids[index], UserID: user.ID, Name: folder.Name, RevisionDate: s.now()})
	}
	return ids, store.Insert(tx, created)
}

func importError(what string, index int, err error) error {
	return httpx.Invalid("%s %d of the import: %s Nothing was imported.", what, index+1, httpx.Refusal(err).Message)
}
