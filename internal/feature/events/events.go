// Package events serves the event logs, which package audit writes, and collects the events that clients report.
package events

import (
	"bufio"
	"context"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Service is the routes of organizations' logs.
type Service struct {
	*core.Core
	// exports is per account, because each holds a page of the log in memory while it waits for its client.
	exports *limit.Gate
}

// New returns the service.
func New(base *core.Core) *Service { return &Service{Core: base, exports: limit.NewGate(2, 2)} }

// Mount registers the route under /events.
func (s *Service) Mount(r *httpx.Router) {
	r.Handle(s.Auth.LoggedIn().UpTo(maxBatchBody), s.collect, "POST /events/collect")
}

// MountAPI registers the routes under /api.
func (s *Service) MountAPI(r *httpx.Router) {
	auditor := s.Member(access.AccessEventLogs)
	r.Handle(auditor, s.ofOrganization, "GET /api/organizations/:org/events")
	r.Handle(auditor, s.export, "GET /api/organizations/:org/events/export")
	r.Handle(auditor, s.ofMember, "GET /api/organizations/:org/users/:id/events")
	r.Handle(s.Auth.LoggedIn(), s.ofItem, "GET /api/ciphers/:id/events")
}

// Sweep deletes the entries of every log that are older than the retention.
func (s *Service) Sweep(ctx context.Context) error {
	retention := s.Config.Events.Retention
	if retention == 0 {
		return nil
	}
	return store.SweepUntil[store.Event, uuid.UUID](ctx, s.DB, "Date", s.DB.Now().Add(-retention))
}

func (s *Service) logOf(c *httpx.Context, member *access.Member) *gorm.DB {
	return access.Rows[store.Event](s.DB.Read(c.Ctx()), member)
}

func (s *Service) ofOrganization(c *httpx.Context) error {
	return answer(c, s.logOf(c, core.MemberOf(c)))
}

func (s *Service) export(c *httpx.Context) error {
	query, err := ParseQuery(c.Request.URL.Query())
	if err != nil {
		return err
	}
	return s.exports.Do(c.Ctx(), auth.User(c).ID.String(), func() error {
		c.Header().Set("Content-Disposition", `attachment; filename="events.csv"`)
		return c.Stream("text/csv; charset=utf-8", func(out *bufio.Writer) error {
			return WriteCSV(out, query, func() *gorm.DB { return s.logOf(c, core.MemberOf(c)) }, audit.Type.Name)
		})
	})
}

// ofMember lists what a member did, and what was done to them.
func (s *Service) ofMember(c *httpx.Context) error {
	reader := core.MemberOf(c)
	row := access.Rows[store.Membership](s.DB.Read(c.Ctx()), reader).Where(`"Id" = ?`, c.ID("id"))
	member, err := store.One[store.Membership](row, httpx.NotFound("Member"))
	if err != nil {
		return err
	}
	if member.UserID == nil {
		return answer(c, s.logOf(c, reader).Where(`"SubjectId" = ?`, member.ID))
	}
	subjects := []uuid.UUID{member.ID, *member.UserID}
	return answer(c, s.logOf(c, reader).Where(`("ActorId" = ? OR "SubjectId" IN ?)`, *member.UserID, subjects))
}

func (s *Service) ofItem(c *httpx.Context) error {
	tx, user, id := s.DB.Read(c.Ctx()), auth.User(c), c.ID("id")
	members, err := access.MembersOf(tx, user)
	if err != nil {
		return err
	}
	var found int64
	for _, member := range members {
		if !member.Can(access.AccessEventLogs) {
			continue
		}
		if err := access.Rows[store.Cipher](tx, member).Where(`"Id" = ?`, id).Count(&found).Error; err != nil {
			return err
		}
		if found > 0 {
			return answer(c, s.logOf(c, member).Where(`"SubjectId" = ?`, id))
		}
	}
	if err := access.Person(user).Ciphers(tx).Where(`"Id" = ?`, id).Count(&found).Error; err != nil {
		return err
	}
	if found == 0 {
		return access.ErrNoItem
	}
	return c.JSON(wire.NewList[reply](nil)) // a personal item has no log
}

func answer(c *httpx.Context, log *gorm.DB) error {
	query, err := ParseQuery(c.Request.URL.Query())
	if err != nil {
		return err
	}
	entries, next, err := query.Page(log)
	if err != nil {
		return err
	}
	list := wire.NewList(wire.Map(entries, render))
	list.ContinuationToken = next
	return c.JSON(list)
}
