package auth

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// The levels that a route can ask of a session. The route's line states one through its guard, and no handler
// asks for proof by itself.
const (
	// SessionLevel is any live session.
	SessionLevel = "session"
	// ProofLevel is a session that gives the master password or a passkey, or did so a moment ago.
	ProofLevel = "proof"
	// KeyLevel is ProofLevel in a session that a security key or passkey opened or answered in. It differs from
	// ProofLevel only for an account of which keys are required.
	KeyLevel = "key"
)

var errKeyNeeded = httpx.Invalid("This needs a security key or passkey. Log in again with one, and then repeat it.").
	Coded("key")

// ErrProofNeeded says what users can do, because Bitwarden's clients send no proof on some routes.
func (s *Service) ErrProofNeeded() *httpx.Error {
	return httpx.Invalid("This change needs a recent login. Log in again with your master password or a "+
		"passkey, or make the change in %s.", s.config.OwnVaultInWords()).Coded("proof")
}

// WithProof adds ProofLevel to a guard. The request itself must hold the master password or a passkey's token.
func (s *Service) WithProof(guard httpx.Guard) httpx.Guard {
	return s.WithProofToRead(guard).Then(s.checkNotOnlyTyped)
}

// WithProofToRead is WithProof for a route that changes nothing and shows no secret. An API key may always call it,
// because that is how the CLI unlocks.
func (s *Service) WithProofToRead(guard httpx.Guard) httpx.Guard {
	return atLevel(ProofLevel, guard).Then(func(c *httpx.Context) error { return s.checkProof(c, nil) })
}

// WithProviderProof is WithProof for the routes that set up one second-factor provider. Newer clients give the
// master password once, and after that the ProviderToken that they got for it.
func (s *Service) WithProviderProof(guard httpx.Guard, provider int) httpx.Guard {
	purpose := providerSetup(provider)
	check := func(c *httpx.Context) error { return s.checkProof(c, &purpose) }
	return atLevel(ProofLevel, guard).Then(check).Then(s.checkNotOnlyTyped)
}

// WithRecentProof is WithProof that also accepts the proof that the session gave a moment ago, as at its login.
func (s *Service) WithRecentProof(guard httpx.Guard) httpx.Guard {
	return atLevel(ProofLevel, guard).Then(s.checkRecentProof).Then(s.checkNotOnlyTyped)
}

// WithKey raises a guard from ProofLevel to KeyLevel.
func (s *Service) WithKey(guard httpx.Guard) httpx.Guard {
	if guard.Level != ProofLevel {
		panic("auth: WithKey needs a guard that asks for proof")
	}
	return atLevel(KeyLevel, guard).Then(s.checkKey)
}

// WithRecentKey is WithKey on top of WithRecentProof.
func (s *Service) WithRecentKey(guard httpx.Guard) httpx.Guard {
	return s.WithKey(s.WithRecentProof(guard))
}

// When applies a level only to the requests that meet a condition. It is for routes on which one field decides
// whether the change is sensitive.
func When(
	guard httpx.Guard, condition func(*httpx.Context) (bool, error), with func(httpx.Guard) httpx.Guard,
) httpx.Guard {
	stricter := with(httpx.Public)
	return atLevel(stricter.Level, guard).Then(func(c *httpx.Context) error {
		if applies, err := condition(c); err != nil || !applies {
			return err
		}
		return stricter.Check(c)
	})
}

func atLevel(level string, guard httpx.Guard) httpx.Guard {
	guard.Level = level
	return guard
}

// KeysRequired reports whether an account is an admin, or must use FIDO2 by the operator's or an organization's policy.
func (s *Service) KeysRequired(tx *gorm.DB, user *store.User) (bool, error) {
	if user.Admin || s.config.Policy.Require == config.RequireFIDO2 {
		return true, nil
	}
	return access.BoundBy(tx, user, access.PolicyFIDO2)
}

// ProtectedByKey reports whether keys are required of an account, and it has one.
func (s *Service) ProtectedByKey(tx *gorm.DB, user *store.User) (bool, error) {
	if required, err := s.KeysRequired(tx, user); err != nil || !required {
		return false, err
	}
	var keys int64
	err := access.Fido2Keys(tx, user).Count(&keys).Error
	return keys > 0, err
}

func (s *Service) checkKey(c *httpx.Context) error {
	caller := callerOf(c)
	if caller.session.KeyID != nil {
		return nil
	}
	needsKey := s.ProtectedByKey // an account without a key must be able to enrol
	if caller.byAPIKey() {
		needsKey = s.KeysRequired // it skipped the account's other factors, so it may not add the first key either
	}
	needed, err := needsKey(s.db.Read(c.Ctx()), caller.user)
	if needed {
		return errKeyNeeded
	}
	return err
}

// checkNotOnlyTyped keeps an API key and a master password, which can both be phished, from taking over an account
// of which keys are required.
func (s *Service) checkNotOnlyTyped(c *httpx.Context) error {
	if !callerOf(c).byAPIKey() {
		return nil
	}
	return s.checkKey(c)
}
