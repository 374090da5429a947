package send

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// A 401 is safe here, because recipients have no session to lose. Older clients ask for the password when they get it.
var (
	errPasswordNeeded = &httpx.Error{Status: http.StatusUnauthorized, Message: "This Send needs a password."}
	errBadToken       = &httpx.Error{
		Status: http.StatusUnauthorized, Message: "The access to this Send has expired. Open its link again.",
	}
)

type opened struct {
	shared
	Object  string  `json:"object"`
	ID      string  `json:"id"`
	Creator *string `json:"creatorIdentifier"`
}

// forRecipient returns a handler that checks the recipient's access with authorize, and then calls serve.
func forRecipient(
	authorize func(*httpx.Context) (*store.Send, error), serve func(*httpx.Context, *store.Send) error,
) httpx.Handler {
	return func(c *httpx.Context) error {
		row, err := authorize(c)
		if err != nil {
			return err
		}
		return serve(c, row)
	}
}

// available returns a query that finds the Send only if recipients may open it now.
func (s *Service) available(tx *gorm.DB, id uuid.UUID) *gorm.DB {
	const uploaded = `EXISTS (SELECT 1 FROM "File" WHERE "File"."Id" = "Send"."FileId" AND "File"."Stored" = ?)`
	const ownerEnabled = `EXISTS (SELECT 1 FROM "User" WHERE "User"."Id" = "Send"."UserId" AND "User"."Disabled" = ?)`
	now := s.DB.Now()
	return tx.Model(&store.Send{}).Where(`"Id" = ? AND "Disabled" = ? AND "DeletionDate" > ?`, id, false, now).
		Where(`("ExpirationDate" IS NULL OR "ExpirationDate" > ?)`, now).
		Where(`("MaxAccessCount" IS NULL OR "AccessCount" < "MaxAccessCount")`).
		Where(`("FileId" IS NULL OR `+uploaded+`)`, true).Where(ownerEnabled, false)
}

func (s *Service) byToken(c *httpx.Context) (*store.Send, error) {
	scheme, token, _ := strings.Cut(c.Request.Header.Get("Authorization"), " ")
	id, protectionHash, err := s.Auth.Verify(accessToken, token)
	if err != nil || !strings.EqualFold(scheme, "Bearer") {
		return nil, errBadToken
	}
	row, err := store.One[store.Send](s.available(s.DB.Read(c.Ctx()), parseAccessID(id)), errNoSend)
	if err == nil && protectionHash != s.protectionHash(row, "") {
		return nil, errBadToken
	}
	return row, err
}

// byPassword serves older clients, which send the password with each request.
func (s *Service) byPassword(c *httpx.Context) (*store.Send, error) {
	var proof struct {
		Password string `json:"password"`
	}
	if c.Request.ContentLength != 0 {
		if err := c.Bind(&proof); err != nil {
			return nil, err
		}
	}
	row, err := store.One[store.Send](s.available(s.DB.Read(c.Ctx()), parseAccessID(c.Param("id"))), errNoSend)
	switch {
	case err != nil || authTypeOf(row) == authNone:
		return row, err
	case authTypeOf(row) == authEmail:
		return nil, httpx.Invalid("This Send needs email verification. Open it with a newer app.")
	case proof.Password == "":
		return nil, errPasswordNeeded
	}
	return row, s.checkPassword(c, row, proof.Password, httpx.Invalid("Invalid password."))
}

// open counts as an access only for a text. A file counts when its link is given out.
func (s *Service) open(c *httpx.Context, row *store.Send) error {
	owner, err := s.ownerOf(c, row)
	if err != nil {
		return err
	}
	full, err := renderOne(s.DB.Read(c.Ctx()), row)
	if err != nil {
		return err
	}
	if row.Type == typeText {
		if err := s.countAccess(c, owner, row); err != nil {
			return err
		}
	}
	reply := opened{shared: full.shared, Object: "send-access", ID: full.AccessID}
	if !row.HideEmail {
		reply.Creator = &owner.Email
	}
	return c.JSON(reply)
}

func (s *Service) linkToFile(c *httpx.Context, row *store.Send) error {
	if !namesFileOf(c, row) {
		return errNoSend
	}
	owner, err := s.ownerOf(c, row)
	if err != nil {
		return err
	}
	link, err := s.Files.Link(*row.FileID)
	if err != nil {
		return fmt.Errorf("create the download link: %w", err)
	}
	if err := s.countAccess(c, owner, row); err != nil {
		return err
	}
	return c.JSON(map[string]any{"object": "send-fileDownload", "id": row.FileID, "url": link})
}

func (s *Service) ownerOf(c *httpx.Context, row *store.Send) (*store.User, error) {
	return store.One[store.User](s.DB.Read(c.Ctx()).Where(`"Id" = ?`, row.UserID), errNoSend)
}

// countAccess counts an access with one conditional write, so that concurrent recipients cannot exceed the limit.
func (s *Service) countAccess(c *httpx.Context, owner *store.User, row *store.Send) error {
	now := s.DB.Now()
	err := s.DB.Revise(c.Ctx(), owner, func(tx *gorm.DB) error {
		now = s.DB.Now()
		unchanged := s.available(tx, row.ID).Where(`"PasswordHash" = ? AND "Emails" = ?`, row.PasswordHash, row.Emails)
		columns := store.Columns{"AccessCount": gorm.Expr(`"AccessCount" + 1`), "RevisionDate": now}
		return store.Affected(unchanged.Updates(columns), errNoSend)
	})
	if errors.Is(err, store.ErrStaleUser) {
		return httpx.ErrBusy // the owner changed their password just now
	}
	if err == nil {
		s.Bus.Publish(bus.Notification{Kind: bus.SendUpdated, UserID: owner.ID, ID: row.ID, Date: now})
	}
	return err
}
