package client

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

// ItemType says which body an item has.
type ItemType int

// The item types, numbered as on the wire.
const (
	TypeLogin ItemType = iota + 1
	TypeSecureNote
	TypeCard
	TypeIdentity
	TypeSSHKey
	TypeBankAccount
	TypeDriversLicense
	TypePassport
)

// Item is a vault item in the clear. It has one body, or none if it is a secure note.
//
// An item that was read from the server also carries, still encrypted, whatever this package has no field
// for, such as stored passkeys. Edit that value, rather than building a new one, and an update loses nothing.
type Item struct {
	ID string `json:"id" vault:"readonly"`
	// Type may be left zero on a new item, and then follows from the body.
	Type     ItemType `json:"type"`
	Name     string   `json:"name"`
	Notes    string   `json:"notes"`
	FolderID string   `json:"folderId" vault:"plain"`
	Favorite bool     `json:"favorite"`
	// Reprompt makes clients ask for the master password before they show the item.
	Reprompt bool `json:"reprompt" vault:"number"`

	// OrganizationID and CollectionIDs say where a new item is shared. Changing them later does not move it.
	OrganizationID string   `json:"organizationId" vault:"plain"`
	CollectionIDs  []string `json:"collectionIds" vault:"readonly"`

	Login          *Login          `json:"login"`
	Card           *Card           `json:"card"`
	Identity       *Identity       `json:"identity"`
	SSHKey         *SSHKey         `json:"sshKey"`
	BankAccount    *BankAccount    `json:"bankAccount"`
	DriversLicense *DriversLicense `json:"driversLicense"`
	Passport       *Passport       `json:"passport"`

	Fields          []Field       `json:"fields"`
	PasswordHistory []OldPassword `json:"passwordHistory"`

	// Archived is zero unless the item is in the archive. Set it to put the item there.
	Archived time.Time `json:"archivedDate,omitzero"`
	// Created, Revised and Trashed are set by the server. Trashed is zero unless the item is in the trash.
	Created time.Time `json:"creationDate,omitzero" vault:"readonly"`
	Revised time.Time `json:"revisionDate,omitzero" vault:"readonly"`
	Trashed time.Time `json:"deletedDate,omitzero" vault:"readonly"`

	// fromServer says that the item's key, or its lack of one, is settled: unknown members depend on it.
	fromServer bool
	wrappedKey string
	unknown
}

// Field is a custom field.
type Field struct {
	Type  FieldType `json:"type"`
	Name  string    `json:"name"`
	Value string    `json:"value"`
	unknown
}

// FieldType says how a custom field is shown.
type FieldType int

// The field types, numbered as on the wire.
const (
	FieldText FieldType = iota
	FieldHidden
	FieldBoolean
	FieldLinked
)

// OldPassword is an entry of an item's password history.
type OldPassword struct {
	Password string    `json:"password"`
	LastUsed time.Time `json:"lastUsedDate"`
	unknown
}

// answerOnly are members of the server's item that a request does not have, or has in another shape.
var answerOnly = []string{
	"object", "data", "key", "edit", "viewPassword", "permissions", "organizationUseTotp",
	"collectionIds", "attachments", "encryptedFor",
}

// decryptOwnedItem is decryptItem under the key of the item's owner, whom keyOf takes as an organization's id or "".
func decryptOwnedItem(keyOf func(organizationID string) (vaultcrypto.Key, error), text json.RawMessage) (Item, error) {
	var head struct{ ID, OrganizationID string }
	if err := json.Unmarshal(text, &head); err != nil {
		return Item{ID: head.ID}, err
	}
	key, err := keyOf(head.OrganizationID)
	if err != nil {
		return Item{ID: head.ID}, err
	}
	return decryptItem(key, text)
}

func decryptItem(userKey vaultcrypto.Key, text json.RawMessage) (Item, error) {
	var head struct {
		ID, Key string
		Login   struct {
			URIs []struct{ URIChecksum string }
		}
	}
	err := json.Unmarshal(text, &head)
	item := Item{ID: head.ID, fromServer: true, wrappedKey: head.Key}
	if err != nil {
		return item, err
	}
	key, err := item.key(userKey)
	if err != nil {
		return item, err
	}
	if err := decryptValue(key, text, reflect.ValueOf(&item).Elem(), ""); err != nil {
		return item, err
	}
	item.forget(answerOnly...)
	if len(item.CollectionIDs) == 0 {
		item.CollectionIDs = nil
	}
	if item.Login == nil {
		return item, nil
	}
	item.Login.forget("uri")
	// As in official clients, an item with its own key shows only URIs whose checksum matches.
	uris := item.Login.URIs
	item.Login.URIs = nil
	for i, uri := range uris {
		if head.Key == "" || (i < len(head.Login.URIs) && key.VerifyURI(uri.URI, head.Login.URIs[i].URIChecksum)) {
			uri.forget("uriChecksum")
			item.Login.URIs = append(item.Login.URIs, uri)
		}
	}
	return item, nil
}

func encryptItem(userKey vaultcrypto.Key, item Item) (object, error) {
	if item.Name == "" {
		return nil, errors.New("client: an item needs a name")
	}
	if err := item.settleType(); err != nil {
		return nil, err
	}
	if !item.fromServer {
		item.wrappedKey = userKey.Wrap(vaultcrypto.NewKey())
	}
	key, err := item.key(userKey)
	if err != nil {
		return nil, err
	}
	if item.Login != nil {
		login := *item.Login
		login.URIs = slices.Clone(login.URIs)
		for i := range login.URIs {
			login.URIs[i].set("uriChecksum", key.URIChecksum(login.URIs[i].URI))
		}
		item.Login = &login
	}

	body := encryptStruct(key, reflect.ValueOf(item))
	if item.wrappedKey != "" {
		body["key"] = item.wrappedKey
	}
	if item.Type == TypeSecureNote && body["secureNote"] == nil {
		body["secureNote"] = object{"type": 0}
	}
	return body, nil
}

func (item *Item) key(userKey vaultcrypto.Key) (vaultcrypto.Key, error) {
	if item.wrappedKey == "" {
		return userKey, nil
	}
	return userKey.Unwrap(item.wrappedKey)
}

// settleType refuses a body that is not the type's, which clients would never show.
func (item *Item) settleType() error {
	for itemType, present := range map[ItemType]bool{
		TypeLogin: item.Login != nil, TypeCard: item.Card != nil, TypeIdentity: item.Identity != nil,
		TypeSSHKey: item.SSHKey != nil, TypeBankAccount: item.BankAccount != nil,
		TypeDriversLicense: item.DriversLicense != nil, TypePassport: item.Passport != nil,
	} {
		if present && item.Type == 0 {
			item.Type = itemType
		}
		if present && item.Type != itemType {
			return fmt.Errorf("client: an item of type %d cannot have the body of type %d", item.Type, itemType)
		}
	}
	if item.Type == 0 {
		item.Type = TypeSecureNote
	}
	return nil
}
