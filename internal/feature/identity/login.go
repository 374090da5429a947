package identity

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
)

// login is what every grant that starts a session has in common.
type login struct {
	clientID  string
	device    store.Device
	renewable bool
	remember  bool
}

func readLogin(form httpx.Form) (*login, error) {
	clientID, clientErr := wire.RequiredText("client_id", form.Get("client_id"), 100)
	identifier, identifierErr := wire.RequiredText("deviceIdentifier", form.Get("deviceIdentifier"), 200)
	name, nameErr := wire.Text("deviceName", form.Get("deviceName"), 200)
	kind, kindErr := strconv.ParseUint(strings.TrimSpace(form.Get("deviceType")), 10, 8)
	if kindErr != nil {
		kindErr = httpx.Invalid("The deviceType must be a number from 0 to 255.")
	}
	if err := cmp.Or(clientErr, identifierErr, nameErr, kindErr); err != nil {
		return nil, oauthError("invalid_request", httpx.Refusal(err))
	}
	return &login{clientID: clientID, device: store.Device{Identifier: identifier, Name: name, Type: int(kind)}}, nil
}

// logIn starts a session for a user whose proofs have all been verified.
func (s *Service) logIn(c *httpx.Context, user *store.User, login *login) (*loginReply, error) {
	var (
		grant         auth.Grant
		rememberToken string
	)
	err := s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		device, err := s.recordDevice(tx, user, login.device)
		if err != nil {
			return err
		}
		if login.remember {
			if rememberToken, err = s.secondFactor.Remember(tx, user, device.Identifier); err != nil {
				return err
			}
		}
		grant, err = s.Auth.StartSession(tx, user, device, login.clientID, login.renewable)
		return err
	})
	if err != nil {
		return nil, err
	}
	s.Log.Info("logged in", "user", user.ID, "client", c.Addr, "deviceType", login.device.Type)
	return newLoginReply(grant, user, rememberToken), nil
}

func (s *Service) recordDevice(tx *gorm.DB, user *store.User, device store.Device) (*store.Device, error) {
	now := s.DB.Now()
	known, err := store.Optional[store.Device](access.Devices(tx, user).Where(`"Identifier" = ?`, device.Identifier))
	if err != nil {
		return nil, err
	}
	if known != nil {
		return known, access.Devices(tx, user).Where(`"Id" = ?`, known.ID).
			Updates(store.Columns{"Name": device.Name, "Type": device.Type, "LastActivityDate": now}).Error
	}
	device.ID, device.UserID, device.CreationDate, device.LastActivityDate = uuid.New(), user.ID, now, now
	return &device, tx.Create(&device).Error
}
