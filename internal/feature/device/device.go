// Package device lists the devices that have logged in to an account, and signs them out.
package device

import (
	"encoding/base64"
	"fmt"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Service is /api/devices.
type Service struct{ *core.Core }

// New returns the service.
func New(base *core.Core) *Service { return &Service{base} }

// Mount registers the routes.
func (s *Service) Mount(r *httpx.Router) {
	user := s.Auth.LoggedIn()
	r.Handle(httpx.Public, s.known, "GET /api/devices/knowndevice")
	r.Handle(user, s.list, "GET /api/devices")
	r.Handle(user, s.get, "GET /api/devices/:id", "GET /api/devices/identifier/:identifier")
	r.Handle(user, s.signOut, "DELETE /api/devices/:id", "POST /api/devices/:id/deactivate")
	r.Handle(user, s.setPushToken,
		"PUT /api/devices/identifier/:identifier/token", "POST /api/devices/identifier/:identifier/token")
	r.Handle(user, s.clearPushToken,
		"PUT /api/devices/identifier/:identifier/clear-token", "POST /api/devices/identifier/:identifier/clear-token")
}

type reply struct {
	ID               uuid.UUID `json:"id"`
	Name             string    `json:"name"`
	Type             int       `json:"type"`
	Identifier       string    `json:"identifier"`
	CreationDate     wire.Time `json:"creationDate"`
	LastActivityDate wire.Time `json:"lastActivityDate"`
	IsTrusted        bool      `json:"isTrusted"`
	Object           string    `json:"object"`
	// LoginRequest is where Android's device list finds a request to approve.
	LoginRequest *loginRequest `json:"devicePendingAuthRequest"`
}

type loginRequest struct {
	ID           uuid.UUID `json:"id"`
	CreationDate wire.Time `json:"creationDate"`
}

func newReply(device store.Device) reply {
	return reply{
		ID: device.ID, Name: device.Name, Type: device.Type, Identifier: device.Identifier,
		CreationDate: wire.Time(device.CreationDate), LastActivityDate: wire.Time(device.LastActivityDate),
		Object: "device",
	}
}

// known reports whether a device has logged in to an account. It reveals nothing to someone who does not have
// the device's random identifier.
func (s *Service) known(c *httpx.Context) error {
	encoded := strings.TrimRight(c.Request.Header.Get("X-Request-Email"), "=")
	email, err := base64.RawURLEncoding.DecodeString(encoded)
	if err != nil {
		return httpx.Invalid("The X-Request-Email header must be base64url.")
	}
	identifier := c.Request.Header.Get("X-Device-Identifier")
	known, err := s.Auth.KnownDevice(c.Ctx(), wire.NormalEmail(string(email)), identifier)
	if err != nil {
		return err
	}
	return c.JSON(known)
}

func (s *Service) list(c *httpx.Context) error {
	var devices []store.Device
	err := access.Devices(s.DB.Read(c.Ctx()), auth.User(c)).Order(`"LastActivityDate" DESC`).Find(&devices).Error
	if err != nil {
		return err
	}
	var requests []store.LoginRequest
	err = access.LoginRequests(s.DB.Read(c.Ctx()), auth.User(c)).
		Where(`"ResponseDate" IS NULL AND "ExpirationDate" > ?`, s.DB.Now()).Order(`"CreationDate"`).Find(&requests).Error
	if err != nil {
		return fmt.Errorf("load the pending login requests: %w", err)
	}
	newest := map[string]*loginRequest{}
	for _, request := range requests {
		newest[request.DeviceIdentifier] = &loginRequest{request.ID, wire.Time(request.CreationDate)}
	}
	return c.JSON(wire.NewList(wire.Map(devices, func(device store.Device) reply {
		shown := newReply(device)
		shown.LoginRequest = newest[device.Identifier]
		return shown
	})))
}

func (s *Service) get(c *httpx.Context) error {
	device, err := find(c, s.DB.Read(c.Ctx()))
	if err != nil {
		return err
	}
	return c.JSON(newReply(*device))
}

func (s *Service) signOut(c *httpx.Context) error {
	user := auth.User(c)
	return s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		device, err := find(c, tx)
		if err != nil {
			return err
		}
		return s.Auth.RemoveDevice(tx, user, device)
	})
}

// find returns the caller's device that the path names, by our id or by the client's identifier.
func find(c *httpx.Context, tx *gorm.DB) (*store.Device, error) {
	query := access.Devices(tx, auth.User(c))
	if identifier := c.Param("identifier"); identifier != "" && wire.IsPlain(identifier) {
		query = query.Where(`"Identifier" = ?`, identifier)
	} else {
		query = query.Where(`"Id" = ?`, c.ID("id"))
	}
	return store.One[store.Device](query, httpx.NotFound("Device"))
}
