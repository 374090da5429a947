package account

import (
	"cmp"
	"fmt"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// credentialsChange is a request that wraps the user key under a new master key, in the old or the new shape.
type credentialsChange struct {
	NewPasswordHash string                   `json:"newMasterPasswordHash"`
	Key             string                   `json:"key"`
	Authentication  *wire.AuthenticationData `json:"authenticationData"`
	Unlock          *wire.UnlockData         `json:"unlockData"`
}

// read returns the new credentials. The kdf argument serves the old request format, which omits unchanged KDF settings.
func (r *credentialsChange) read(user *store.User, email string, kdf wire.KDF) (wire.Credentials, error) {
	credentials, err := wire.ReadCredentials(email, r.Authentication, r.Unlock,
		wire.Credentials{PasswordHash: r.NewPasswordHash, KDF: kdf, UserKey: r.Key})
	switch {
	case err != nil:
		return credentials, err
	case credentials.UserKeyID != "" && user.UserKeyID != "" && credentials.UserKeyID != user.UserKeyID:
		return credentials, httpx.Invalid("The wrapped key is not this account's key. Log in again and retry.")
	case credentials.KDF.Equal(wire.KDFOf(user)):
		return credentials, nil
	}
	return credentials, credentials.KDF.Check()
}

// replaceCredentials stores new credentials, calls extra in the same transaction, and logs the account out everywhere.
func (s *Service) replaceCredentials(c *httpx.Context, credentials wire.Credentials, extra func(*gorm.DB) error) error {
	user := auth.User(c)
	if err := s.Auth.SetCredentials(c.Ctx(), user, credentials); err != nil {
		return fmt.Errorf("hash the new password: %w", err)
	}
	err := s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		if err := extra(tx); err != nil {
			return err
		}
		return auth.SaveCredentials(tx, user)
	})
	if err != nil {
		return fmt.Errorf("save the new credentials: %w", err)
	}
	s.Notify(c, user, bus.LoggedOut)
	return nil
}

// saveHint stores the hint for a password that the user has chosen, so the password is no longer temporary.
func (s *Service) saveHint(tx *gorm.DB, user *store.User, hint string) error {
	sealed := s.Auth.Seal(user, auth.Hint, hint)
	return store.UpdateUser(tx, user, store.Columns{"SealedHint": sealed, "ForcePasswordReset": false})
}

func (s *Service) verifyPassword(c *httpx.Context) error {
	rules, err := s.policies.MasterPassword(s.DB.Read(c.Ctx()), auth.User(c))
	if err != nil {
		return fmt.Errorf("load the master password policy: %w", err)
	}
	// The token reply spells the same rules with capitals.
	return c.JSON(map[string]any{
		"minComplexity": wire.Nullable(rules.MinComplexity), "minLength": wire.Nullable(rules.MinLength),
		"requireLower": rules.RequireLower, "requireUpper": rules.RequireUpper, "requireNumbers": rules.RequireNumbers,
		"requireSpecial": rules.RequireSpecial, "enforceOnLogin": rules.EnforceOnLogin, "object": rules.Object,
	})
}

func (s *Service) changePassword(c *httpx.Context) error {
	var request struct {
		credentialsChange
		Hint string `json:"masterPasswordHint"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	credentials, credentialsErr := request.read(user, user.Email, wire.KDFOf(user))
	hint, hintErr := wire.Hint(request.Hint)
	if err := cmp.Or(credentialsErr, hintErr); err != nil {
		return err
	}
	return s.replaceCredentials(c, credentials, func(tx *gorm.DB) error {
		if err := s.saveHint(tx, user, hint); err != nil {
			return err
		}
		return s.RecordNewPassword(tx, c, user, core.Activity{
			Kind: "password-changed", Subject: "Your master password was changed",
			Text: "Your master password was changed, and all your devices were logged out.",
		})
	})
}

func (s *Service) changeKDF(c *httpx.Context) error {
	var request struct {
		credentialsChange
		wire.FlatKDF
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	credentials, err := request.read(user, user.Email, wire.KDF(request.FlatKDF))
	if err != nil {
		return err
	}
	return s.replaceCredentials(c, credentials, func(tx *gorm.DB) error {
		// The server cannot distinguish this from a password change, so it alerts the owner here too.
		return s.RecordRequest(tx, c, user, core.Activity{
			Kind: "kdf-changed", Subject: "Your key derivation settings were changed",
			Text: "The way your master key is derived was changed, and all your devices were logged out.",
		})
	})
}

func (s *Service) renewStamp(c *httpx.Context) error {
	user := auth.User(c)
	err := s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		if err := auth.LogOutEverywhere(tx, user); err != nil {
			return err
		}
		return s.RecordRequest(tx, c, user, core.Activity{
			Kind: "logged-out-everywhere", Subject: "All your devices were logged out",
			Text: "All your devices were logged out.",
		})
	})
	if err != nil {
		return fmt.Errorf("log out all devices: %w", err)
	}
	s.Notify(c, user, bus.LoggedOut)
	return nil
}

func (s *Service) mailHint(c *httpx.Context) error {
	return s.mailOwner(c, "hint", func(user *store.User) (mail.Message, error) {
		hint, err := s.Auth.Open(user, auth.Hint, user.SealedHint)
		body := "Your master password hint is:\n\n" + hint
		if hint == "" {
			body = "You asked for your master password hint, but your account has none."
		}
		return mail.Message{Subject: "Your master password hint", Body: body}, err
	})
}

// mailOwner handles an anonymous request to mail the owner of an address. The response does not reveal whether
// the address has an account.
func (s *Service) mailOwner(c *httpx.Context, topic string, compose func(*store.User) (mail.Message, error)) error {
	var request struct {
		Email string `json:"email"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	email, err := wire.Email(request.Email)
	if err != nil {
		return err
	}
	if err := s.AllowMail(c, topic, email); err != nil {
		return err
	}
	user, err := s.DB.UserByEmail(c.Ctx(), email)
	if err != nil {
		return err
	}
	message := mail.Message{To: email, Subject: topic, Decoy: true}
	if user != nil {
		if message, err = compose(user); err != nil {
			return fmt.Errorf("compose the %s mail: %w", topic, err)
		}
		message.To = user.Email
	}
	return s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return s.Mail.Enqueue(tx, message) })
}
