// Package twofactor decides whether a login needs a second factor and whether it gave one.
// It owns what all providers share: remembered devices and the recovery code.
package twofactor

import (
	"net/http"
	"slices"
	"strconv"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/core"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
)

// Clients send these as providers, but fail if a server lists them.
const (
	rememberedType = "5"
	recoveryType   = "8"
)

// Provider is one kind of second factor.
type Provider interface {
	// Type is the provider's number in Bitwarden's protocol.
	Type() int
	// Enabled reports whether the user has set the provider up, even if it cannot work any more.
	Enabled(tx *gorm.DB, user *store.User) (bool, error)
	// Challenge returns what a client needs to produce an answer.
	Challenge(c *httpx.Context, user *store.User) (any, error)
	// Verify returns nil for a right answer and an httpx.Invalid error for a wrong one.
	Verify(c *httpx.Context, user *store.User, answer string) error
	// Disable removes the provider from the account.
	Disable(tx *gorm.DB, user *store.User) error
}

// Service is the second step of a login.
type Service struct {
	*core.Core
	providers []Provider
}

// New returns a service that knows the given providers.
func New(base *core.Core, providers ...Provider) *Service { return &Service{base, providers} }

// Answer is the second-factor part of a login request. Provider and Token are empty on the first try.
type Answer struct {
	Provider         string
	Token            string
	DeviceIdentifier string
}

// RequiredError asks the client for a second factor. Challenges is keyed by provider number.
type RequiredError struct {
	Providers  []string
	Challenges map[string]any
}

func (*RequiredError) Error() string { return "second factor required" }

// Check lets a login proceed only by returning a nil error. Proved is true if a provider verified an answer
// just now, which is the only ground for remembering a device.
func (s *Service) Check(c *httpx.Context, claim *auth.Claim, answer Answer) (proved bool, err error) {
	enabled, err := s.enabled(s.DB.Read(c.Ctx()), claim.User)
	if err != nil || len(enabled) == 0 {
		return false, err
	}
	switch {
	case answer.Token == "":
		return false, require(c, claim.User, enabled)
	case answer.Provider == recoveryType:
		return false, s.useRecoveryCode(c, claim, answer.Token)
	case answer.Provider == rememberedType:
		remembered, err := s.Auth.Holds(c.Ctx(), rememberToken(claim.User, answer.DeviceIdentifier, answer.Token))
		if err != nil || remembered {
			return false, err
		}
		return false, require(c, claim.User, enabled)
	}
	index := slices.IndexFunc(enabled, func(provider Provider) bool { return strconv.Itoa(provider.Type()) == answer.Provider })
	if index < 0 {
		return false, httpx.Invalid("That two-step login method is not set up for this account.")
	}
	err = s.verify(c, claim, enabled[index], answer.Token)
	return err == nil, err
}

// verify counts a provider's refusal as a wrong guess, and its faults as nothing.
func (s *Service) verify(c *httpx.Context, claim *auth.Claim, provider Provider, answer string) error {
	var verdict error
	_, err := s.Limiter.Try(c.Ctx(), claim.Guess, func() (bool, error) {
		verdict = provider.Verify(c, claim.User, answer)
		if verdict != nil && httpx.Refusal(verdict).Status == http.StatusBadRequest {
			return false, nil
		}
		return verdict == nil, verdict
	})
	if err != nil {
		return err
	}
	return verdict
}

func require(c *httpx.Context, user *store.User, providers []Provider) error {
	required := &RequiredError{Challenges: map[string]any{}}
	for _, provider := range providers {
		challenge, err := provider.Challenge(c, user)
		if err != nil {
			return err
		}
		number := strconv.Itoa(provider.Type())
		required.Providers = append(required.Providers, number)
		required.Challenges[number] = challenge
	}
	return required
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
			return nil, err
		}
		if on {
			enabled = append(enabled, provider)
		}
	}
	return enabled, nil
}
