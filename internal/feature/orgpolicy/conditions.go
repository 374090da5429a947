package orgpolicy

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/store"
)

// condition is a policy that an account must meet to be a member.
type condition struct {
	// requirement completes the sentence "requires its members to". Remedy is what a member must do to meet the condition.
	requirement, remedy string
	revocation          audit.Type
}

var conditions = map[int]condition{
	access.PolicyTwoStep: {
		requirement: "use two-step login", remedy: "set up two-step login", revocation: audit.MemberRevokedForTwoStep,
	},
	access.PolicySingleOrganization: {
		requirement: "belong to no other organization", remedy: "leave all other organizations",
		revocation: audit.MemberRevokedForOtherOrganization,
	},
	access.PolicyFIDO2: {
		requirement: "log in with a security key or passkey", remedy: "add a security key or passkey",
		revocation: audit.MemberRevokedForTwoStep,
	},
}

var conditionTypes = slices.Sorted(maps.Keys(conditions))

// violatedSQL returns SQL that is true if the user does not meet a condition. The query must join User and Organization.
func (s *Service) violatedSQL(policyType int) clause.Expr {
	const keys = `SELECT 1 FROM "Fido2Key" WHERE "Fido2Key"."UserId" = "User"."Id"`
	switch policyType {
	case access.PolicyFIDO2:
		return gorm.Expr(`NOT EXISTS (`+keys+` AND "Fido2Key"."Compromised" = ?)`, false)
	case access.PolicySingleOrganization:
		return gorm.Expr(`EXISTS (SELECT 1 FROM "Membership" AS "Other"
			WHERE "Other"."UserId" = "User"."Id" AND "Other"."OrganizationId" <> "Organization"."Id"
			AND "Other"."Revoked" = ?)`, false)
	default:
		// A passkey is asked for after the password only where the operator or the organization requires it.
		passkeysCount := s.Config.Policy.Require != config.RequireNothing
		return gorm.Expr(`NOT EXISTS (SELECT 1 FROM "SecondFactor" WHERE "SecondFactor"."UserId" = "User"."Id")
			AND NOT EXISTS (`+keys+` AND ("Fido2Key"."Passkey" IN ? OR ?))`,
			[]bool{false, passkeysCount}, requires(access.PolicyFIDO2))
	}
}

// lacksUsableKey returns SQL that is true if the User has no key that can log in here. The FIDO2 policy must not begin
// to apply to such a user, whom it would lock out. A key that was registered for another RP ID cannot log in.
func (s *Service) lacksUsableKey() clause.Expr {
	return gorm.Expr(`NOT EXISTS (SELECT 1 FROM "Fido2Key" WHERE "Fido2Key"."UserId" = "User"."Id"
		AND "Fido2Key"."Compromised" = ? AND "Fido2Key"."RpId" IN ('', ?))`, false, s.Config.FIDO2.RPID)
}

// requires returns SQL that is true if the Organization has the policy switched on.
func requires(policyType int) clause.Expr {
	return gorm.Expr(`EXISTS (SELECT 1 FROM "Policy"
		WHERE "Policy"."OrganizationId" = "Organization"."Id" AND "Policy"."Type" = ? AND "Policy"."Enabled" = ?)`,
		policyType, true)
}

// unmet starts a query on the enabled conditions that a User does not meet. The caller must join User.
func (s *Service) unmet(tx *gorm.DB) *gorm.DB {
	var ways []any
	for _, policyType := range conditionTypes {
		ways = append(ways, gorm.Expr(`"Policy"."Type" = ? AND ?`, policyType, s.violatedSQL(policyType)))
	}
	return inForce(tx).Joins(`JOIN "Organization" ON "Organization"."Id" = "Policy"."OrganizationId"`).
		Where("("+strings.Repeat("? OR ", len(ways)-1)+"?)", ways...)
}

// Violation is a member who does not meet a policy that applies to their role.
type Violation struct {
	MembershipID     uuid.UUID
	OrganizationID   uuid.UUID
	OrganizationName string
	UserID           uuid.UUID
	Email            string
	Role             store.Role
	Permissions      int64
	// Revoked is almost always true, because a violation revokes everyone except an organization's last owner.
	Revoked    bool
	PolicyType int
}

// PolicyName returns the policy's display name.
func (v *Violation) PolicyName() string { return kinds[v.PolicyType].name }

// Violations returns the violations in all organizations, sorted by address, in one query.
func (s *Service) Violations(tx *gorm.DB) ([]Violation, error) { return violations(s.unmet(tx)) }

// violationsOf returns an organization's members who do not meet a condition, even if the policy is off.
func (s *Service) violationsOf(tx *gorm.DB, organization uuid.UUID, policyType int) ([]Violation, error) {
	violated := s.violatedSQL(policyType)
	if policyType == access.PolicyFIDO2 {
		violated = s.lacksUsableKey()
	}
	query := tx.Model(&store.Organization{}).Where(`"Organization"."Id" = ? AND ?`, organization, violated)
	return scanViolations(query, strconv.Itoa(policyType))
}

// violations finishes a query from unmet, which may have been narrowed by Membership.
func violations(unmet *gorm.DB) ([]Violation, error) { return scanViolations(unmet, `"Policy"."Type"`) }

func scanViolations(organizations *gorm.DB, typeSQL string) ([]Violation, error) {
	var found []Violation
	err := organizations.
		Joins(`JOIN "Membership" ON "Membership"."OrganizationId" = "Organization"."Id"`).
		Joins(`JOIN "User" ON "User"."Id" = "Membership"."UserId"`).
		Select(`"Membership"."Id" AS "MembershipId", "Membership"."OrganizationId",
			"Organization"."Name" AS "OrganizationName",
			"Membership"."UserId", "User"."Email", "Membership"."Role", "Membership"."Permissions",
			"Membership"."Revoked", ` + typeSQL + ` AS "PolicyType"`).
		Order(`"User"."Email", "Membership"."Id", "PolicyType" DESC`).Scan(&found).Error
	if err != nil {
		return nil, fmt.Errorf("find the policy violations: %w", err)
	}
	return slices.DeleteFunc(found, func(v Violation) bool { return !access.PolicyBinds(v.PolicyType, v.Role) }), nil
}

// activeViolations is violations without the members who are already revoked.
func activeViolations(unmet *gorm.DB) ([]Violation, error) {
	return violations(unmet.Where(`"Membership"."Revoked" = ?`, false))
}

// LockMembers locks the accounts of several members and all their organizations. Call it before a loop over them.
func LockMembers(tx *gorm.DB, memberships []store.Membership) error {
	var users, organizations []uuid.UUID
	for i := range memberships {
		if id := memberships[i].UserID; id != nil {
			users = append(users, *id)
		}
	}
	_, err := store.InBatches(users, func(ids []uuid.UUID) *gorm.DB {
		var batch []uuid.UUID
		active := tx.Model(&store.Membership{}).Where(`"UserId" IN ? AND "Revoked" = ?`, ids, false)
		result := active.Distinct().Pluck("OrganizationId", &batch)
		organizations = append(organizations, batch...)
		return result
	})
	if err != nil {
		return err
	}
	return store.Lock(tx, users, organizations)
}

// lockOrganizationsOf keeps user's organizations from switching a policy on until tx ends.
func lockOrganizationsOf(tx *gorm.DB, user *store.User) (organizations []uuid.UUID, err error) {
	active := access.OwnMemberships(tx, user).Where(`"Revoked" = ?`, false).Order(`"OrganizationId"`)
	if err := active.Pluck("OrganizationId", &organizations).Error; err != nil {
		return nil, err
	}
	return organizations, store.Lock(tx, []uuid.UUID{user.ID}, organizations)
}
