package orgpolicy

import (
	"fmt"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// PasswordRules is the MasterPasswordPolicy of a token reply. Only clients see the password, so they apply the rules.
type PasswordRules struct {
	MinComplexity  int  `json:",omitempty"`
	MinLength      int  `json:",omitempty"`
	RequireLower   bool `json:",omitempty"`
	RequireUpper   bool `json:",omitempty"`
	RequireNumbers bool `json:",omitempty"`
	RequireSpecial bool `json:",omitempty"`
	EnforceOnLogin bool `json:",omitempty"`
	Object         string
}

// MasterPassword returns the strictest of each rule that user's organizations set, in one query.
func (*Service) MasterPassword(tx *gorm.DB, user *store.User) (PasswordRules, error) {
	all, err := dataOf[PasswordRules](access.BindingPolicies(tx, user, access.PolicyMasterPassword))
	merged := PasswordRules{Object: "masterPasswordPolicy"}
	for _, rules := range all {
		merged.MinComplexity = max(merged.MinComplexity, rules.MinComplexity)
		merged.MinLength = max(merged.MinLength, rules.MinLength)
		merged.RequireLower = merged.RequireLower || rules.RequireLower
		merged.RequireUpper = merged.RequireUpper || rules.RequireUpper
		merged.RequireNumbers = merged.RequireNumbers || rules.RequireNumbers
		merged.RequireSpecial = merged.RequireSpecial || rules.RequireSpecial
		merged.EnforceOnLogin = merged.EnforceOnLogin || rules.EnforceOnLogin
	}
	return merged, err
}

// Recovery is an organization's account recovery policy.
type Recovery struct {
	Enabled bool `json:"-"`
	// AutoEnrol makes members enrol when they accept an invitation, and prevents them from withdrawing.
	AutoEnrol bool `json:"autoEnrollEnabled"`
}

// AccountRecovery returns the zero Recovery while the policy is off.
func (*Service) AccountRecovery(tx *gorm.DB, organization uuid.UUID) (Recovery, error) {
	policy := inForce(tx).Where(`"OrganizationId" = ? AND "Type" = ?`, organization, access.PolicyAccountRecovery)
	found, err := dataOf[Recovery](policy)
	if len(found) == 0 {
		return Recovery{}, err
	}
	return Recovery{Enabled: true, AutoEnrol: found[0].AutoEnrol}, nil
}

// CheckSend fails if a policy does not let user create or change this Send. Deleting a Send is always allowed.
func CheckSend(tx *gorm.DB, user *store.User, hideEmail bool) error {
	disabled, err := access.BoundBy(tx, user, access.PolicyDisableSend)
	if err != nil {
		return fmt.Errorf("check the Send policy: %w", err)
	}
	if disabled {
		return refusal("An organization's policy lets you only delete Sends, not make or change them.")
	}
	if !hideEmail {
		return nil
	}
	type options struct{ DisableHideEmail bool }
	all, err := dataOf[options](access.BindingPolicies(tx, user, access.PolicySendOptions))
	if slices.Contains(all, options{DisableHideEmail: true}) {
		return refusal("An organization's policy does not let you hide your email address from a Send's recipients.")
	}
	return err
}

type fido2Options struct{ AllowAPIKey bool }

// CheckAPIKey rejects a login with an API key if a policy requires the user to log in with a security key.
func CheckAPIKey(tx *gorm.DB, user *store.User) error {
	all, err := dataOf[fido2Options](access.BindingPolicies(tx, user, access.PolicyFIDO2))
	if slices.Contains(all, fido2Options{AllowAPIKey: false}) {
		return refusal("An organization of yours requires a security key or passkey at every login, " +
			"and does not allow API keys.")
	}
	return err
}

func refusal(format string, args ...any) *httpx.Error {
	return httpx.Invalid(format, args...).Coded("policy")
}
