package access

import (
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

var (
	// ErrNoOrganization is the answer to everyone who is not a confirmed member, whether the organization exists or not.
	ErrNoOrganization = httpx.NotFound("Organization")
	// ErrForbidden is the answer to a member who lacks a right. It is no 403, on which clients log out.
	ErrForbidden = httpx.Invalid("You do not have permission to do this in the organization.").Coded("forbidden")
)

// Permission is something that a role allows. The bits are stored, so their order is fixed.
type Permission int64

// The permissions that a custom role can hold, and then those that it cannot.
const (
	AccessEventLogs Permission = 1 << iota
	AccessImportExport
	AccessReports
	CreateNewCollections
	EditAnyCollection
	DeleteAnyCollection
	ManageGroups
	ManagePolicies
	ManageSSO
	ManageUsers
	ManageResetPassword
	ManageSCIM

	// Administer is held by admins and owners, and Own by owners alone.
	Administer Permission = 1 << 61
	Own        Permission = 1 << 62

	// Belong requires only an active membership.
	Belong Permission = 0
	// Customizable is all that a custom role can hold.
	Customizable = ManageSCIM<<1 - 1
)

// Member is a confirmed member who is not revoked. Only this package makes one, and every query on an
// organization's rows starts from one.
type Member struct {
	store.Membership
	Organization store.Organization
}

// OnlyActive narrows a query on memberships to those that give rights: confirmed, and not revoked.
func OnlyActive(memberships *gorm.DB) *gorm.DB {
	return memberships.Where(`"Membership"."Status" = ? AND "Membership"."Revoked" = ?`, store.MemberConfirmed, false)
}

// OwnMemberships starts a query on user's memberships, whatever their status.
func OwnMemberships(tx *gorm.DB, user *store.User) *gorm.DB { return owned[store.Membership](tx, user) }

// MemberOf returns user's membership of an organization, or ErrNoOrganization.
func MemberOf(tx *gorm.DB, user *store.User, organization uuid.UUID) (*Member, error) {
	members, err := loadMembers(tx, OwnMemberships(tx, user).Where(`"OrganizationId" = ?`, organization))
	if err != nil {
		return nil, err
	}
	if len(members) == 0 {
		return nil, ErrNoOrganization
	}
	return members[0], nil
}

// LockedMemberOf is MemberOf for a transaction that changes the organization. No right that it returns can be
// taken away before the commit.
func LockedMemberOf(tx *gorm.DB, user *store.User, organization uuid.UUID) (*Member, error) {
	if err := store.LockOrganization(tx, organization); err != nil {
		return nil, err
	}
	return MemberOf(tx, user, organization)
}

// MembersOf returns user's active memberships of all organizations, in at most two queries.
func MembersOf(tx *gorm.DB, user *store.User) ([]*Member, error) {
	return loadMembers(tx, OwnMemberships(tx, user))
}

func loadMembers(tx, query *gorm.DB) ([]*Member, error) {
	query = OnlyActive(query).Session(&gorm.Session{})
	var memberships []store.Membership
	if err := query.Order(`"CreationDate"`).Find(&memberships).Error; err != nil || len(memberships) == 0 {
		return nil, err
	}
	var organizations []store.Organization
	if err := tx.Where(`"Id" IN (?)`, query.Select(`"OrganizationId"`)).Find(&organizations).Error; err != nil {
		return nil, err
	}
	var members []*Member
	for _, membership := range memberships {
		i := slices.IndexFunc(organizations, func(o store.Organization) bool { return o.ID == membership.OrganizationID })
		if i >= 0 {
			members = append(members, &Member{membership, organizations[i]})
		}
	}
	return members, nil
}

// PermissionsOf returns what a membership's role allows once it is active.
func PermissionsOf(membership *store.Membership) Permission {
	switch membership.Role {
	case store.RoleOwner:
		return Customizable | Administer | Own
	case store.RoleAdmin:
		return Customizable | Administer
	case store.RoleCustom:
		return Permission(membership.Permissions) & Customizable
	default:
		return Belong
	}
}

// Can reports whether the member holds at least one of the permissions.
func (m *Member) Can(anyOf Permission) bool {
	return anyOf == Belong || PermissionsOf(&m.Membership)&anyOf != 0
}

// Require is Can as an error.
func (m *Member) Require(anyOf Permission) error {
	if !m.Can(anyOf) {
		return ErrForbidden
	}
	return nil
}

// Outranks reports whether the member holds all that another's role allows. Nobody may give, change or take away
// a role that holds more than their own.
func (m *Member) Outranks(other *store.Membership) bool {
	return PermissionsOf(other)&^PermissionsOf(&m.Membership) == 0
}

// Rows starts a query on one table's rows of the member's organization.
func Rows[Row any](tx *gorm.DB, m *Member) *gorm.DB {
	return tx.Model(new(Row)).Where(`"OrganizationId" = ?`, m.OrganizationID)
}

// CheckIDs returns the error missing unless each id names a row of the member's organization.
func CheckIDs[Row any](tx *gorm.DB, m *Member, ids []uuid.UUID, missing error) error {
	distinct := store.Distinct(ids)
	found, err := store.InBatches(distinct, func(ids []uuid.UUID) *gorm.DB {
		return Rows[Row](tx, m).Where(`"Id" IN ?`, ids).Pluck("Id", new([]uuid.UUID))
	})
	if err == nil && found != len(distinct) {
		return missing
	}
	return err
}
