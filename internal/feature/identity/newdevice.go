package identity

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
)

var (
	newDeviceCode = auth.Purpose{Name: "new-device", Lifetime: 15 * time.Minute}

	// Clients recognise these exact words.
	errVerifyDevice    = httpx.Invalid("new device verification required")
	errWrongDeviceCode = httpx.Invalid("invalid new device otp")
)

// verifyDevice requires a mailed code from an unknown device, if the account's owner turned that on. It applies to
// accounts without a second factor. Like a second factor, it still blocks the login if the operator turns mail off.
func (s *Service) verifyDevice(c *httpx.Context, claim *auth.Claim, code string) error {
	user := claim.User
	if !user.VerifyDevices || claim.Guess.Device != "" {
		return nil
	}
	if code = strings.Join(strings.Fields(code), ""); code == "" {
		if err := s.mailDeviceCode(c, user); err != nil {
			return err
		}
		return errVerifyDevice
	}
	return s.Auth.Try(c, claim.CodeGuess(), errWrongDeviceCode, func() (bool, error) {
		err := s.DB.Write(c.Ctx(), func(tx *gorm.DB) error {
			return s.Auth.Spend(tx, auth.Token{Purpose: newDeviceCode, User: user, Secret: code})
		})
		if errors.Is(err, auth.ErrBadToken) {
			return false, nil
		}
		return err == nil, err
	})
}

func (s *Service) resendDeviceCode(c *httpx.Context) error {
	var request auth.Login
	if err := c.Bind(&request); err != nil {
		return err
	}
	claim, err := s.Auth.CheckLogin(c, request)
	if err != nil || !claim.User.VerifyDevices {
		return err
	}
	return s.mailDeviceCode(c, claim.User)
}

func (s *Service) mailDeviceCode(c *httpx.Context, user *store.User) error {
	if err := s.AllowLoginMail(c, newDeviceCode.Name, user); err != nil {
		return err
	}
	return s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		code, err := s.Auth.ReplaceCode(tx, newDeviceCode, user, "")
		if err != nil {
			return fmt.Errorf("create the code for a new device: %w", err)
		}
		body := "Enter this code within 15 minutes to log in on a new device:\n\n" + code + "\n\n" +
			"If this was not you, someone at " + c.Addr.String() + " knows your master password. Change it now."
		return s.Mail.Enqueue(tx, mail.Message{
			To: user.Email, Subject: "Your code for a new device", Body: body, Lifetime: newDeviceCode.Lifetime,
		})
	})
}
