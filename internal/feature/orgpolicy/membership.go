package orgpolicy

import (
	"cmp"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Step is the change to a membership that CheckMembership is asked about.
type Step int

// The steps. The member takes the first, and an administrator the others.
const (
	Accepting Step = iota
	Confirming
	Restoring
	ChangingRole
)

// CheckMembership refuses a step that would leave a member short of a policy. It belongs in the transaction that takes the
// step, with the membership's UserID and Role as they will be. An invitation that nobody has accepted passes.
//
// Someone who gains rights where keys are required is logged out, since their sessions may have been won without one.
func (s *Service) CheckMembership(tx *gorm.DB, step Step, membership *store.Membership) error {
	if membership.UserID == nil {
		return nil
	}
	user, organization := &store.User{ID: *membership.UserID}, membership.OrganizationID
	who := "This member"
	if step == Accepting {
		who = "You"
	}
	if confined, err := confinedElsewhere(tx, user, organization); err != nil || confined {
		return cmp.Or[error](err, refusal("%s must first leave another organization, whose members may belong to no other.", who))
	}
	var unmet []int
	err := s.unmet(tx).Joins(`JOIN "User" ON "User"."Id" = ?`, user.ID).Where(`"Policy"."OrganizationId" = ?`, organization).
		Order(`"Policy"."Type" DESC`).Select(`"Policy"."Type"`).Scan(&unmet).Error
	if err != nil {
		return err
	}
	for _, policyType := range unmet {
		if wanted := conditions[policyType]; access.PolicyBinds(policyType, membership.Role) {
			return refusal("%s must first %s: the organization requires its members to %s.", who, wanted.remedy, wanted.demand)
		}
	}
	if step != Confirming && step != Restoring {
		return nil
	}
	if keysOnly, err := isOn(tx, organization, access.PolicyFIDO2); err != nil || !keysOnly {
		return err
	}
	return auth.LogOutEverywhere(tx, user)
}

// CheckCreate refuses a new organization to someone who may belong to only one. It belongs in the transaction that makes it.
func (*Service) CheckCreate(tx *gorm.DB, user *store.User) error {
	if confined, err := confinedElsewhere(tx, user, uuid.Nil); err != nil || !confined {
		return err
	}
	return refusal("You cannot create an organization, because you belong to one whose members may belong to no other.")
}

func confinedElsewhere(tx *gorm.DB, user *store.User, organization uuid.UUID) (bool, error) {
	if current, err := lockOrganizationsOf(tx, user); err != nil || len(current) == 0 {
		return false, err
	}
	return exists(access.BindingPolicies(tx, user, access.PolicySingleOrganization).Where(`"OrganizationId" <> ?`, organization))
}

func isOn(tx *gorm.DB, organization uuid.UUID, policyType int) (bool, error) {
	return exists(inForce(tx).Where(`"OrganizationId" = ? AND "Type" = ?`, organization, policyType))
}

func exists(query *gorm.DB) (bool, error) {
	var count int64
	err := query.Count(&count).Error
	return count > 0, err
}
