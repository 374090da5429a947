package account

import (
	"cmp"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// replaceTemporaryPassword follows an account recovery. Clients send no proof here, but call it right after the login.
func (s *Service) replaceTemporaryPassword(c *httpx.Context) error {
	var request struct {
		wire.PasswordReset
		Hint string `json:"masterPasswordHint"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	if !user.ForcePasswordReset {
		return httpx.Invalid("The account has no temporary password to replace.")
	}
	credentials, credentialsErr := request.For(user)
	hint, hintErr := wire.Hint(request.Hint)
	if err := cmp.Or(credentialsErr, hintErr); err != nil {
		return err
	}
	return s.replaceCredentials(c, credentials, func(tx *gorm.DB) error {
		if err := audit.By(c, user).RecordAccount(tx, user, audit.UserReplacedTemporaryPassword); err != nil {
			return err
		}
		if err := s.saveHint(tx, user, hint); err != nil {
			return err
		}
		return s.RecordNewPassword(tx, c, user, core.Activity{
			Kind: "temporary-password-replaced", Subject: "Your master password was changed",
			Text: "Your temporary master password was replaced, and all your devices were logged out.",
		})
	})
}
