// Package twofactor decides whether a login needs a second factor and whether it gave one.
// It owns what all providers share: remembered devices, the recovery code, and the checks of the operator's policy.
package twofactor

import (
	"fmt"

	"gorm.io/gorm"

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
	// Verify returns nil for a right answer and an httpx.Invalid error for a wrong one.
	Verify(c *httpx.Context, user *store.User, answer string) error
	// Disable removes the provider from the account.
	Disable(tx *gorm.DB, user *store.User) error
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
