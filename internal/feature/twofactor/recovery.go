package twofactor

import (
	"crypto/rand"
	"crypto/subtle"
	"database/sql"
	"encoding/base32"
	"fmt"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// recoveryWindow is how long a recovery code works once its delay has passed. After that, the delay starts again.
const recoveryWindow = 7 * 24 * time.Hour

var (
	errWrongRecoveryCode = httpx.Invalid("The recovery code is incorrect. Try again.")
	errRecoveryOff       = httpx.Invalid("This server does not accept recovery codes. Ask its operator for help.").Coded("policy")
	errOutdatedCode      = httpx.Invalid("This recovery code is older than the account's first security key, so this " +
		"server no longer accepts it. Ask its operator for help.").Coded("policy")
)

// showRecoveryCode returns the handler that shows the recovery code. It creates a code if the account has none, or
// if replace is true.
func (s *Service) showRecoveryCode(replace bool) httpx.Handler {
	return func(c *httpx.Context) error {
		user, code := auth.User(c), ""
		err := s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
			if allowed, err := s.mayHaveRecoveryCode(tx, user); err != nil || !allowed {
				return err
			}
			activity := core.Activity{Kind: "recovery-code-shown"}
			if replace {
				if err := s.Auth.DiscardRecoveryCode(tx, user); err != nil {
					return err
				}
				activity = core.Activity{
					Kind: "recovery-code-replaced", Subject: "Your recovery code was replaced",
					Text: "Your account has a new recovery code. The earlier one no longer works.",
				}
			}
			var err error
			if code, err = s.loadOrCreateRecoveryCode(tx, user); err != nil {
				return err
			}
			return s.RecordRequest(tx, c, user, activity)
		})
		if err != nil {
			return fmt.Errorf("show the recovery code: %w", err)
		}
		return c.JSON(map[string]any{
			"code": wire.Nullable(code), "available": s.Config.Sessions.RecoveryCode,
			"delaySeconds": int(s.Config.Sessions.RecoveryDelay.Seconds()), "object": "twoFactorRecover",
		})
	}
}

// mayHaveRecoveryCode is false for an account whose factors the policy no longer accepts, because the code
// overrides every key.
func (s *Service) mayHaveRecoveryCode(tx *gorm.DB, user *store.User) (bool, error) {
	if hasFactor, err := hasAnyFactor(tx, user); err != nil || !hasFactor || !s.Config.Sessions.RecoveryCode {
		return false, err
	}
	return s.Complies(tx, user)
}

func (s *Service) loadOrCreateRecoveryCode(tx *gorm.DB, user *store.User) (string, error) {
	current, err := store.ReloadUser(tx, user)
	if err != nil {
		return "", err
	}
	if current.SealedRecoveryCode != "" && !s.Auth.Outdated(current, auth.RecoveryCode) {
		return s.Auth.Open(user, auth.RecoveryCode, current.SealedRecoveryCode)
	}
	if err := s.Auth.DiscardRecoveryCode(tx, user); err != nil {
		return "", err
	}
	random := make([]byte, 20)
	rand.Read(random)
	code := base32.StdEncoding.EncodeToString(random)
	return code, store.UpdateUser(tx, user, store.Columns{"SealedRecoveryCode": s.Auth.Seal(user, auth.RecoveryCode, code)})
}

// useRecoveryCode spends the code and turns every second factor off.
func (s *Service) useRecoveryCode(c *httpx.Context, claim *auth.Claim, typed string) error {
	if !s.Config.Sessions.RecoveryCode {
		return errRecoveryOff
	}
	user := claim.User
	err := s.Auth.Try(c, claim.Guess, errWrongRecoveryCode, func() (bool, error) {
		code, err := s.Auth.Open(user, auth.RecoveryCode, user.SealedRecoveryCode)
		return code != "" && subtle.ConstantTimeCompare([]byte(code), []byte(normalizeCode(typed))) == 1, err
	})
	if err != nil {
		return err
	}
	if s.Auth.Outdated(user, auth.RecoveryCode) {
		return errOutdatedCode
	}
	if err := s.awaitRecoveryDelay(c, user); err != nil {
		return err
	}
	err = s.policies.ForceRemoveFactors(c, user, audit.UserRecoveredTwoStep, func(tx *gorm.DB) error {
		current, err := store.ReloadUser(tx, user)
		if err != nil {
			return err
		}
		began, stored := user.RecoveryRequestDate, current.RecoveryRequestDate
		cancelled := began != nil && (stored == nil || !stored.Equal(*began))
		if current.SealedRecoveryCode != user.SealedRecoveryCode || cancelled {
			return errWrongRecoveryCode // another request came first
		}
		return s.resetFactors(tx, c, user)
	})
	if err != nil {
		return fmt.Errorf("turn off the second factors: %w", err)
	}
	s.Log.Warn("recovery code used", "user", user.ID, "client", c.Addr)
	return nil
}

// awaitRecoveryDelay fails until the operator's delay has passed. The first use starts it, and warns the owner.
func (s *Service) awaitRecoveryDelay(c *httpx.Context, user *store.User) error {
	delay, now := s.Config.Sessions.RecoveryDelay, s.DB.Now()
	if delay == 0 {
		return nil
	}
	requested := user.RecoveryRequestDate
	isNew := requested == nil || now.Sub(*requested) > delay+recoveryWindow
	if isNew {
		requested = &now
	} else if now.Sub(*requested) >= delay {
		return nil
	}
	from := requested.Add(delay).UTC().Format("2 January 2006, 15:04 MST")
	if isNew {
		err := s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
			sameCode := tx.Model(&store.User{}).Where(`"Id" = ? AND "SealedRecoveryCode" = ?`, user.ID, user.SealedRecoveryCode)
			if err := store.Affected(sameCode.Update("RecoveryRequestDate", now), errWrongRecoveryCode); err != nil {
				return err
			}
			return s.RecordRequest(tx, c, user, core.Activity{
				Kind: "recovery-code-requested", Subject: "Your recovery code was entered",
				Text: "Someone entered your master password and your recovery code. From " + from + ", they can turn off " +
					"your two-step login. To stop that, log in with your second factor, and replace the recovery code.",
			})
		})
		if err != nil {
			return fmt.Errorf("start the delay of the recovery code: %w", err)
		}
	}
	const message = "The recovery code is correct, but this server delays its use. Enter it again after %s."
	return httpx.Invalid(message, from).Coded("recovery-delayed")
}

// CancelRecovery stops the delay of a recovery code, because the owner has just given a second factor or passkey.
func CancelRecovery(tx *gorm.DB, user *store.User) error {
	if user.RecoveryRequestDate == nil {
		return nil
	}
	return store.UpdateUser(tx, user, store.Columns{"RecoveryRequestDate": sql.NullTime{}})
}

func (s *Service) resetFactors(tx *gorm.DB, c *httpx.Context, user *store.User) error {
	var removed auth.Credentials
	for _, provider := range s.providers {
		remove := provider.Disable
		if keys, ok := provider.(PhishingResistant); ok {
			remove = keys.Reset
		}
		credentials, err := remove(tx, user)
		if err != nil {
			return fmt.Errorf("remove %s: %w", provider.Name(), err)
		}
		removed = append(removed, credentials...)
	}
	if err := FactorsRemoved(tx, s.Auth, user, removed...); err != nil {
		return err
	}
	if err := s.Auth.DiscardRecoveryCode(tx, user); err != nil {
		return err
	}
	// Someone who has lost every factor may have lost the mailbox too.
	if err := store.UpdateUser(tx, user, store.Columns{"VerifyDevices": false}); err != nil {
		return err
	}
	// Two typed secrets must not lead to a new key for the admin console.
	if err := s.EndAdminRight(tx, audit.By(c, user), user); err != nil {
		return err
	}
	return s.RecordRequest(tx, c, user, core.Activity{
		Kind: "recovery-code-used", Subject: "Your recovery code was used",
		Text: "Your recovery code was used. Two-step login is now off: set it up again.",
	})
}

// normalizeCode ignores grouping and case, and replaces digits that base32 lacks with the letters that they look like.
func normalizeCode(typed string) string {
	typed = strings.ToUpper(strings.Join(strings.Fields(typed), ""))
	return strings.NewReplacer("-", "", "0", "O", "1", "I", "8", "B").Replace(typed)
}
