package identity

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// maxDevices leaves room for scripts that are a new device on every run. Past it, the idlest is signed out.
const maxDevices = 500

// login is what every grant that starts a session has in common.
type login struct {
	clientID string
	device   store.Device
	// method says, for the account's history, what was proved.
	method     string
	kind       auth.SessionKind
	remember   bool
	fallsShort bool
	// spend uses up a proof that works once. It is nil for the others.
	spend func(tx *gorm.DB) error
}

func readLogin(form httpx.Form, method string) (*login, error) {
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
	return &login{clientID: clientID, method: method, device: store.Device{Identifier: identifier, Name: name, Type: int(kind)}}, nil
}

// logIn starts a session for a user whose proofs have all been verified.
func (s *Service) logIn(c *httpx.Context, user *store.User, login *login) (*loginReply, error) {
	if login.fallsShort {
		if login.clientID != "web" {
			return nil, s.Auth.ErrMustEnrol() // only the web vault can guide a user through it
		}
		login.kind, login.remember = auth.EnrolmentOnly, false
	}
	passwordRules, err := s.policies.MasterPassword(s.DB.Read(c.Ctx()), user)
	if err != nil {
		return nil, err
	}
	var (
		grant         auth.TokenPair
		rememberToken string
		event         core.Activity
	)
	err = s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		if login.spend != nil {
			if err := login.spend(tx); err != nil {
				return err
			}
		}
		device, unfamiliar, err := s.recordDevice(tx, user, login.device)
		if err != nil {
			return err
		}
		event = loginEvent(c, login, unfamiliar)
		if err := s.Record(tx, user, event); err != nil {
			return err
		}
		if login.remember {
			if rememberToken, err = s.secondFactor.Remember(tx, user, device.Identifier); err != nil {
				return err
			}
		}
		grant, err = s.Auth.StartSession(tx, user, device, login.clientID, login.kind)
		return err
	})
	if err != nil {
		return nil, err
	}
	s.MailActivity(user, event)
	s.Log.Info("logged in", "user", user.ID, "client", c.Addr, "deviceType", login.device.Type)
	reply := newLoginReply(grant, user, rememberToken)
	reply.EnrolmentRequired, reply.MasterPasswordPolicy = login.fallsShort, passwordRules
	return reply, nil
}

func loginEvent(c *httpx.Context, login *login, unfamiliar bool) core.Activity {
	event := core.Activity{Kind: "login", Detail: login.method, Addr: c.Addr, Device: login.device.Name, DeviceType: &login.device.Type}
	if unfamiliar {
		event.Kind, event.Subject, event.Text = "new-device", "A new device logged in", "A new device logged in to your vault, with:"
	}
	return event
}

// recordDevice reports a device as unfamiliar if it is new, unless it is the one that the account was just made on.
func (s *Service) recordDevice(tx *gorm.DB, user *store.User, device store.Device) (_ *store.Device, unfamiliar bool, _ error) {
	now := s.DB.Now()
	known, err := store.Optional[store.Device](access.Devices(tx, user).Where(`"Identifier" = ?`, device.Identifier))
	if err != nil {
		return nil, false, err
	}
	if known != nil {
		known.Name = device.Name
		return known, false, access.Devices(tx, user).Where(`"Id" = ?`, known.ID).
			Updates(store.Columns{"Name": device.Name, "Type": device.Type, "LastActivityDate": now}).Error
	}
	var others int64
	if err := access.Devices(tx, user).Count(&others).Error; err != nil {
		return nil, false, err
	}
	if others >= maxDevices {
		var idlest store.Device
		if err := access.Devices(tx, user).Order(`"LastActivityDate"`).Take(&idlest).Error; err != nil {
			return nil, false, err
		}
		if err := auth.RemoveDevice(tx, user, &idlest); err != nil {
			return nil, false, err
		}
	}
	device.ID, device.UserID, device.CreationDate, device.LastActivityDate = uuid.New(), user.ID, now, now
	return &device, others > 0 || now.Sub(user.CreationDate) > time.Hour, tx.Create(&device).Error
}
