package identity

import (
	"cmp"
	"fmt"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

// maxDevices leaves room for scripts that are a new device on every run. Beyond it, the least recently used device
// is signed out.
const maxDevices = 500

// login holds what is common to all grant types that start a session.
type login struct {
	auth.NewSession
	device store.Device
	// method says, for the account's history, what was proved.
	method string
	// factor is the second factor or passkey that answered in this request, if any.
	factor    auth.Credential
	remember  bool
	mustEnrol bool
	// hadNoFactor is true if the login skipped the second step, because the account had no second factor.
	hadNoFactor bool
	// needsFreshFactor is true if a remembered device may not skip the second step.
	needsFreshFactor bool
	// spend uses up a proof that works once. It is nil for the others.
	spend func(tx *gorm.DB) error
}

func readLogin(form httpx.Form, method string) (*login, error) {
	clientID, clientErr := wire.RequiredText("client_id", form.Get("client_id"), 100)
	identifier, identifierErr := wire.RequiredText("deviceIdentifier", form.Get("deviceIdentifier"), 200)
	name, nameErr := wire.Text("deviceName", form.Get("deviceName"), 200)
	var kindErr error
	kind, known := wire.DeviceTypes.Parse(form.Get("deviceType"))
	if !known {
		kindErr = httpx.Invalid("The deviceType must be a number from 0 to 255, or a name such as ChromeBrowser.")
	}
	if err := cmp.Or(clientErr, identifierErr, nameErr, kindErr); err != nil {
		return nil, oauthError("invalid_request", httpx.Refusal(err))
	}
	device := store.Device{Identifier: identifier, Name: name, Type: kind}
	return &login{NewSession: auth.NewSession{ClientID: clientID}, method: method, device: device}, nil
}

// logIn starts a session for a user whose proofs have all been verified.
func (s *Service) logIn(c *httpx.Context, user *store.User, login *login) (*loginReply, error) {
	if err := s.RequireVerifiedEmail(c, user); err != nil {
		return nil, err
	}
	if login.mustEnrol {
		if !s.canEnrol(c, login) {
			return nil, s.Auth.ErrMustEnrol()
		}
		login.Kind, login.remember = auth.EnrolmentOnly, false
	}
	passwordRules, err := s.policies.MasterPassword(s.DB.Read(c.Ctx()), user)
	if err != nil {
		return nil, fmt.Errorf("load the master password policy: %w", err)
	}
	var (
		tokens        auth.TokenPair
		rememberToken string
	)
	err = s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		if err := s.settleProofs(tx, user, login); err != nil {
			return err
		}
		device, isNewDevice, err := s.recordDevice(tx, user, login.device)
		if err != nil {
			return fmt.Errorf("record the device: %w", err)
		}
		if err := s.Record(tx, user, loginActivity(c, login, isNewDevice)); err != nil {
			return err
		}
		if login.factor != "" {
			if err := twofactor.CancelRecovery(tx, user); err != nil {
				return err
			}
		}
		if login.remember {
			if rememberToken, err = s.secondFactor.Remember(tx, user, device.Identifier, login.factor); err != nil {
				return fmt.Errorf("remember the device: %w", err)
			}
		}
		tokens, err = s.Auth.StartSession(tx, user, device, login.NewSession)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("start the session: %w", err)
	}
	s.Log.Info("logged in", "user", user.ID, "client", c.Addr, "deviceType", login.device.Type)
	reply := newLoginReply(tokens, user, rememberToken)
	reply.EnrolmentRequired, reply.MasterPasswordPolicy = login.mustEnrol, passwordRules
	return reply, nil
}

// canEnrol reports whether the client can use a session that only sets up a second factor. Bitwarden's web vault has
// the same client id as ours, but would wait for ever for its first sync. Unlike ours, it names itself in a header.
func (s *Service) canEnrol(c *httpx.Context, login *login) bool {
	isBitwardens := s.Config.WebVault.Replaced && c.Request.Header.Get("Bitwarden-Client-Name") == "web"
	return login.ClientID == "web" && !isBitwardens
}

// settleProofs runs while the account is locked. It spends a proof that works once, and stops a login that was checked
// just before an enrolment, which it would otherwise outlive.
func (s *Service) settleProofs(tx *gorm.DB, user *store.User, login *login) error {
	if login.hadNoFactor {
		if enabled, err := s.secondFactor.Enabled(tx, user); err != nil || enabled {
			return cmp.Or[error](err, auth.ErrCredentialRemoved)
		}
	}
	if err := auth.CheckNotOvertaken(tx, user, login.factor); err != nil {
		return err
	}
	if login.spend == nil {
		return nil
	}
	return login.spend(tx)
}

func loginActivity(c *httpx.Context, login *login, isNewDevice bool) core.Activity {
	activity := core.Activity{
		Kind: "login", Detail: login.method, Addr: c.Addr, Device: login.device.Name, DeviceType: &login.device.Type,
	}
	if isNewDevice {
		activity.Kind, activity.Subject = "new-device", "A new device logged in"
		activity.Text = "A new device logged in to your vault, with:"
	}
	return activity
}

// recordDevice creates or updates the device's row. The first device of an account that was created within the last
// hour is not reported as new.
func (s *Service) recordDevice(
	tx *gorm.DB, user *store.User, device store.Device,
) (_ *store.Device, isNewDevice bool, _ error) {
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
		var leastRecent store.Device
		if err := access.Devices(tx, user).Order(`"LastActivityDate"`).Take(&leastRecent).Error; err != nil {
			return nil, false, err
		}
		if err := s.Auth.RemoveDevice(tx, user, &leastRecent); err != nil {
			return nil, false, err
		}
	}
	device.ID, device.UserID, device.CreationDate, device.LastActivityDate = uuid.New(), user.ID, now, now
	isNewDevice = others > 0 || now.Sub(user.CreationDate) > time.Hour
	return &device, isNewDevice, tx.Create(&device).Error
}
