package access

import (
	"encoding/json"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

const cardType = 3

var (
	errNoPersonalItems = httpx.Invalid(
		"A policy of your organization does not let you add items to your personal vault. Save them in a collection.")
	errRestrictedType = httpx.Invalid("A policy of your organization does not allow this type of item.")
)

// ItemPolicies are the policies on items that bind a user.
type ItemPolicies []store.Policy

// ItemPoliciesOf reads them in one query.
func ItemPoliciesOf(tx *gorm.DB, user *store.User) (policies ItemPolicies, err error) {
	binding := func(kind int) *gorm.DB {
		return BindingPolicies(tx, user, kind).Select(`"OrganizationId", "Type", "Data"`)
	}
	err = tx.Raw("? UNION ALL ?", binding(PolicyNoPersonalItems), binding(PolicyRestrictedItemTypes)).Scan(&policies).Error
	return policies, err
}

// CheckNew refuses a new item of that type in an organization or, without one, in the personal vault.
func (p ItemPolicies) CheckNew(organization *uuid.UUID, itemType int) error {
	for _, policy := range p {
		if policy.Type == PolicyNoPersonalItems && organization == nil {
			return errNoPersonalItems
		}
	}
	return p.CheckType(organization, itemType)
}

// CheckType refuses a restricted type. A restriction covers its own organization and its members' personal vaults.
func (p ItemPolicies) CheckType(organization *uuid.UUID, itemType int) error {
	for _, policy := range p {
		if policy.Type != PolicyRestrictedItemTypes || organization != nil && *organization != policy.OrganizationID {
			continue
		}
		var restricted []int
		if json.Unmarshal([]byte(policy.Data), &restricted) != nil || restricted == nil {
			restricted = []int{cardType} // as clients read a policy that lists no types
		}
		if slices.Contains(restricted, itemType) {
			return errRestrictedType
		}
	}
	return nil
}
