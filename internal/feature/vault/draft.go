package vault

import (
	"encoding/json"
	"time"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const (
	maxItemSize = httpx.MaxBody
	// maxAdded is room for the members that the server fills in.
	maxAdded = 512
)

// draft is an item as a client sent it, checked and ready to store.
type draft struct {
	store.Cipher
	statedID          uuid.UUID
	organizationID    *uuid.UUID
	attachments       map[uuid.UUID]rewrap
	lastKnownRevision *time.Time
}

// readDraft checks an item that user sent, and gives it a new id and the date now.
// raw must be empty or come from encoding/json, which has checked its syntax.
func readDraft(raw json.RawMessage, user *store.User, now time.Time) (*draft, error) {
	if len(raw) > maxItemSize {
		return nil, httpx.Invalid("An item may be at most %d KiB.", maxItemSize>>10)
	}
	if err := httpx.CheckValues(raw); err != nil {
		return nil, err
	}
	if len(raw) == 0 {
		return nil, mustBe("", "an object")
	}
	checked, err := itemShape("", encoded(raw))
	if err != nil {
		return nil, err
	}
	fields, _ := checked.(map[string]any)
	if err := checkEncryptedFor(fields, user); err != nil {
		return nil, err
	}

	// Time-ordered ids keep an import's rows and their index entries close together.
	id := uuid.Must(uuid.NewV7())
	item := &draft{Cipher: store.Cipher{ID: id, UserID: &user.ID, CreationDate: now, RevisionDate: now}}
	item.statedID, _ = fields["id"].(uuid.UUID)
	item.attachments, _ = fields["attachments2"].(map[uuid.UUID]rewrap)
	item.Type, _ = fields["type"].(int)
	item.Favorite, _ = fields["favorite"].(bool)
	item.FolderID = pointerTo[uuid.UUID](fields["folderId"])
	item.ArchivedDate = (*time.Time)(pointerTo[wire.Time](fields["archivedDate"]))
	item.organizationID = pointerTo[uuid.UUID](fields["organizationId"])
	item.lastKnownRevision = (*time.Time)(pointerTo[wire.Time](fields["lastKnownRevisionDate"]))
	for _, column := range columnMembers {
		delete(fields, column.name)
	}

	if kind := itemTypes[item.Type]; fields[kind.section] == nil && fields["data"] == nil {
		if kind.empty == nil {
			return nil, httpx.Invalid("The field %s is required.", kind.section)
		}
		fields[kind.section] = kind.empty
	}
	data, err := appendChecked(make([]byte, 0, len(raw)), fields)
	if err != nil {
		return nil, err
	}
	if len(data) > 2*len(raw)+maxAdded { // escapes and fallbacks could make it many times larger
		return nil, httpx.Invalid("The item has too many empty entries, or too much text that is not encrypted.")
	}
	item.Data = string(data)
	return item, nil
}

// checkEncryptedFor rejects an item that was encrypted for another account or with an old key.
// Nobody could decrypt it after it was saved.
func checkEncryptedFor(fields map[string]any, user *store.User) error {
	if owner, stated := fields["encryptedFor"].(uuid.UUID); stated && owner != user.ID {
		return httpx.Invalid("The item was encrypted for another account. Log in again and retry.")
	}
	if _, shared := fields["organizationId"].(uuid.UUID); shared {
		return nil // it is encrypted with the organization's key
	}
	keyID, stated := fields["encryptedByKeyId"].(string)
	if stated && user.UserKeyID != "" && keyID != user.UserKeyID {
		return httpx.Invalid("The item was not encrypted with the account's current key. Log in again and retry.")
	}
	return nil
}

func pointerTo[T any](value any) *T {
	if typed, ok := value.(T); ok {
		return &typed
	}
	return nil
}
