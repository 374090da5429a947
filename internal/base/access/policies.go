package access

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// Types of policy that other features enforce. The numbers are those of Bitwarden's protocol.
const (
	PolicyTwoStep             = 0
	PolicyMasterPassword      = 1
	PolicySingleOrganization  = 3
	PolicyRequireSSO          = 4
	PolicyNoPersonalItems     = 5
	PolicyDisableSend         = 6
	PolicySendOptions         = 7
	PolicyAccountRecovery     = 8
	PolicyNoPersonalExport    = 10
	PolicyRestrictedItemTypes = 15
	// PolicyFIDO2 is ours, and never reaches Bitwarden's apps, some of which fail on a type they do not know.
	PolicyFIDO2 = 1000
)

// bindEveryone are the policies from which owners and admins are not exempt.
var bindEveryone = map[int]bool{
	PolicyMasterPassword: true, PolicyAccountRecovery: true, PolicyRestrictedItemTypes: true, PolicyFIDO2: true,
}

// PolicyBinds reports whether a policy of that type applies to a role.
func PolicyBinds(policyType int, role store.Role) bool {
	return bindEveryone[policyType] || (role != store.RoleOwner && role != store.RoleAdmin)
}

// BindingPolicies starts a query on the policies of one type that user must obey. They bind from acceptance on.
func BindingPolicies(tx *gorm.DB, user *store.User, policyType int) *gorm.DB {
	bound := OwnMemberships(tx, user).Select(`"OrganizationId"`).Where(`"Revoked" = ?`, false)
	if !bindEveryone[policyType] {
		bound = bound.Where(`"Role" NOT IN ?`, []store.Role{store.RoleOwner, store.RoleAdmin})
	}
	return tx.Model(&store.Policy{}).Where(`"Type" = ? AND "Enabled" = ? AND "OrganizationId" IN (?)`, policyType, true, bound)
}

// BoundBy reports whether user must obey a policy of that type.
func BoundBy(tx *gorm.DB, user *store.User, policyType int) (bool, error) {
	var count int64
	err := BindingPolicies(tx, user, policyType).Count(&count).Error
	return count > 0, err
}
