// Package twofactor decides whether a login needs a second factor and whether it gave one.
// It owns what all providers share: remembered devices, the recovery code, and the checks of the operator's policy.
package twofactor

import (
	"errors"
	"fmt"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

// Provider is one kind of second factor.
type Provider interface {
	// Type is the provider's number in Bitwarden's protocol.
	Type() int
	// Name is what people call it.
	Name() string
	// Mount registers the routes that set it up.
	Mount(r *httpx.Router)
	// Enabled reports whether the user has set the provider up, even if it cannot work any more.
	Enabled(tx *gorm.DB, user *store.User) (bool, error)
	// Challenge returns what a client needs to produce an answer.
	Challenge(c *httpx.Context, user *store.User) (any, error)
	// Verify returns the credential that gave a right answer, and an httpx.Invalid error for a wrong one.
	Verify(c *httpx.Context, user *store.User, answer string) (auth.Credential, error)
	// Disable removes the provider from the account, and returns the credentials that it removed.
	Disable(tx *gorm.DB, user *store.User) (auth.Credentials, error)
}

// Hinter is a provider that adds top-level fields to the reply which asks for a second factor.
type Hinter interface {
	Hints(c *httpx.Context, user *store.User) (map[string]any, error)
}

// Service is the second step of a login.
type Service struct {
	*core.Core
	policies  *orgpolicy.Service
	providers []Provider
}

// New returns a service that knows the given providers.
func New(base *core.Core, policies *orgpolicy.Service, providers ...Provider) *Service {
	return &Service{base, policies, providers}
}

// Enabled reports whether the account has any second factor.
func (s *Service) Enabled(tx *gorm.DB, user *store.User) (bool, error) {
	enabled, err := s.enabled(tx, user)
	return len(enabled) > 0, err
}

func (s *Service) enabled(tx *gorm.DB, user *store.User) (enabled []Provider, err error) {
	for _, provider := range s.providers {
		on, err := provider.Enabled(tx, user)
		if err != nil {
			return nil, fmt.Errorf("check whether %s is set up: %w", provider.Name(), err)
		}
		if on {
			enabled = append(enabled, provider)
		}
	}
	return enabled, nil
}

// FactorsRemoved ends what the removed second factors or passkeys gave: their sessions, the remembered devices and,
// with the last of them, the recovery code. It belongs in the transaction that removes or locks them.
func FactorsRemoved(tx *gorm.DB, sessions *auth.Service, user *store.User, removed ...auth.Credential) error {
	if len(removed) > 0 {
		if err := sessions.EndCredentials(tx, user, removed...); err != nil {
			return fmt.Errorf("end the sessions of the removed factors: %w", err)
		}
	}
	if err := sessions.ForgetDevices(tx, user); err != nil {
		return fmt.Errorf("forget the remembered devices: %w", err)
	}
	return DiscardIdleRecoveryCode(tx, sessions, user)
}

// DiscardIdleRecoveryCode discards the recovery code of an account that has no second factor or passkey. Call it before
// adding one too, because earlier releases kept the code, and it must not override a factor that is newer than itself.
func DiscardIdleRecoveryCode(tx *gorm.DB, sessions *auth.Service, user *store.User) error {
	if remains, err := hasAnyFactor(tx, user); err != nil || remains {
		return err
	}
	return sessions.DiscardRecoveryCode(tx, user)
}

// hasAnyFactor counts passkeys too, since a policy can make them the account's second factor at any time.
func hasAnyFactor(tx *gorm.DB, user *store.User) (bool, error) {
	var factors, keys int64
	err := errors.Join(access.SecondFactors(tx, user).Count(&factors).Error, access.Fido2Keys(tx, user).Count(&keys).Error)
	return factors+keys > 0, err
}

// FactorAdded records a new second factor or passkey, and completes the enrolment if it is one. It belongs in the
// transaction that adds it. FirstKey says that it is the account's first security key or passkey.
func FactorAdded(
	tx *gorm.DB, base *core.Core, c *httpx.Context, added auth.Credential, firstKey bool, activity core.Activity,
) error {
	user := auth.User(c)
	wasEnrolment, err := base.Auth.CompleteEnrolment(tx, user, added, firstKey)
	if err != nil {
		return fmt.Errorf("complete the enrolment: %w", err)
	}
	if wasEnrolment {
		activity.Text = "Your other devices were logged out, and any earlier API key or recovery code no longer works. " +
			activity.Text
	}
	return base.RecordRequest(tx, c, user, activity)
}
