package vault

import (
	"cmp"
	"encoding/json"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const (
	maxImportBody    = 64 << 20
	maxImportItems   = 50_000
	maxImportFolders = 10_000
)

type importRequest struct {
	Items     wire.Capped[json.RawMessage] `json:"ciphers"`
	Folders   wire.Capped[importedGroup]   `json:"folders"`
	InFolders wire.Capped[relationship]    `json:"folderRelationships"`
}

// importedGroup is a folder or a collection.
type importedGroup struct {
	ID   wire.OptionalID `json:"id"`
	Name string          `json:"name"`
}

// relationship puts an item in a group, both by their position in the import.
type relationship struct {
	Item  int `json:"key"`
	Group int `json:"value"`
}

// importItems adds everything or nothing.
func (s *Service) importItems(c *httpx.Context) error {
	var request importRequest
	if err := c.BindUpTo(maxImportBody, &request); err != nil {
		return err
	}
	items, err := s.readImport(&request, auth.User(c))
	if err != nil {
		return err
	}
	if err := s.checkPolicies(c, nil, items...); err != nil {
		return err
	}
	return s.write(c, access.OwnVault, func(ch *change) error {
		if err := s.importFolders(ch, &request, items); err != nil {
			return err
		}
		ch.syncOwnDevices()
		return store.Insert(ch.tx, items)
	})
}

func (s *Service) readImport(request *importRequest, user *store.User) ([]store.Cipher, error) {
	if len(request.Items) > maxImportItems || len(request.Folders) > maxImportFolders {
		return nil, httpx.Invalid("An import may hold at most %d items and %d folders. Split it. Nothing was imported.", maxImportItems, maxImportFolders)
	}
	if err := checkGroups("Folder", request.Folders, request.InFolders, len(request.Items)); err != nil {
		return nil, err
	}
	return readItems(request.Items, user, s.now())
}

// readItems checks a share of the items on each core, and reports the first that is wrong.
func readItems(raws []json.RawMessage, user *store.User, now time.Time) ([]store.Cipher, error) {
	items, faults := make([]store.Cipher, len(raws)), make([]error, runtime.GOMAXPROCS(0))
	var readers sync.WaitGroup
	for share := range faults {
		readers.Go(func() {
			defer func() { // nothing else would keep a panic here from ending the process
				if recovered := recover(); recovered != nil {
					faults[share] = fmt.Errorf("panic: %v\n%s", recovered, debug.Stack())
				}
			}()
			for index := len(raws) * share / len(faults); index < len(raws)*(share+1)/len(faults); index++ {
				item, err := readDraft(raws[index], user, now)
				if err != nil {
					faults[share] = importError("Item", index, err)
					return
				}
				item.FolderID = nil // an export's ids are those of the vault that it came from
				items[index], raws[index] = item.Cipher, nil
			}
		})
	}
	readers.Wait()
	return items, cmp.Or(faults...)
}

func checkGroups(kind string, groups []importedGroup, relationships []relationship, items int) error {
	for index, group := range groups {
		if err := wire.ShortCiphertext("name", group.Name); err != nil {
			return importError(kind, index, err)
		}
	}
	for index, r := range relationships {
		if r.Item < 0 || r.Item >= items || r.Group < 0 || r.Group >= len(groups) {
			return importError(kind+" relationship", index, httpx.Invalid("It names an item or a %s that is not in the import.", strings.ToLower(kind)))
		}
	}
	return nil
}

// importFolders files the items, in the folders that the user already has or in new ones.
func (s *Service) importFolders(ch *change, request *importRequest, items []store.Cipher) error {
	ids, fresh, err := resolveGroups(access.Folders(ch.tx, ch.user), request.Folders)
	if err != nil {
		return err
	}
	for _, link := range request.InFolders {
		items[link.Item].FolderID = &ids[link.Group]
	}
	return store.Insert(ch.tx, wire.Map(fresh, func(index int) store.Folder {
		return store.Folder{ID: ids[index], UserID: ch.user.ID, Name: request.Folders[index].Name, RevisionDate: s.now()}
	}))
}

// resolveGroups returns an id for each group, and the positions of those that are not among the rows of a query.
func resolveGroups(rows *gorm.DB, groups []importedGroup) (ids []uuid.UUID, fresh []int, err error) {
	var existing []uuid.UUID
	if slices.ContainsFunc(groups, func(group importedGroup) bool { return group.ID.ID != nil }) {
		if err := rows.Pluck("Id", &existing).Error; err != nil {
			return nil, nil, err
		}
	}
	for index, group := range groups {
		if group.ID.ID != nil && slices.Contains(existing, *group.ID.ID) {
			ids = append(ids, *group.ID.ID)
		} else {
			ids, fresh = append(ids, uuid.New()), append(fresh, index)
		}
	}
	return ids, fresh, nil
}

func importError(what string, index int, err error) error {
	return httpx.Invalid("%s %d of the import: %s Nothing was imported.", what, index+1, httpx.Refusal(err).Message)
}
