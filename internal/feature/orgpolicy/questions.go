package orgpolicy

import (
	"cmp"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// PasswordRules is the MasterPasswordPolicy of a token reply. Only a client sees the password, so only it can apply them.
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
	// AutoEnrol has members enrol as they accept, and keeps them from withdrawing.
	AutoEnrol bool `json:"autoEnrollEnabled"`
}

// AccountRecovery returns the zero Recovery while the policy is off.
func (*Service) AccountRecovery(tx *gorm.DB, organization uuid.UUID) (Recovery, error) {
	found, err := dataOf[Recovery](inForce(tx).Where(`"OrganizationId" = ? AND "Type" = ?`, organization, access.PolicyAccountRecovery))
	if len(found) == 0 {
		return Recovery{}, err
	}
	return Recovery{Enabled: true, AutoEnrol: found[0].AutoEnrol}, nil
}

// CheckSend refuses to let user make or change a Send against a policy. Deleting one is always allowed.
func CheckSend(tx *gorm.DB, user *store.User, hideEmail bool) error {
	if disabled, err := access.BoundBy(tx, user, access.PolicyDisableSend); err != nil || disabled {
		return cmp.Or[error](err, refusal("An organization's policy lets you only delete Sends, not make or change them."))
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

// CheckAPIKey refuses a login by API key, which shows no security key, to someone who must use one.
func CheckAPIKey(tx *gorm.DB, user *store.User) error {
	all, err := dataOf[fido2Options](access.BindingPolicies(tx, user, access.PolicyFIDO2))
	if slices.Contains(all, fido2Options{AllowAPIKey: false}) {
		return refusal("An organization of yours requires a security key or passkey at every login, and does not allow API keys.")
	}
	return err
}

func refusal(format string, args ...any) *httpx.Error {
	return httpx.Invalid(format, args...).Coded("policy")
}
