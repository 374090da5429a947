package fido2

import (
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

const modelCompromised = "Its model is reported as compromised."

// policyProblem says why the operator's policy does not accept a key, or returns "".
func (s *Service) policyProblem(key *store.Fido2Key) string {
	policy := &s.Config.Policy
	wanted := slices.Index(attachments, policy.Attachment)
	model, listed := s.models.Lookup(key.AAGUID, key.AttestationKeyID)
	switch {
	case policy.UserVerification && !key.UserVerified:
		return "It has not checked a PIN or biometric, which this server requires."
	case wanted >= 0 && (key.AuthenticatorType == nil || *key.AuthenticatorType != wanted):
		return "This server accepts only " + policy.Attachment + " keys."
	case !policy.AllowSynced && key.BackupEligible:
		return "It can be synced between devices, which this server does not allow."
	case slices.Contains(policy.DeniedModels, key.AAGUID),
		len(policy.AllowedModels) > 0 && !slices.Contains(policy.AllowedModels, key.AAGUID):
		return "This server does not accept its model (AAGUID " + key.AAGUID.String() + ")."
	case !policy.RequireAttestation:
		return ""
	case !key.Attested || !listed:
		return "It has not proved its model, which this server requires."
	case model.Compromised:
		return modelCompromised
	case policy.MinCertification != "" && !model.CertifiedAtLeast(policy.MinCertification):
		return "Its model is not certified at level " + policy.MinCertification + " or above."
	}
	return ""
}

func (s *Service) meetsPolicy(key store.Fido2Key) bool { return s.policyProblem(&key) == "" }

func policyError(problem string) error {
	return httpx.Invalid("This key cannot be used here. %s", problem).Coded("policy")
}

// HasAcceptedKey implements twofactor.PhishingResistant.
func (s *Service) HasAcceptedKey(tx *gorm.DB, user *store.User) (bool, error) {
	keys, err := find(s.factorKeys(tx, user))
	return slices.ContainsFunc(keys, s.meetsPolicy), err
}

// RefusesAll implements twofactor.PhishingResistant.
func (s *Service) RefusesAll(tx *gorm.DB, user *store.User, ids []uuid.UUID) (bool, error) {
	keys, err := find(access.Fido2Keys(tx, user).Where(`"Id" IN ?`, ids))
	return len(keys) > 0 && !slices.ContainsFunc(keys, s.meetsPolicy), err
}

// Reset implements twofactor.PhishingResistant.
func (s *Service) Reset(tx *gorm.DB, user *store.User) (auth.Credentials, error) {
	keys, err := deleteKeys(tx, s.factorKeys(tx, user))
	return credentialsOf(keys), err
}

// factorKeys starts a query on the keys that serve as a second factor. If the operator requires a second factor, or
// an organization requires a key, it includes passkeys. Otherwise the password alone would open an account that has
// only a passkey.
func (s *Service) factorKeys(tx *gorm.DB, user *store.User) *gorm.DB {
	if s.Config.Policy.Require != config.RequireNothing {
		return access.Fido2Keys(tx, user)
	}
	policies := access.BindingPolicies(tx, user, access.PolicyFIDO2).Select(`"Id"`)
	return access.Fido2Keys(tx, user).Where(`("Passkey" = ? OR EXISTS (?))`, false, policies)
}

// conveyance asks for attestation only where it is used, since browsers make the user agree to it.
// Without it they also hide a security key's AAGUID.
func (s *Service) conveyance() string {
	if policy := &s.Config.Policy; policy.Metadata != "" || len(policy.AllowedModels)+len(policy.DeniedModels) > 0 {
		return "direct"
	}
	return "none"
}
