package device

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/push"
)

const maxPushToken = 4096

func (s *Service) setPushToken(c *httpx.Context) error {
	// Look up the device first, so that another user's device gives "not found" whatever the body holds.
	if _, err := find(c, s.DB.Read(c.Ctx())); err != nil || !s.Config.Push.Enabled() {
		return err // the apps offer a token even where push is off
	}
	var request struct {
		PushToken string `json:"pushToken"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	if len(request.PushToken) > maxPushToken || !wire.IsPlain(request.PushToken) {
		return httpx.Invalid("The push token must be plain text of at most %d bytes.", maxPushToken)
	}
	return s.storePushToken(c, request.PushToken)
}

func (s *Service) clearPushToken(c *httpx.Context) error { return s.storePushToken(c, "") }

func (s *Service) storePushToken(c *httpx.Context, token string) error {
	user := auth.User(c)
	err := s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		device, err := find(c, tx)
		if err != nil {
			return err
		}
		return push.SetToken(tx, device, token)
	})
	if err == nil {
		s.Notify(c, user, bus.PushTokenChanged)
	}
	return err
}
