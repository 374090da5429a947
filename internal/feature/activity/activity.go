// Package activity shows users the security history of their account. Features write it with core.Alert.
package activity

import (
	"context"
	"strconv"
	"time"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const pageSize = 100

// Service is the history route.
type Service struct{ *core.Core }

// New returns the service.
func New(base *core.Core) *Service { return &Service{base} }

// Mount registers the route.
func (s *Service) Mount(r *httpx.Router) {
	r.Handle(s.Auth.LoggedIn(), s.list, "GET /api/accounts/activity")
}

type entry struct {
	ID      uuid.UUID `json:"id"`
	Kind    string    `json:"kind"`
	Detail  string    `json:"detail"`
	Address string    `json:"address"`
	Device  string    `json:"device"`
	Date    wire.Time `json:"date"`
}

// list returns the newest entries first. The continuation token is the date of the next entry, so new entries
// do not shift the pages.
func (s *Service) list(c *httpx.Context) error {
	query := access.Activity(s.DB.Read(c.Ctx()), auth.User(c)).Order(`"CreationDate" DESC`).Limit(pageSize + 1)
	if token := c.Query("continuationToken"); token != "" {
		microseconds, err := strconv.ParseUint(token, 10, 55)
		if err != nil {
			return httpx.Invalid("The continuation token is not valid.")
		}
		query = query.Where(`"CreationDate" <= ?`, time.UnixMicro(int64(microseconds)).UTC())
	}
	var rows []store.Activity
	if err := query.Find(&rows).Error; err != nil {
		return err
	}
	page := wire.NewList(wire.Map(rows[:min(len(rows), pageSize)], func(row store.Activity) entry {
		return entry{
			ID: row.ID, Kind: row.Kind, Detail: row.Detail, Address: row.Address, Device: row.Device,
			Date: wire.Time(row.CreationDate),
		}
	}))
	if len(rows) > pageSize {
		page.ContinuationToken = new(strconv.FormatInt(rows[pageSize].CreationDate.UnixMicro(), 10))
	}
	return c.JSON(page)
}

// Sweep deletes the entries that have expired.
func (s *Service) Sweep(ctx context.Context) error {
	return store.Sweep[store.Activity, uuid.UUID](ctx, s.DB, "ExpirationDate")
}
