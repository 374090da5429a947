// Package factor holds what the second factors other than WebAuthn share: one sealed row per user,
// the routes that show and remove it, and calls to outside services.
package factor

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

// ErrNotSetUp refuses the use of a provider that the account lacks.
var ErrNotSetUp = httpx.Invalid("That two-step login method is not set up for this account.")

// Base is the part of a twofactor.Provider that keeps each user's Data.
type Base[Data any] struct {
	*core.Core
	policies *orgpolicy.Service
	number   int
	name     string
}

// New returns the base of the provider with that number in Bitwarden's protocol.
func New[Data any](base *core.Core, policies *orgpolicy.Service, number int, name string) Base[Data] {
	return Base[Data]{base, policies, number, name}
}

// Type implements twofactor.Provider.
func (b Base[Data]) Type() int { return b.number }

// Name implements twofactor.Provider.
func (b Base[Data]) Name() string { return b.name }

// Row starts a query on the user's row.
func (b Base[Data]) Row(tx *gorm.DB, user *store.User) *gorm.DB {
	return access.SecondFactors(tx, user).Where(`"Type" = ?`, b.number)
}

// Enabled checks only that the row exists, so that no setting or outage can turn the second factor off.
func (b Base[Data]) Enabled(tx *gorm.DB, user *store.User) (bool, error) {
	var count int64
	err := b.Row(tx, user).Count(&count).Error
	return count > 0, err
}

// Credential names the provider among what can open a session.
func (b Base[Data]) Credential() auth.Credential { return auth.FactorCredential(b.number) }

// Disable implements twofactor.Provider.
func (b Base[Data]) Disable(tx *gorm.DB, user *store.User) (auth.Credentials, error) {
	deleted := store.Delete(b.Row(tx, user))
	if deleted.RowsAffected == 0 {
		return nil, deleted.Error
	}
	return auth.Credentials{b.Credential()}, nil
}

// Load returns the data that an answer is verified against.
func (b Base[Data]) Load(tx *gorm.DB, user *store.User) (data Data, err error) {
	row, err := store.One[store.SecondFactor](b.Row(tx, user), ErrNotSetUp)
	if err != nil {
		return data, err
	}
	if data, err = b.open(row); err != nil {
		return data, Unavailable("The server cannot read your settings for this method.", err)
	}
	return data, nil
}

// LoadOrEmpty is like Load, but returns empty data for a missing or damaged row. A damaged row therefore cannot stop the
// user from using other providers, or from turning this one off.
func (b Base[Data]) LoadOrEmpty(tx *gorm.DB, user *store.User) (data Data, enabled bool, err error) {
	row, err := store.Optional[store.SecondFactor](b.Row(tx, user))
	if row == nil {
		return data, false, err
	}
	if data, err = b.open(row); err != nil {
		b.Log.Error("second factor is unreadable", "user", user.ID, "method", b.name, "error", err)
	}
	return data, true, nil
}

// Put stores the user's data, inside a Revise transaction. Counter is the first value of the row's Counter column.
func (b Base[Data]) Put(tx *gorm.DB, user *store.User, data Data, counter int64) error {
	if err := twofactor.DiscardIdleRecoveryCode(tx, b.Auth, user); err != nil {
		return err
	}
	return b.replace(tx, user, data, counter)
}

func (b Base[Data]) replace(tx *gorm.DB, user *store.User, data Data, counter int64) error {
	plain, err := json.Marshal(data)
	if err != nil {
		return fmt.Errorf("encode the settings of %s: %w", b.name, err)
	}
	replaced, err := b.Disable(tx, user)
	if err != nil {
		return err
	}
	err = tx.Create(&store.SecondFactor{
		ID: uuid.New(), UserID: user.ID, Type: b.number, Counter: counter, CreationDate: b.DB.Now(),
		SealedData: b.Auth.ServerKey().Seal(b.sealContext(user.ID), string(plain)),
	}).Error
	if err != nil || replaced == nil {
		return err
	}
	return twofactor.FactorsRemoved(tx, b.Auth, user, replaced...)
}

// Import stores a second factor that comes from another server.
type Import func(tx *gorm.DB, user *store.User) error

// Import returns a function that stores these values, and keeps the imported recovery code.
func (b Base[Data]) Import(data Data, counter int64) Import {
	return func(tx *gorm.DB, user *store.User) error { return b.replace(tx, user, data, counter) }
}

func (b Base[Data]) open(row *store.SecondFactor) (data Data, err error) {
	plain, err := b.Auth.ServerKey().Open(b.sealContext(row.UserID), row.SealedData)
	if err == nil {
		err = json.Unmarshal([]byte(plain), &data)
	}
	return data, err
}

func (b Base[Data]) sealContext(userID uuid.UUID) string {
	return fmt.Sprintf("SecondFactor %d %s", b.number, userID)
}

// RecordAdded belongs in the transaction that sets the method up. Detail may name the key or address.
func (b Base[Data]) RecordAdded(tx *gorm.DB, c *httpx.Context, detail string) error {
	return twofactor.FactorAdded(tx, b.Core, c, b.Credential(), false, core.Activity{
		Kind: "method-added", Detail: strings.TrimSpace(b.name + " " + detail),
		Subject: "A two-step login method was set up", Text: "This two-step login method was set up:",
	})
}

// RecordRemoved belongs in the transaction that removes the method, or one of its keys.
func (b Base[Data]) RecordRemoved(tx *gorm.DB, c *httpx.Context, detail string) error {
	return b.RecordRequest(tx, c, auth.User(c), twofactor.MethodRemoved(strings.TrimSpace(b.name+" "+detail)))
}

// Unavailable rejects an answer that could not be checked. The rate limit does not count it as a wrong guess, so the
// user keeps all attempts for another method.
func Unavailable(problem string, cause error) error {
	return &httpx.Error{
		Status: http.StatusServiceUnavailable, Cause: cause,
		Message: problem + " Try again later, or use another method or your recovery code.",
	}
}

// Digits removes the spaces and dashes with which apps and people group a code.
func Digits(typed string) string {
	return strings.ReplaceAll(strings.Join(strings.Fields(typed), ""), "-", "")
}
