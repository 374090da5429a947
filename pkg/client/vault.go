package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"reflect"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

const (
	itemsPath   = "/api/ciphers"
	foldersPath = "/api/folders"
)

var errNoID = errors.New("client: the id is empty")

// Vault is all that an account holds, in the clear.
type Vault struct {
	Profile Profile
	// Items includes those in the trash and the archive, and those that organizations share with the account.
	Items   []Item
	Folders []Folder
	// Unreadable says, by id, why an item or folder could not be decrypted. One bad entry does not hide the rest.
	Unreadable map[string]error
}

// Folder groups items. A slash in its name nests it under another.
type Folder struct {
	ID   string `json:"id" vault:"readonly"`
	Name string `json:"name"`
}

// Sync downloads and decrypts the whole vault.
func (s *Session) Sync(ctx context.Context) (*Vault, error) {
	key, err := s.UserKey()
	if err != nil {
		return nil, err
	}
	var reply struct {
		Profile struct {
			Profile
			keyring
		}
		Ciphers, Folders []json.RawMessage
	}
	if err := s.Do(ctx, http.MethodGet, "/api/sync?excludeDomains=true", nil, &reply); err != nil {
		return nil, err
	}

	vault := &Vault{Profile: reply.Profile.Profile, Unreadable: map[string]error{}}
	keyOf := reply.Profile.opener(key)
	for _, text := range reply.Ciphers {
		if item, err := decryptOwnedItem(keyOf, text); err != nil {
			vault.Unreadable[item.ID] = err
		} else {
			vault.Items = append(vault.Items, item)
		}
	}
	for _, text := range reply.Folders {
		var folder Folder
		if err := decryptStruct(key, text, reflect.ValueOf(&folder).Elem()); err != nil {
			vault.Unreadable[folder.ID] = err
		} else {
			vault.Folders = append(vault.Folders, folder)
		}
	}
	return vault, nil
}

// Item returns one item.
func (s *Session) Item(ctx context.Context, id string) (Item, error) {
	if id == "" {
		return Item{}, errNoID
	}
	return s.itemRequest(ctx, http.MethodGet, itemsPath+"/"+url.PathEscape(id), nil)
}

// SaveItem creates the item if its ID is empty, and otherwise replaces it. It returns the item as stored,
// which is the value to edit next. If the item has changed on the server since Revised, the error is [ErrStale].
func (s *Session) SaveItem(ctx context.Context, item Item) (Item, error) {
	key, err := s.ownerKey(ctx, item.OrganizationID)
	if err != nil {
		return Item{}, err
	}
	body, err := encryptItem(key, item)
	if err != nil {
		return Item{}, err
	}
	if item.ID != "" && !item.Revised.IsZero() {
		body["lastKnownRevisionDate"] = item.Revised
	}
	if item.ID == "" && item.OrganizationID != "" {
		shared := object{"cipher": body, "collectionIds": item.CollectionIDs}
		return s.itemRequest(ctx, http.MethodPost, itemsPath+"/create", shared)
	}
	method, path := saveRoute(itemsPath, item.ID)
	return s.itemRequest(ctx, method, path, body)
}

// TrashItems moves items to the trash: all of them, or on an error none.
func (s *Session) TrashItems(ctx context.Context, ids ...string) error {
	return s.bulk(ctx, http.MethodPut, itemsPath+"/delete", ids)
}

// RestoreItems takes items out of the trash: all of them, or on an error none.
func (s *Session) RestoreItems(ctx context.Context, ids ...string) error {
	return s.bulk(ctx, http.MethodPut, itemsPath+"/restore", ids)
}

// DeleteItems deletes items for good: all of them, or on an error none.
func (s *Session) DeleteItems(ctx context.Context, ids ...string) error {
	return s.bulk(ctx, http.MethodDelete, itemsPath, ids)
}

// SaveFolder creates the folder if its ID is empty, and otherwise renames it.
func (s *Session) SaveFolder(ctx context.Context, folder Folder) (Folder, error) {
	key, err := s.UserKey()
	if err != nil {
		return Folder{}, err
	}
	method, path := saveRoute(foldersPath, folder.ID)
	var reply struct{ ID string }
	if err := s.Do(ctx, method, path, encryptStruct(key, reflect.ValueOf(folder)), &reply); err != nil {
		return Folder{}, err
	}
	folder.ID = reply.ID
	return folder, nil
}

// DeleteFolder deletes a folder. Its items stay, in no folder.
func (s *Session) DeleteFolder(ctx context.Context, id string) error {
	if id == "" {
		return errNoID
	}
	return s.Do(ctx, http.MethodDelete, foldersPath+"/"+url.PathEscape(id), nil, nil)
}

func saveRoute(collection, id string) (method, path string) {
	if id == "" {
		return http.MethodPost, collection
	}
	return http.MethodPut, collection + "/" + url.PathEscape(id)
}

func (s *Session) itemRequest(ctx context.Context, method, path string, body any) (Item, error) {
	if _, err := s.UserKey(); err != nil {
		return Item{}, err
	}
	var reply json.RawMessage
	if err := s.Do(ctx, method, path, body, &reply); err != nil {
		return Item{}, err
	}
	item, err := decryptOwnedItem(func(id string) (vaultcrypto.Key, error) { return s.ownerKey(ctx, id) }, reply)
	if err != nil {
		return Item{}, fmt.Errorf("client: decrypting item %s: %w", item.ID, err)
	}
	return item, nil
}

func (s *Session) bulk(ctx context.Context, method, path string, ids []string) error {
	if len(ids) == 0 {
		return nil
	}
	return s.Do(ctx, method, path, object{"ids": ids}, nil)
}
