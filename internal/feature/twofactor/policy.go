package twofactor

import (
	"slices"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/store"
)

// PhishingResistant is the FIDO2 provider, about which the operator's policy has more to say.
type PhishingResistant interface {
	// Counts reports whether the user has a key that the policy accepts.
	Counts(tx *gorm.DB, user *store.User) (bool, error)
	// Reset removes every key that could be asked for after a password, which may be more than Disable does.
	Reset(tx *gorm.DB, user *store.User) error
}

// standing is how an account's second factors measure up to the policy.
type standing struct {
	// offered are the providers that count. If none does, they are all that are set up: a factor that the policy
	// has outgrown still guards the way to enrolment.
	offered []Provider
	// fallsShort limits a login to setting up a factor that counts.
	fallsShort bool
}

func (s *Service) standing(tx *gorm.DB, user *store.User) (standing, error) {
	enabled, err := s.accepted(tx, user)
	policy := &s.Config.Policy
	if err != nil || policy.Rules() == "" {
		return standing{offered: enabled}, err
	}
	var counting []Provider
	for _, provider := range enabled {
		counts := policy.Require != config.RequireFIDO2
		if keys, ok := provider.(PhishingResistant); ok {
			if counts, err = keys.Counts(tx, user); err != nil {
				return standing{}, err
			}
		}
		if counts {
			counting = append(counting, provider)
		}
	}
	if len(counting) > 0 {
		return standing{offered: counting}, nil
	}
	return standing{offered: enabled, fallsShort: len(enabled) > 0 || policy.Require != config.RequireNothing}, nil
}

// accepted returns the providers that are set up, less those that an organization's FIDO2 policy rules out.
// Compromised keys rule them out too, so that a clone is no way to a weaker factor.
func (s *Service) accepted(tx *gorm.DB, user *store.User) ([]Provider, error) {
	enabled, err := s.enabled(tx, user)
	keys := slices.IndexFunc(enabled, func(provider Provider) bool {
		_, ok := provider.(PhishingResistant)
		return ok
	})
	if keys < 0 || len(enabled) == 1 {
		return enabled, err
	}
	bound, err := access.BoundBy(tx, user, access.PolicyFIDO2)
	if bound {
		return enabled[keys : keys+1], err
	}
	return enabled, err
}

// Complies reports whether an account meets the policy.
func (s *Service) Complies(tx *gorm.DB, user *store.User) (bool, error) {
	if s.Config.Policy.Rules() == "" {
		return true, nil
	}
	standing, err := s.standing(tx, user)
	return err == nil && !standing.fallsShort, err
}
