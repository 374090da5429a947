package orgpolicy

import (
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Step is the change to a membership that CheckMembership is asked about.
type Step int

// The steps. The member takes the first step, and an administrator takes the others.
const (
	Accepting Step = iota
	Confirming
	Restoring
	ChangingRole
)

// CheckMembership rejects a step after which the member would violate a policy. Call it in the transaction of that
// step, with the membership's new UserID and Role. An invitation that nobody has accepted always passes.
//
// A member who gains access to an organization that requires security keys loses the sessions that were opened
// without one.
func (s *Service) CheckMembership(tx *gorm.DB, step Step, membership *store.Membership) error {
	if membership.UserID == nil {
		return nil
	}
	user, organization := &store.User{ID: *membership.UserID}, membership.OrganizationID
	who := "This member"
	if step == Accepting {
		who = "You"
	}
	confined, err := confinedElsewhere(tx, user, organization)
	if err != nil {
		return fmt.Errorf("check the policies of other organizations: %w", err)
	}
	if confined {
		return refusal("%s must first leave another organization, whose members may belong to no other.", who)
	}
	var unmet []int
	err = s.unmet(tx).Joins(`JOIN "User" ON "User"."Id" = ?`, user.ID).
		Where(`"Policy"."OrganizationId" = ?`, organization).
		Order(`"Policy"."Type" DESC`).Select(`"Policy"."Type"`).Scan(&unmet).Error
	if err != nil {
		return fmt.Errorf("check the organization's policies: %w", err)
	}
	for _, policyType := range unmet {
		if wanted := conditions[policyType]; access.PolicyBinds(policyType, membership.Role) {
			return refusal("%s must first %s: the organization requires its members to %s.",
				who, wanted.remedy, wanted.requirement)
		}
	}
	if keysOnly, err := isOn(tx, organization, access.PolicyFIDO2); err != nil || !keysOnly || step == ChangingRole {
		return err
	}
	lacksKey, err := exists(tx.Model(&store.User{}).Where(`"Id" = ? AND ?`, user.ID, s.lacksUsableKey()))
	if lacksKey {
		return refusal("%s must first add a security key or passkey that works at this server's address.", who)
	}
	if err != nil || step == Accepting {
		return err
	}
	return s.Auth.EndSessionsWithoutKey(tx, user)
}

// CheckCreate fails if the user may belong to only one organization. Call it in the transaction that creates one.
func (*Service) CheckCreate(tx *gorm.DB, user *store.User) error {
	if confined, err := confinedElsewhere(tx, user, uuid.Nil); err != nil || !confined {
		return err
	}
	return refusal("You cannot create an organization, because you belong to one whose members may belong to no other.")
}

// confinedElsewhere reports whether another organization's "Single organization" policy applies to the user.
func confinedElsewhere(tx *gorm.DB, user *store.User, organization uuid.UUID) (bool, error) {
	if current, err := lockOrganizationsOf(tx, user); err != nil || len(current) == 0 {
		return false, err
	}
	policies := access.BindingPolicies(tx, user, access.PolicySingleOrganization)
	return exists(policies.Where(`"OrganizationId" <> ?`, organization))
}

func isOn(tx *gorm.DB, organization uuid.UUID, policyType int) (bool, error) {
	return exists(inForce(tx).Where(`"OrganizationId" = ? AND "Type" = ?`, organization, policyType))
}

func exists(query *gorm.DB) (bool, error) {
	var count int64
	err := query.Count(&count).Error
	return count > 0, err
}
