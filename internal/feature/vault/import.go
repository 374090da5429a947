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
	// maxReaders bounds how many items of an import are decoded at once.
	maxReaders = 4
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

// relationship puts an item in a group. Both are given by their position in the import.
type relationship struct {
	Item  wire.Int `json:"key"`
	Group wire.Int `json:"value"`
}

// importItems adds everything or nothing.
func (s *Service) importItems(c *httpx.Context) error {
	var request importRequest
	if err := c.Bind(&request); err != nil {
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
		if err := s.admitItems(ch.tx, access.Person(ch.user), items...); err != nil {
			return err
		}
		if err := s.importFolders(ch, &request, items); err != nil {
			return fmt.Errorf("import the folders: %w", err)
		}
		ch.syncOwnDevices()
		return store.Insert(ch.tx, items)
	})
}

func (s *Service) readImport(request *importRequest, user *store.User) ([]store.Cipher, error) {
	if len(request.Items) > maxImportItems || len(request.Folders) > maxImportFolders {
		return nil, httpx.Invalid("An import may hold at most %d items and %d folders. Split it. Nothing was imported.",
			maxImportItems, maxImportFolders)
	}
	if err := checkGroups("Folder", request.Folders, request.InFolders, len(request.Items)); err != nil {
		return nil, err
	}
	return readItems(request.Items, user, s.now())
}

// readItems validates the items in parallel, and reports the first invalid item.
func readItems(raws []json.RawMessage, user *store.User, now time.Time) ([]store.Cipher, error) {
	parts := min(runtime.GOMAXPROCS(0), maxReaders)
	items, errs := make([]store.Cipher, len(raws)), make([]error, parts)
	var readers sync.WaitGroup
	for part := range parts {
		readers.Go(func() {
			defer func() { // the router recovers only the request's own goroutine
				if recovered := recover(); recovered != nil {
					errs[part] = fmt.Errorf("panic: %v\n%s", recovered, debug.Stack())
				}
			}()
			start, end := len(raws)*part/parts, len(raws)*(part+1)/parts
			for index := start; index < end; index++ {
				item, err := readDraft(raws[index], user, now)
				if err != nil {
					errs[part] = importError("Item", index, err)
					return
				}
				item.FolderID = nil // the ids in an export belong to the vault that it came from
				items[index], raws[index] = item.Cipher, nil
			}
		})
	}
	readers.Wait()
	return items, cmp.Or(errs...)
}

func checkGroups(kind string, groups []importedGroup, relationships []relationship, items int) error {
	for index, group := range groups {
		if err := wire.ShortCiphertext("name", group.Name); err != nil {
			return importError(kind, index, err)
		}
	}
	for index, r := range relationships {
		if r.Item < 0 || int(r.Item) >= items || r.Group < 0 || int(r.Group) >= len(groups) {
			err := httpx.Invalid("It names an item or a %s that is not in the import.", strings.ToLower(kind))
			return importError(kind+" relationship", index, err)
		}
	}
	return nil
}

// importFolders puts the items in their folders, and creates the folders that the user does not have yet.
func (s *Service) importFolders(ch *change, request *importRequest, items []store.Cipher) error {
	ids, fresh, err := resolveGroups(access.Folders(ch.tx, ch.user), request.Folders)
	if err != nil {
		return err
	}
	for _, link := range request.InFolders {
		items[link.Item].FolderID = &ids[link.Group]
	}
	if len(fresh) == 0 {
		return nil
	}
	folders := wire.Map(fresh, func(index int) store.Folder {
		return store.Folder{ID: ids[index], UserID: ch.user.ID, Name: request.Folders[index].Name, RevisionDate: s.now()}
	})
	return s.withinFolderCeiling(ch.tx, ch.user, func() error { return store.Insert(ch.tx, folders) })
}

// resolveGroups returns an id for each group. A group keeps its id if the query has a row with that id. The others
// get new ids, and fresh lists their positions.
func resolveGroups(rows *gorm.DB, groups []importedGroup) (ids []uuid.UUID, fresh []int, err error) {
	var existing map[uuid.UUID]bool
	if slices.ContainsFunc(groups, func(group importedGroup) bool { return group.ID.ID != nil }) {
		var stored []uuid.UUID
		if err := rows.Pluck("Id", &stored).Error; err != nil {
			return nil, nil, err
		}
		existing = make(map[uuid.UUID]bool, len(stored))
		for _, id := range stored {
			existing[id] = true
		}
	}
	ids = make([]uuid.UUID, len(groups))
	for index, group := range groups {
		if id := group.ID.ID; id != nil && existing[*id] {
			ids[index] = *id
		} else {
			ids[index] = uuid.New()
			fresh = append(fresh, index)
		}
	}
	return ids, fresh, nil
}

// importedLists are the lists of an import as Bitwarden's clients name them in an error.
var importedLists = map[string]string{"Item": "Ciphers", "Folder": "Folders", "Collection": "Collections"}

// importError also gives the entry's position as the field, from which clients show the entry's decrypted name.
func importError(what string, index int, err error) error {
	refusal := httpx.Invalid("%s %d of the import: %s Nothing was imported.", what, index+1, httpx.Refusal(err).Message)
	if list := importedLists[what]; list != "" {
		refusal.Field = fmt.Sprintf("%s[%d]", list, index)
	}
	return refusal
}
