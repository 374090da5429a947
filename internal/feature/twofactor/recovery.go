package twofactor

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base32"
	"fmt"
	"strings"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

var errWrongRecoveryCode = httpx.Invalid("The recovery code is incorrect. Try again.")

// EnsureRecoveryCode gives the account a recovery code unless it has one. Providers call it when they are set
// up. An unused code outlives its second factors, so a printed one keeps working after keys are replaced.
func EnsureRecoveryCode(tx *gorm.DB, secrets *auth.Service, user *store.User) error {
	current, err := store.ReloadUser(tx, user)
	if err != nil || current.SealedRecoveryCode != "" {
		return err
	}
	code := make([]byte, 20)
	rand.Read(code)
	sealed := secrets.Seal(user, auth.RecoveryCode, base32.StdEncoding.EncodeToString(code))
	return store.UpdateUser(tx, user, store.Columns{"SealedRecoveryCode": sealed})
}

// useRecoveryCode spends the code and turns every second factor off.
func (s *Service) useRecoveryCode(c *httpx.Context, claim *auth.Claim, typed string) error {
	user := claim.User
	err := s.Auth.Try(c, claim.Guess, errWrongRecoveryCode, func() (bool, error) {
		code, err := s.Auth.Open(user, auth.RecoveryCode, user.SealedRecoveryCode)
		return code != "" && subtle.ConstantTimeCompare([]byte(code), []byte(normalizeCode(typed))) == 1, err
	})
	if err != nil {
		return err
	}
	err = s.policies.ForceRemoveFactors(c, user, audit.UserRecoveredTwoStep, func(tx *gorm.DB) error {
		current, err := store.ReloadUser(tx, user)
		if err != nil {
			return err
		}
		if current.SealedRecoveryCode != user.SealedRecoveryCode {
			return errWrongRecoveryCode // another request spent it first
		}
		if err := disable(tx, user, s.providers); err != nil {
			return err
		}
		for _, provider := range s.providers {
			if keys, ok := provider.(PhishingResistant); ok {
				if err := keys.Reset(tx, user); err != nil {
					return err
				}
			}
		}
		// Someone who has lost every factor may have lost the mailbox too.
		return store.UpdateUser(tx, user, store.Columns{"SealedRecoveryCode": "", "VerifyDevices": false})
	})
	if err != nil {
		return fmt.Errorf("turn off the second factors: %w", err)
	}
	s.Log.Warn("recovery code used", "user", user.ID, "client", c.Addr)
	s.Alert(c, user, core.Activity{
		Kind: "recovery-code-used", Subject: "Your recovery code was used",
		Text: "Your recovery code was used. Two-step login is now off: set it up again.",
	})
	return nil
}

// normalizeCode ignores grouping and case, and replaces digits that base32 lacks with the letters that they look like.
func normalizeCode(typed string) string {
	typed = strings.ToUpper(strings.Join(strings.Fields(typed), ""))
	return strings.NewReplacer("-", "", "0", "O", "1", "I", "8", "B").Replace(typed)
}

func disable(tx *gorm.DB, user *store.User, providers []Provider) error {
	for _, provider := range providers {
		if err := provider.Disable(tx, user); err != nil {
			return err
		}
	}
	return ForgetDevices(tx, user)
}
