package account

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/organization"
)

var (
	emailChange = auth.Purpose{Name: "email-change", Lifetime: 30 * time.Minute}

	errWrongCode  = httpx.Invalid("The code is incorrect or has expired.")
	errEmailTaken = httpx.Invalid("An account with this email address already exists.")
)

type emailChangeRequest struct {
	credentialsChange
	NewEmail string `json:"newEmail"`
	Code     string `json:"token"`
}

func bindEmailChange(c *httpx.Context) (request emailChangeRequest, err error) {
	if err := c.Bind(&request); err != nil {
		return request, err
	}
	user := auth.User(c)
	if request.NewEmail, err = wire.NewEmail(request.NewEmail); err != nil {
		return request, err
	}
	if request.NewEmail == user.Email {
		return request, httpx.Invalid("That is already the account's email address.")
	}
	return request, nil
}

// beginEmailChange mails a code to the new address. Without mail there is nothing to prove, and any code passes.
func (s *Service) beginEmailChange(c *httpx.Context) error {
	request, err := bindEmailChange(c)
	if err != nil {
		return err
	}
	if !s.Mail.Enabled() {
		return nil
	}
	if err := s.AllowMail(c, "email change", request.NewEmail); err != nil {
		return err
	}
	taken, err := s.DB.UserByEmail(c.Ctx(), request.NewEmail)
	if err != nil {
		return fmt.Errorf("look up the new address: %w", err)
	}
	return s.DB.WriteAs(c.Ctx(), auth.User(c), func(tx *gorm.DB) error {
		code, err := s.Auth.ReplaceCode(tx, emailChange, auth.User(c), request.NewEmail)
		if err != nil {
			return fmt.Errorf("create the confirmation code: %w", err)
		}
		body := "Enter this code within 30 minutes to move your vault to this address:\n\n" + code
		if core.Holds(taken) {
			body = "Someone tried to move a vault to this address, which already has one. Nothing was changed."
		} else if taken != nil {
			body += core.SetAsideAdvice
		}
		return s.Mail.Enqueue(tx, mail.Message{
			To: request.NewEmail, Subject: "Change of email address", Body: body, Lifetime: emailChange.Lifetime,
		})
	})
}

// changeEmail replaces the credentials too, because the address is the salt of the master key.
func (s *Service) changeEmail(c *httpx.Context) error {
	request, err := bindEmailChange(c)
	if err != nil {
		return err
	}
	user := auth.User(c)
	credentials, err := request.read(user, request.NewEmail, wire.KDFOf(user))
	if err != nil {
		return err
	}
	mailed := s.Mail.Enabled()
	if mailed {
		typed := strings.Join(strings.Fields(request.Code), "")
		code := auth.Token{Purpose: emailChange, User: user, Subject: request.NewEmail, Secret: typed}
		isValid := func() (bool, error) { return s.Auth.IsTokenValid(c.Ctx(), code) }
		if err := s.Auth.Try(c, auth.CallerCodeGuess(c), errWrongCode, isValid); err != nil {
			return err
		}
	}
	// The new security stamp invalidates the code and every other token of the account.
	err = s.replaceCredentials(c, credentials, func(tx *gorm.DB) error {
		if mailed {
			if err := FreeAddress(s.Core, tx, request.NewEmail); err != nil {
				return err
			}
		}
		if err := organization.UpdateEmail(tx, user, request.NewEmail); err != nil {
			return fmt.Errorf("update the address in organizations: %w", err)
		}
		err := s.RecordRequest(tx, c, user, core.Activity{
			Kind: "email-changed", Detail: request.NewEmail, Subject: "Your email address was changed",
			Text: "The address of your vault was changed to:",
		})
		if err != nil {
			return err
		}
		return store.UpdateUser(tx, user, store.Columns{"Email": request.NewEmail, "EmailVerified": mailed})
	})
	if errors.Is(err, store.ErrDuplicate) {
		return errEmailTaken
	}
	return err
}

func (s *Service) mailVerification(c *httpx.Context) error {
	user := auth.User(c)
	if err := s.AllowMail(c, "verification", user.Email); err != nil {
		return err
	}
	return s.MailVerification(c, user)
}

func (s *Service) verifyEmail(c *httpx.Context) error {
	user, err := s.bindLink(c, core.EmailVerification)
	if err != nil {
		return err
	}
	return s.update(c, user, store.Columns{"EmailVerified": true})
}

// setDeviceVerification turns the mailed code for new devices on or off.
func (s *Service) setDeviceVerification(c *httpx.Context) error {
	var request struct {
		On bool `json:"verifyDevices"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	state := "off"
	if request.On {
		if !s.Mail.Enabled() || !user.EmailVerified {
			return httpx.Invalid("Verifying new devices needs a server that sends mail and a verified email address.")
		}
		state = "on"
	}
	subject := "Verification of new devices was turned " + state
	return s.updateLocked(c, func(tx *gorm.DB, _ *store.User) error {
		if err := store.UpdateUser(tx, user, store.Columns{"VerifyDevices": request.On}); err != nil {
			return err
		}
		activity := core.Activity{Kind: "device-verification-changed", Subject: subject, Text: subject + "."}
		return s.RecordRequest(tx, c, user, activity)
	})
}

// bindLink returns the account that a link from SignedLink was mailed to.
func (s *Service) bindLink(c *httpx.Context, purpose auth.Purpose) (*store.User, error) {
	var request struct {
		UserID uuid.UUID `json:"userId"`
		Token  string    `json:"token"`
	}
	if err := c.Bind(&request); err != nil {
		return nil, err
	}
	user, err := s.Auth.VerifyFor(c.Ctx(), purpose, request.Token, request.UserID)
	if errors.Is(err, auth.ErrBadToken) {
		return nil, httpx.Invalid("The link has expired or is not valid. Ask for a new one.")
	}
	return user, err
}
