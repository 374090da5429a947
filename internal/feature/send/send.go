// Package send shares a text or file by link. The key is in the link's fragment, so the server never sees it.
package send

import (
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/files"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

const (
	typeText = 0
	typeFile = 1

	// These bound what a sync holds in memory.
	maxSends = 200
	maxText  = 8 << 20
)

// errNoSend also answers a recipient for a Send that is disabled, expired or used up, or whose owner is disabled.
var errNoSend = httpx.NotFound("Send")

// Service is the Send routes.
type Service struct{ *core.Core }

// New returns the service.
func New(base *core.Core) *Service { return &Service{base} }

// Mount registers the routes under /api. IssueToken belongs to the token endpoint.
func (s *Service) Mount(r *httpx.Router) {
	user := s.Auth.LoggedIn()
	r.Handle(user, s.LimitList(s.list), "GET /api/sends")
	r.Handle(user, s.createText, "POST /api/sends")
	r.Handle(user, s.createFile, "POST /api/sends/file/v2")
	r.Handle(user, s.get, "GET /api/sends/:id")
	r.Handle(user, s.update, "PUT /api/sends/:id")
	r.Handle(user, s.removeProtection, "PUT /api/sends/:id/remove-password", "PUT /api/sends/:id/remove-auth")
	r.Handle(user, s.delete, "DELETE /api/sends/:id")
	r.Handle(user, s.renewUpload, "GET /api/sends/:id/file/:fileId")
	r.Handle(user, s.upload, "POST /api/sends/:id/file/:fileId")

	r.Handle(httpx.Public, forRecipient(s.byToken, s.open), "POST /api/sends/access")
	r.Handle(httpx.Public, forRecipient(s.byToken, s.linkToFile), "POST /api/sends/access/file/:fileId")
	r.Handle(httpx.Public, forRecipient(s.byPassword, s.open), "POST /api/sends/access/:id")
	r.Handle(httpx.Public, forRecipient(s.byPassword, s.linkToFile), "POST /api/sends/:id/access/file/:fileId")
}

func owned(tx *gorm.DB, user *store.User, id uuid.UUID) *gorm.DB {
	return access.Sends(tx, user).Where(`"Id" = ?`, id)
}

// find returns the caller's Send that the path names.
func (s *Service) find(c *httpx.Context) (*store.Send, error) {
	return store.One[store.Send](owned(s.DB.Read(c.Ctx()), auth.User(c), c.ID("id")), errNoSend)
}

func (s *Service) list(c *httpx.Context) error {
	sends, err := List(s.DB.Read(c.Ctx()), auth.User(c))
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(sends))
}

func (s *Service) get(c *httpx.Context) error {
	row, err := s.find(c)
	if err != nil {
		return err
	}
	return s.answer(c, row)
}

func (s *Service) answer(c *httpx.Context, row *store.Send) error {
	reply, err := renderOne(s.DB.Read(c.Ctx()), row)
	if err != nil {
		return err
	}
	return c.JSON(reply)
}

func (s *Service) createText(c *httpx.Context) error {
	row, err := s.create(c, typeText)
	if err != nil {
		return err
	}
	s.NotifyOf(c, auth.User(c), bus.SendCreated, row.ID, row.RevisionDate)
	return s.answer(c, row)
}

func (s *Service) create(c *httpx.Context, kind int) (*store.Send, error) {
	user := auth.User(c)
	row := &store.Send{ID: uuid.New(), UserID: user.ID, Type: kind}
	request, err := s.readInto(c, row)
	if err != nil {
		return nil, err
	}
	return row, s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		var count int64
		if err := access.Sends(tx, user).Count(&count).Error; err != nil {
			return err
		}
		if count >= maxSends {
			return httpx.Invalid("An account can have at most %d Sends. Delete one first.", maxSends)
		}
		if kind == typeFile {
			file, err := s.Files.Reserve(tx, user, int64(request.FileLength))
			if err != nil {
				return fmt.Errorf("reserve the file: %w", err)
			}
			row.FileID = &file.ID
		}
		row.RevisionDate = s.DB.Now()
		return s.withinCeiling(tx, user, func() error { return tx.Create(row).Error })
	})
}

// withinCeiling runs a change to a user's Sends, and fails if it made their text grow past the ceiling.
func (s *Service) withinCeiling(tx *gorm.DB, user *store.User, write func() error) error {
	refusal := httpx.Invalid("The Sends of an account may hold %s of text in all. Delete one first.", files.SizeName(maxText))
	sends := func() *gorm.DB { return access.Sends(tx, user) }
	return s.Files.Within(sends, "Data", limit.Usage{Bytes: maxText, Entries: maxSends}, refusal, write)
}

func (s *Service) update(c *httpx.Context) error {
	row, err := s.find(c)
	if err != nil {
		return err
	}
	before := *row
	if _, err := s.readInto(c, row); err != nil {
		return err
	}
	columns := store.Columns{
		"SendKey": row.SendKey, "Data": row.Data, "MaxAccessCount": row.MaxAccessCount, "Disabled": row.Disabled,
		"HideEmail": row.HideEmail, "ExpirationDate": row.ExpirationDate, "DeletionDate": row.DeletionDate,
	}
	// An edit that leaves the protection alone must not undo one that changed it meanwhile.
	if !sameProtection(row, &before) {
		columns["PasswordHash"], columns["Emails"] = row.PasswordHash, row.Emails
	}
	return s.change(c, columns)
}

func (s *Service) removeProtection(c *httpx.Context) error {
	if err := orgpolicy.CheckSend(s.DB.Read(c.Ctx()), auth.User(c), false); err != nil {
		return err
	}
	return s.change(c, store.Columns{"PasswordHash": "", "Emails": ""})
}

func (s *Service) change(c *httpx.Context, columns store.Columns) error {
	user, id := auth.User(c), c.ID("id")
	var row *store.Send
	err := s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) (err error) {
		columns["RevisionDate"] = s.DB.Now()
		err = s.withinCeiling(tx, user, func() error { return owned(tx, user, id).Updates(columns).Error })
		if err != nil {
			return err
		}
		row, err = store.One[store.Send](owned(tx, user, id), errNoSend)
		return err
	})
	if err != nil {
		return err
	}
	s.NotifyOf(c, user, bus.SendUpdated, id, row.RevisionDate)
	return s.answer(c, row)
}

func (s *Service) delete(c *httpx.Context) error {
	user, id := auth.User(c), c.ID("id")
	err := s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		return store.Affected(store.Delete(owned(tx, user, id)), errNoSend)
	})
	if err == nil {
		s.NotifyOf(c, user, bus.SendDeleted, id, s.DB.Now())
	}
	return err
}
