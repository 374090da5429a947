package send

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"time"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

// maxLifetime is Bitwarden's 31 days, and an hour for a client's clock or a change to winter time.
const maxLifetime = 31*24*time.Hour + time.Hour

// request is a Send as its owner's client sends it.
type request struct {
	Type           int       `json:"type"`
	Key            string    `json:"key"`
	Name           string    `json:"name"`
	Notes          string    `json:"notes"`
	FileLength     wire.Int  `json:"fileLength"`
	MaxAccessCount *wire.Int `json:"maxAccessCount"`
	ExpirationDate string    `json:"expirationDate"`
	DeletionDate   string    `json:"deletionDate"`
	Disabled       bool      `json:"disabled"`
	HideEmail      bool      `json:"hideEmail"`
	AuthType       *int      `json:"authType"`
	Password       string    `json:"password"`
	Emails         string    `json:"emails"`
	Text           struct {
		Text   string `json:"text"`
		Hidden bool   `json:"hidden"`
	} `json:"text"`
	File struct {
		FileName string `json:"fileName"`
	} `json:"file"`
}

// content is the column Data.
type content struct {
	Name     string `json:"name"`
	Notes    string `json:"notes,omitempty"`
	Text     string `json:"text,omitempty"`
	Hidden   bool   `json:"hidden,omitempty"`
	FileName string `json:"fileName,omitempty"`
}

// Content returns the column Data for a Send from another server.
func Content(name, notes, text string, hidden bool, fileName string) string {
	data := content{Name: name, Notes: notes, Text: text, Hidden: hidden, FileName: fileName}
	encoded, _ := json.Marshal(data) // encoding text cannot fail
	return string(encoded)
}

func contentOf(row *store.Send) (data content, err error) {
	if row.Data == "" {
		return data, nil
	}
	if err := json.Unmarshal([]byte(row.Data), &data); err != nil {
		return data, fmt.Errorf("decode Send %s: %w", row.ID, err)
	}
	return data, nil
}

// readInto checks a request and applies it to a new or stored Send, in memory.
func (s *Service) readInto(c *httpx.Context, row *store.Send) (*request, error) {
	stated := new(request)
	if err := c.Bind(stated); err != nil {
		return nil, err
	}
	err := cmp.Or(
		stated.checkType(row),
		stated.applyContent(row),
		stated.applyLimit(row),
		stated.applyDates(row, s.DB.Now()),
	)
	if err != nil {
		return nil, err
	}
	if err := orgpolicy.CheckSend(s.DB.Read(c.Ctx()), auth.User(c), stated.HideEmail); err != nil {
		return nil, err
	}
	row.Disabled, row.HideEmail = stated.Disabled, stated.HideEmail
	return stated, s.applyProtection(c.Ctx(), stated, row)
}

func (r *request) checkType(row *store.Send) error {
	switch {
	case r.Type == row.Type:
		return nil
	case r.Type != typeText && r.Type != typeFile:
		return httpx.Invalid("This server supports text and file Sends, not type %d.", r.Type)
	case row.Data != "":
		return httpx.Invalid("A Send's type cannot be changed.")
	}
	return httpx.Invalid("Create a text Send at /api/sends, and a file Send at /api/sends/file/v2.")
}

func (r *request) applyContent(row *store.Send) error {
	stored, err := contentOf(row)
	if err != nil {
		return err
	}
	data := content{Name: r.Name, Notes: r.Notes}
	if row.Type == typeFile {
		// Edits leave the file out.
		data.FileName = cmp.Or(stored.FileName, r.File.FileName)
		err = wire.ShortCiphertext("fileName", data.FileName)
	} else {
		data.Text, data.Hidden = r.Text.Text, r.Text.Hidden
		err = wire.Ciphertext("text", data.Text)
	}
	if r.Notes != "" {
		err = cmp.Or(err, wire.ShortCiphertext("notes", r.Notes))
	}
	if err := cmp.Or(wire.ShortCiphertext("key", r.Key), wire.ShortCiphertext("name", r.Name), err); err != nil {
		return err
	}
	encoded, err := json.Marshal(data)
	row.SendKey, row.Data = r.Key, string(encoded)
	return err
}

func (r *request) applyLimit(row *store.Send) error {
	row.MaxAccessCount = nil
	if r.MaxAccessCount == nil {
		return nil
	}
	if *r.MaxAccessCount < 1 || *r.MaxAccessCount > math.MaxInt32 {
		return httpx.Invalid("The maximum access count must be from 1 to %d, or left empty.", math.MaxInt32)
	}
	row.MaxAccessCount = new(int(*r.MaxAccessCount))
	return nil
}

func (r *request) applyDates(row *store.Send, now time.Time) error {
	deletion, ok := wire.ParseTime(r.DeletionDate)
	switch {
	case !ok:
		return httpx.Invalid("The field deletionDate is required, and must be a date.")
	case !deletion.After(now):
		return httpx.Invalid("The deletion date is in the past.")
	case deletion.After(now.Add(maxLifetime)):
		return httpx.Invalid("The deletion date may be at most 31 days from now.")
	}
	// A Send that has expired can still be edited.
	isNew := row.RevisionDate.IsZero()
	row.DeletionDate, row.ExpirationDate = deletion, nil
	if r.ExpirationDate == "" {
		return nil
	}
	expiration, ok := wire.ParseTime(r.ExpirationDate)
	switch {
	case !ok:
		return httpx.Invalid("The field expirationDate must be a date.")
	case isNew && !expiration.After(now):
		return httpx.Invalid("The expiration date is in the past.")
	}
	row.ExpirationDate = &expiration
	return nil
}
