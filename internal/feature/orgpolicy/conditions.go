package orgpolicy

import (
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
	// demand follows "requires its members to", and remedy is what someone who falls short must do.
	demand, remedy string
	revocation     audit.Type
}

var conditions = map[int]condition{
	access.PolicyTwoStep:            {"use two-step login", "set up two-step login", audit.MemberRevokedForTwoStep},
	access.PolicySingleOrganization: {"belong to no other organization", "leave all other organizations", audit.MemberRevokedForOtherOrganization},
	access.PolicyFIDO2:              {"log in with a security key or passkey", "add a security key or passkey", audit.MemberRevokedForTwoStep},
}

var conditionTypes = slices.Sorted(maps.Keys(conditions))

// breach is the SQL for falling short of a condition, in a query that joins User and Organization.
func (s *Service) breach(policyType int) clause.Expr {
	const keys = `SELECT 1 FROM "Fido2Key" WHERE "Fido2Key"."UserId" = "User"."Id"`
	switch policyType {
	case access.PolicyFIDO2:
		return gorm.Expr(`NOT EXISTS (`+keys+` AND "Fido2Key"."Compromised" = ?)`, false)
	case access.PolicySingleOrganization:
		return gorm.Expr(`EXISTS (SELECT 1 FROM "Membership" AS "Other"
			WHERE "Other"."UserId" = "User"."Id" AND "Other"."OrganizationId" <> "Organization"."Id" AND "Other"."Revoked" = ?)`, false)
	default:
		// A passkey is asked for after the password only where the operator or the organization requires it.
		passkeysCount := s.Config.Policy.Require != config.RequireNothing
		return gorm.Expr(`NOT EXISTS (SELECT 1 FROM "SecondFactor" WHERE "SecondFactor"."UserId" = "User"."Id")
			AND NOT EXISTS (`+keys+` AND ("Fido2Key"."Passkey" IN ? OR ?))`, []bool{false, passkeysCount}, requires(access.PolicyFIDO2))
	}
}

// requires is the SQL for an Organization's having a policy on.
func requires(policyType int) clause.Expr {
	return gorm.Expr(`EXISTS (SELECT 1 FROM "Policy"
		WHERE "Policy"."OrganizationId" = "Organization"."Id" AND "Policy"."Type" = ? AND "Policy"."Enabled" = ?)`, policyType, true)
}

// unmet starts a query on the conditions in force that a User, whom the caller joins, does not meet.
func (s *Service) unmet(tx *gorm.DB) *gorm.DB {
	var ways []any
	for _, policyType := range conditionTypes {
		ways = append(ways, gorm.Expr(`"Policy"."Type" = ? AND ?`, policyType, s.breach(policyType)))
	}
	return inForce(tx).Joins(`JOIN "Organization" ON "Organization"."Id" = "Policy"."OrganizationId"`).
		Where("("+strings.Repeat("? OR ", len(ways)-1)+"?)", ways...)
}

// Violation is a member who does not meet a policy that binds their role.
type Violation struct {
	MembershipID     uuid.UUID
	OrganizationID   uuid.UUID
	OrganizationName string
	UserID           uuid.UUID
	Email            string
	Role             store.Role
	Permissions      int64
	// Revoked is true for nearly all: falling short revokes everyone but an organization's last owner.
	Revoked    bool
	PolicyType int
}

// PolicyName returns what people call the policy.
func (f *Violation) PolicyName() string { return kinds[f.PolicyType].name }

// Violations returns who falls short of which policy in all organizations, by address, in one query.
func (s *Service) Violations(tx *gorm.DB) ([]Violation, error) { return violations(s.unmet(tx)) }

// shortOf returns an organization's members who do not meet a condition, whether it is in force or not.
func (s *Service) shortOf(tx *gorm.DB, organization uuid.UUID, policyType int) ([]Violation, error) {
	short := tx.Model(&store.Organization{}).Where(`"Organization"."Id" = ? AND ?`, organization, s.breach(policyType))
	return scanViolations(short, strconv.Itoa(policyType))
}

// violations finishes a query from unmet, which may have been narrowed by Membership.
func violations(unmet *gorm.DB) ([]Violation, error) { return scanViolations(unmet, `"Policy"."Type"`) }

func scanViolations(organizations *gorm.DB, typeSQL string) ([]Violation, error) {
	var found []Violation
	err := organizations.
		Joins(`JOIN "Membership" ON "Membership"."OrganizationId" = "Organization"."Id"`).
		Joins(`JOIN "User" ON "User"."Id" = "Membership"."UserId"`).
		Select(`"Membership"."Id" AS "MembershipId", "Membership"."OrganizationId", "Organization"."Name" AS "OrganizationName",
			"Membership"."UserId", "User"."Email", "Membership"."Role", "Membership"."Permissions",
			"Membership"."Revoked", ` + typeSQL + ` AS "PolicyType"`).
		Order(`"User"."Email", "Membership"."Id", "PolicyType" DESC`).Scan(&found).Error
	return slices.DeleteFunc(found, func(f Violation) bool { return !access.PolicyBinds(f.PolicyType, f.Role) }), err
}

// activeViolations is violations without those who are revoked already.
func activeViolations(unmet *gorm.DB) ([]Violation, error) {
	return violations(unmet.Where(`"Membership"."Revoked" = ?`, false))
}

// lockOrganizationsOf keeps user's organizations from switching a policy on until tx ends.
func lockOrganizationsOf(tx *gorm.DB, user *store.User) (organizations []uuid.UUID, err error) {
	err = access.OwnMemberships(tx, user).Where(`"Revoked" = ?`, false).Order(`"OrganizationId"`).Pluck("OrganizationId", &organizations).Error
	if err != nil {
		return nil, err
	}
	for _, organization := range organizations {
		if err := store.LockOrganization(tx, organization); err != nil {
			return nil, err
		}
	}
	return organizations, nil
}
