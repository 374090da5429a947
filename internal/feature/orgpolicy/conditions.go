package orgpolicy

import (
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/audit"
	"github.com/fidovault/fidovault/internal/config"
	"github.com/fidovault/fidovault/internal/store"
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

// The ways to fall short, for a query that joins Policy and User.
const (
	// A passkey is asked for after the password only where the operator or the organization requires a key.
	lacksSecondStep = `NOT EXISTS (SELECT 1 FROM "SecondFactor" WHERE "SecondFactor"."UserId" = "User"."Id")
		AND NOT EXISTS (SELECT 1 FROM "Fido2Key" WHERE "Fido2Key"."UserId" = "User"."Id" AND ("Fido2Key"."Passkey" IN ? OR EXISTS (
			SELECT 1 FROM "Policy" AS "Keys" WHERE "Keys"."OrganizationId" = "Policy"."OrganizationId" AND "Keys"."Type" = ? AND "Keys"."Enabled" = ?)))`
	belongsElsewhere = `EXISTS (SELECT 1 FROM "Membership" AS "Other"
		WHERE "Other"."UserId" = "User"."Id" AND "Other"."OrganizationId" <> "Policy"."OrganizationId" AND "Other"."Revoked" = ?)`
	lacksWorkingKey = `NOT EXISTS (SELECT 1 FROM "Fido2Key" WHERE "Fido2Key"."UserId" = "User"."Id" AND "Fido2Key"."Compromised" = ?)`
)

// unmet starts a query on the conditions in force that a User, whom the caller joins, does not meet.
func (s *Service) unmet(tx *gorm.DB) *gorm.DB {
	passkeysCount := s.Config.Policy.Require != config.RequireNothing
	const when = `"Policy"."Type" = ? AND `
	return inForce(tx).Where(`(? OR ? OR ?)`,
		gorm.Expr(when+lacksSecondStep, access.PolicyTwoStep, []bool{false, passkeysCount}, access.PolicyFIDO2, true),
		gorm.Expr(when+belongsElsewhere, access.PolicySingleOrganization, false),
		gorm.Expr(when+lacksWorkingKey, access.PolicyFIDO2, false),
	)
}

// Shortfall is a member who does not meet a policy that binds their role.
type Shortfall struct {
	MembershipID     uuid.UUID
	OrganizationID   uuid.UUID
	OrganizationName string
	UserID           uuid.UUID
	Email            string
	Role             store.Role
	// Revoked is true for nearly all: falling short revokes everyone but an organization's last owner.
	Revoked    bool
	PolicyType int
}

// PolicyName returns what people call the policy.
func (f *Shortfall) PolicyName() string { return kinds[f.PolicyType].name }

// Shortfalls returns who falls short of which policy in all organizations, by address, in one query.
func (s *Service) Shortfalls(tx *gorm.DB) ([]Shortfall, error) { return shortfalls(s.unmet(tx)) }

// shortfalls finishes a query from unmet, which may have been narrowed by Membership.
func shortfalls(unmet *gorm.DB) ([]Shortfall, error) {
	var found []Shortfall
	err := unmet.
		Joins(`JOIN "Organization" ON "Organization"."Id" = "Policy"."OrganizationId"`).
		Joins(`JOIN "Membership" ON "Membership"."OrganizationId" = "Policy"."OrganizationId"`).
		Joins(`JOIN "User" ON "User"."Id" = "Membership"."UserId"`).
		Select(`"Membership"."Id" AS "MembershipId", "Policy"."OrganizationId", "Organization"."Name" AS "OrganizationName",
			"Membership"."UserId", "User"."Email", "Membership"."Role", "Membership"."Revoked", "Policy"."Type" AS "PolicyType"`).
		Order(`"User"."Email", "Organization"."Name", "Policy"."OrganizationId", "Policy"."Type" DESC`).Scan(&found).Error
	return slices.DeleteFunc(found, func(f Shortfall) bool { return !access.PolicyBinds(f.PolicyType, f.Role) }), err
}

// violations is shortfalls without those who are revoked already.
func violations(unmet *gorm.DB) ([]Shortfall, error) {
	return shortfalls(unmet.Where(`"Membership"."Revoked" = ?`, false))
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
