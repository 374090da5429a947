package twofactor

import (
	"fmt"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/store"
)

// PhishingResistant is the FIDO2 provider, whose keys the operator's policy checks one by one.
type PhishingResistant interface {
	// HasAcceptedKey reports whether the user has a key that the policy accepts.
	HasAcceptedKey(tx *gorm.DB, user *store.User) (bool, error)
	// RefusesAll reports whether any of these keys still exists, and the policy accepts none of those that do.
	RefusesAll(tx *gorm.DB, user *store.User, keys []uuid.UUID) (bool, error)
	// Reset removes every key that could be asked for after a password, which may be more than Disable does.
	Reset(tx *gorm.DB, user *store.User) (auth.Credentials, error)
}

// compliance says whether an account's second factors meet the policy.
type compliance struct {
	// offered are the providers that the policy accepts. If it accepts none, they are all that are set up, so that
	// a factor which is no longer accepted still protects enrolment.
	offered []Provider
	// mustEnrol limits a login to setting up a factor that the policy accepts.
	mustEnrol bool
}

func (s *Service) compliance(tx *gorm.DB, user *store.User) (compliance, error) {
	enabled, err := s.accepted(tx, user)
	policy := &s.Config.Policy
	if err != nil || policy.Rules() == "" {
		return compliance{offered: enabled}, err
	}
	var acceptable []Provider
	for _, provider := range enabled {
		isAcceptable := policy.Require != config.RequireFIDO2
		if keys, ok := provider.(PhishingResistant); ok {
			if isAcceptable, err = keys.HasAcceptedKey(tx, user); err != nil {
				return compliance{}, fmt.Errorf("check the keys against the policy: %w", err)
			}
		}
		if isAcceptable {
			acceptable = append(acceptable, provider)
		}
	}
	if len(acceptable) > 0 {
		return compliance{offered: acceptable}, nil
	}
	mustEnrol := len(enabled) > 0 || policy.Require != config.RequireNothing
	return compliance{offered: enabled, mustEnrol: mustEnrol}, nil
}

// accepted returns the providers that are set up, except those that a FIDO2 requirement rules out.
// This holds even if the user's keys are compromised or no longer meet the policy, so that neither lets a weaker
// factor lead to a new key.
func (s *Service) accepted(tx *gorm.DB, user *store.User) ([]Provider, error) {
	enabled, err := s.enabled(tx, user)
	keys := slices.IndexFunc(enabled, func(provider Provider) bool {
		_, ok := provider.(PhishingResistant)
		return ok
	})
	if keys < 0 || len(enabled) == 1 {
		return enabled, err
	}
	bound := s.Config.Policy.Require == config.RequireFIDO2
	if !bound {
		bound, err = access.BoundBy(tx, user, access.PolicyFIDO2)
	}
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
	compliance, err := s.compliance(tx, user)
	return err == nil && !compliance.mustEnrol, err
}

// MayContinue reports whether the policy lets a session be renewed. It rules out the sessions whose login it would
// no longer accept: those of a key that it refuses, and those without a key where it requires FIDO2.
func (s *Service) MayContinue(tx *gorm.DB, user *store.User, session *store.Session) (bool, error) {
	if s.Config.Policy.Rules() == "" {
		return true, nil
	}
	used := auth.KeysOf(session)
	if len(used) == 0 && auth.IsRecorded(session) && s.Config.Policy.Require == config.RequireFIDO2 {
		return false, nil
	}
	for _, provider := range s.providers {
		if keys, ok := provider.(PhishingResistant); ok && len(used) > 0 {
			if refused, err := keys.RefusesAll(tx, user, used); err != nil || refused {
				return false, err
			}
		}
	}
	return s.Complies(tx, user)
}
