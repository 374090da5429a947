// Package signup creates accounts, for anyone or by invitation.
package signup

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/account"
	"github.com/fidovault/fidovault/internal/feature/organization"
)

var signupsPerClient = limit.Quota{Name: "sign-ups", Count: 60, Per: time.Hour}

// Service is registration.
type Service struct {
	*core.Core
	organizations *organization.Service
}

// New returns the service.
func New(base *core.Core, organizations *organization.Service) *Service {
	return &Service{base, organizations}
}

// Mount registers both generations of registration.
func (s *Service) Mount(r *httpx.Router) {
	r.Handle(httpx.Public, s.registerInOneStep, "POST /identity/accounts/register")
	r.Handle(httpx.Public, s.begin, "POST /identity/accounts/register/send-verification-email")
	r.Handle(httpx.Public, s.checkLink, "POST /identity/accounts/register/verification-email-clicked")
	r.Handle(httpx.Public, s.finish, "POST /identity/accounts/register/finish")
}

// request is the union of what every generation of client sends.
type request struct {
	Email             string `json:"email"`
	Name              string `json:"name"`
	Hint              string `json:"masterPasswordHint"`
	VerificationToken string `json:"emailVerificationToken"`
	InvitationToken   string `json:"invitationToken"`
	organization.Invitation

	wire.FlatKDF
	PasswordHash     string                   `json:"masterPasswordHash"`
	Key              string                   `json:"key"`
	UserSymmetricKey string                   `json:"userSymmetricKey"`
	Authentication   *wire.AuthenticationData `json:"masterPasswordAuthentication"`
	Unlock           *wire.UnlockData         `json:"masterPasswordUnlock"`

	Keys           *wire.KeyPair            `json:"keys"`
	AsymmetricKeys *wire.KeyPair            `json:"userAsymmetricKeys"`
	AccountKeys    *wire.AccountKeysRequest `json:"accountKeys"`

	emailVerified bool
}

func (r *request) invited() bool { return r.InvitationToken != "" || r.OrganizationToken != "" }

func (s *Service) registerInOneStep(c *httpx.Context) error {
	var request request
	if err := c.Bind(&request); err != nil {
		return err
	}
	if err := s.register(c, &request); err != nil {
		return err
	}
	return c.JSON(map[string]string{"object": "register", "captchaBypassToken": ""})
}

func (s *Service) finish(c *httpx.Context) (err error) {
	var request request
	if err := c.Bind(&request); err != nil {
		return err
	}
	if !request.invited() {
		if err := s.checkOpen(); err != nil {
			return err
		}
		name, mailed, err := s.readVerification(request.Email, request.VerificationToken)
		if err != nil {
			return err
		}
		request.Name, request.emailVerified = cmp.Or(request.Name, name), mailed
	}
	if err := s.register(c, &request); err != nil {
		return err
	}
	return c.JSON(map[string]string{"object": "registerFinish"})
}

func (s *Service) register(c *httpx.Context, request *request) error {
	if !request.invited() || s.Config.Signups == config.SignupsClosed {
		if err := s.checkOpen(); err != nil {
			return err
		}
	}
	user, credentials, err := s.readAccount(request)
	if err != nil {
		return err
	}
	if err := s.Limiter.Use(c.Ctx(), signupsPerClient, limit.Network(c.Addr)); err != nil {
		return err
	}
	var invitation *auth.Token
	if request.OrganizationToken != "" {
		invitation, user.EmailVerified, err = s.organizations.SignupToken(c.Ctx(), user.Email, request.Invitation)
	} else {
		invitation, err = s.findInvitation(c.Ctx(), user.Email, request.InvitationToken)
		user.EmailVerified = user.EmailVerified || invitation != nil && invitation.Purpose == mailedInvitation
	}
	if err != nil {
		return fmt.Errorf("check the invitation: %w", err)
	}
	if err := s.Auth.SetCredentials(c.Ctx(), user, credentials); err != nil {
		return fmt.Errorf("hash the password: %w", err)
	}
	return s.create(c, user, invitation)
}

func (s *Service) create(c *httpx.Context, user *store.User, invitation *auth.Token) error {
	// If the caller has not proved that the address is theirs, only its mailbox learns that it has an account.
	// The allowance is used either way, or what is left of it would tell.
	discreet := s.Mail.Enabled() && !user.EmailVerified && invitation == nil
	mayMail := discreet && s.AllowMail(c, "registration", user.Email) == nil
	err := s.DB.Write(c.Ctx(), func(tx *gorm.DB) error {
		if err := s.spendInvitation(tx, invitation); err != nil {
			return err
		}
		if user.EmailVerified {
			if err := account.FreeAddress(s.Core, tx, user.Email); err != nil {
				return err
			}
		}
		return tx.Create(user).Error
	})
	switch {
	case err == nil:
		s.Log.Info("account created", "user", user.ID, "client", c.Addr)
	case !errors.Is(err, store.ErrDuplicate):
		return fmt.Errorf("create the account: %w", err)
	case !discreet:
		return httpx.Invalid("An account with this email address already exists.")
	case mayMail:
		return s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return s.Mail.Enqueue(tx, alreadyRegistered(user.Email)) })
	}
	return nil
}

func (s *Service) checkOpen() error {
	switch s.Config.Signups {
	case config.SignupsOpen:
		return nil
	case config.SignupsInvite:
		return httpx.Invalid("Signing up on this server needs an invitation. Ask its operator for a link.")
	default:
		return httpx.Invalid("Sign-ups are closed on this server.")
	}
}

func (s *Service) readAccount(request *request) (*store.User, wire.Credentials, error) {
	email, emailErr := wire.NewEmail(request.Email)
	name, nameErr := wire.Name(request.Name)
	hint, hintErr := wire.Hint(request.Hint)
	flat := wire.Credentials{
		PasswordHash: request.PasswordHash, KDF: wire.KDF(request.FlatKDF),
		UserKey: cmp.Or(request.UserSymmetricKey, request.Key),
	}
	credentials, credentialsErr := wire.ReadCredentials(email, request.Authentication, request.Unlock, flat)
	pair, pairErr := wire.ReadKeyPair(cmp.Or(request.AsymmetricKeys, request.Keys), request.AccountKeys)
	if err := cmp.Or(emailErr, nameErr, hintErr, credentialsErr, credentials.KDF.Check(), pairErr); err != nil {
		return nil, credentials, err
	}
	now := s.DB.Now()
	user := &store.User{
		ID: uuid.New(), Email: email, EmailVerified: request.emailVerified, Name: name,
		UserKeyID: credentials.UserKeyID, PublicKey: pair.PublicKey, PrivateKey: pair.PrivateKey,
		SecurityStamp: uuid.New(), CreationDate: now, RevisionDate: now,
	}
	user.SealedHint = s.Auth.Seal(user, auth.Hint, hint)
	return user, credentials, nil
}
