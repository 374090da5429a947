package send

import (
	"encoding/base64"
	"strconv"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/files"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Send is a Send as its owner sees it.
type Send struct {
	shared
	Object         string    `json:"object"`
	ID             uuid.UUID `json:"id"`
	AccessID       string    `json:"accessId"`
	Key            string    `json:"key"`
	Notes          *string   `json:"notes"`
	Password       *string   `json:"password"`
	Emails         *string   `json:"emails"`
	AccessCount    int       `json:"accessCount"`
	MaxAccessCount *int      `json:"maxAccessCount"`
	Disabled       bool      `json:"disabled"`
	HideEmail      bool      `json:"hideEmail"`
	RevisionDate   wire.Time `json:"revisionDate"`
	DeletionDate   wire.Time `json:"deletionDate"`
}

// shared is what recipients see too.
type shared struct {
	Type           int        `json:"type"`
	AuthType       int        `json:"authType"`
	Name           string     `json:"name"`
	Text           *textPart  `json:"text"`
	File           *filePart  `json:"file"`
	ExpirationDate *wire.Time `json:"expirationDate"`
}

type textPart struct {
	Text   string `json:"text"`
	Hidden bool   `json:"hidden"`
}

type filePart struct {
	ID       uuid.UUID `json:"id"`
	FileName string    `json:"fileName"`
	// Size is text because the mobile apps do not accept a number here.
	Size     string `json:"size"`
	SizeName string `json:"sizeName"`
}

// List returns user's Sends for a sync, without those whose file is not uploaded yet.
func List(tx *gorm.DB, user *store.User) ([]Send, error) {
	var rows []struct {
		store.Send
		FileSize int64
	}
	err := access.Sends(tx, user).Select(`"Send".*, COALESCE("File"."Size", 0) AS "FileSize"`).
		Joins(`LEFT JOIN "File" ON "File"."Id" = "Send"."FileId"`).
		Where(`"Send"."FileId" IS NULL OR "File"."Stored" = ?`, true).
		Order(`"Send"."Id"`).Scan(&rows).Error
	sends := make([]Send, len(rows))
	for i := 0; i < len(rows) && err == nil; i++ {
		sends[i], err = render(&rows[i].Send, rows[i].FileSize)
	}
	return sends, err
}

func renderOne(tx *gorm.DB, row *store.Send) (Send, error) {
	if row.FileID == nil {
		return render(row, 0)
	}
	file, err := store.One[store.File](tx.Where(`"Id" = ?`, *row.FileID), errNoSend)
	if err != nil {
		return Send{}, err
	}
	return render(row, file.Size)
}

func render(row *store.Send, fileSize int64) (Send, error) {
	data, err := contentOf(row)
	reply := Send{
		shared: shared{
			Type: row.Type, AuthType: authTypeOf(row), Name: data.Name, ExpirationDate: (*wire.Time)(row.ExpirationDate),
		},
		Object: "send", ID: row.ID, AccessID: base64.RawURLEncoding.EncodeToString(row.ID[:]), Key: row.SendKey,
		Notes: wire.Nullable(data.Notes), Emails: wire.Nullable(row.Emails),
		AccessCount: row.AccessCount, MaxAccessCount: row.MaxAccessCount, Disabled: row.Disabled, HideEmail: row.HideEmail,
		RevisionDate: wire.Time(row.RevisionDate), DeletionDate: wire.Time(row.DeletionDate),
	}
	if row.PasswordHash != "" {
		reply.Password = new(hashPlaceholder)
	}
	if row.FileID != nil {
		reply.File = &filePart{
			ID: *row.FileID, FileName: data.FileName,
			Size: strconv.FormatInt(fileSize, 10), SizeName: files.SizeName(fileSize),
		}
	} else {
		reply.Text = &textPart{data.Text, data.Hidden}
	}
	return reply, err
}

// parseAccessID also accepts a plain id, which some clients send. It returns the nil id for anything else.
func parseAccessID(text string) uuid.UUID {
	if raw, err := base64.RawURLEncoding.DecodeString(text); err == nil && len(raw) == len(uuid.Nil) {
		return uuid.UUID(raw)
	}
	if id, err := uuid.Parse(text); err == nil {
		return id
	}
	return uuid.Nil
}
