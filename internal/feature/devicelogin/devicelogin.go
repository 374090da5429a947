// Package devicelogin lets a device that is logged in approve the login of another device and send it the user key.
package devicelogin

import (
	"context"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const lifetime = 15 * time.Minute

var (
	errNoRequest = httpx.NotFound("Login request")
	// The approved device would get a session that can be renewed, which the API key itself never gets.
	errByAPIKey = httpx.Invalid("A login with an API key cannot approve another device.").Coded("api-key")
)

// Service is /api/auth-requests.
type Service struct{ *core.Core }

// New returns the service.
func New(base *core.Core) *Service { return &Service{base} }

// Mount registers the routes.
func (s *Service) Mount(r *httpx.Router) {
	user := s.Auth.LoggedIn()
	r.Handle(httpx.Public, s.create, "POST /api/auth-requests")
	r.Handle(httpx.Public, s.poll, "GET /api/auth-requests/:id/response")
	r.Handle(user, s.list, "GET /api/auth-requests")
	r.Handle(user, s.listPending, "GET /api/auth-requests/pending")
	r.Handle(user, s.get, "GET /api/auth-requests/:id")
	r.Handle(user, s.answer, "PUT /api/auth-requests/:id")
}

// Sweep deletes the requests that have expired.
func (s *Service) Sweep(ctx context.Context) error {
	return store.Sweep[store.LoginRequest, uuid.UUID](ctx, s.DB, "ExpirationDate")
}

func (s *Service) unexpired(tx *gorm.DB, user *store.User) *gorm.DB {
	return access.LoginRequests(tx, user).Where(`"ExpirationDate" > ?`, s.DB.Now())
}

func (s *Service) list(c *httpx.Context) error {
	return s.answerWithList(c, s.unexpired(s.DB.Read(c.Ctx()), auth.User(c)))
}

func (s *Service) listPending(c *httpx.Context) error {
	return s.answerWithList(c, s.unexpired(s.DB.Read(c.Ctx()), auth.User(c)).Where(`"ResponseDate" IS NULL`))
}

func (s *Service) answerWithList(c *httpx.Context, query *gorm.DB) error {
	var requests []store.LoginRequest
	if err := query.Order(`"CreationDate" DESC`).Find(&requests).Error; err != nil {
		return err
	}
	var devices []store.Device
	if err := access.Devices(s.DB.Read(c.Ctx()), auth.User(c)).Find(&devices).Error; err != nil {
		return err
	}
	ids := map[string]*uuid.UUID{}
	for _, device := range devices {
		ids[device.Identifier] = &device.ID
	}
	return c.JSON(wire.NewList(wire.Map(requests, func(request store.LoginRequest) reply {
		shown := s.toReply(&request)
		shown.DeviceID = ids[request.DeviceIdentifier]
		return shown
	})))
}

// find returns the caller's unexpired request that the path names.
func (s *Service) find(c *httpx.Context, tx *gorm.DB) (*store.LoginRequest, error) {
	return store.One[store.LoginRequest](s.unexpired(tx, auth.User(c)).Where(`"Id" = ?`, c.ID("id")), errNoRequest)
}

func (s *Service) get(c *httpx.Context) error {
	request, err := s.find(c, s.DB.Read(c.Ctx()))
	if err != nil {
		return err
	}
	return c.JSON(s.toReply(request))
}

func (s *Service) answer(c *httpx.Context) error {
	var body struct {
		Key      string `json:"key"`
		Approved bool   `json:"requestApproved"`
	}
	if err := c.Bind(&body); err != nil {
		return err
	}
	if body.Approved && auth.CallerOf(c).ByAPIKey {
		return errByAPIKey
	}
	user, now := auth.User(c), s.DB.Now()
	var request *store.LoginRequest
	err := s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) (err error) {
		if request, err = s.find(c, tx); err != nil {
			return err
		}
		if request.ResponseDate != nil {
			return httpx.Invalid("This login request was already answered.")
		}
		if body.Approved {
			if err := wire.RSACiphertext("key", body.Key); err != nil {
				return err
			}
			request.UserKey = body.Key
		}
		request.ResponseDate = &now
		columns := store.Columns{"UserKey": request.UserKey, "ResponseDate": now, "ApproverId": store.SessionOf(tx)}
		if err := access.LoginRequests(tx, user).Where(`"Id" = ?`, request.ID).Updates(columns).Error; err != nil {
			return err
		}
		activity := core.Activity{Kind: "device-login-denied", Detail: deviceName(request.DeviceType) + " at " + request.Address}
		if body.Approved {
			activity.Kind = "device-login-approved"
		}
		return s.RecordRequest(tx, c, user, activity)
	})
	if err != nil {
		return err
	}
	// A waiting client may treat any notification as an approval, so a denial sends none.
	if body.Approved {
		s.NotifyOf(c, user, bus.LoginAnswered, request.ID, now)
	}
	return c.JSON(s.toReply(request))
}
