package store

import (
	"time"

	"github.com/google/uuid"
)

// File describes a file in the blob store. The row is written before the file and deleted after it,
// so the store never holds a file that the database does not know.
type File struct {
	ID           uuid.UUID
	OwnerID      uuid.UUID // whose quota it counts against
	Size         int64
	Stored       bool // false until the upload is complete
	CreationDate time.Time
	OrphanedDate *time.Time // when it was first seen with nothing referring to it
}

// Attachment joins a file, whose id it shares, to an item.
type Attachment struct {
	ID             uuid.UUID
	UserID         *uuid.UUID // as on its item
	OrganizationID *uuid.UUID
	CipherID       uuid.UUID
	FileName       string
	FileKey        string // under the item's key, or the user key if the item has none
}

// Send is a text or file that is shared by link.
type Send struct {
	ID             uuid.UUID
	UserID         uuid.UUID
	FileID         *uuid.UUID
	Type           int
	SendKey        string // under the user key
	PasswordHash   string
	Emails         string
	AccessCount    int
	MaxAccessCount *int
	Disabled       bool
	HideEmail      bool
	RevisionDate   time.Time
	ExpirationDate *time.Time
	DeletionDate   time.Time
	Data           string // JSON: what is encrypted under the Send's own key
}
