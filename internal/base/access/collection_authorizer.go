package access

import (
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// ErrOwnAccess refuses a change by which its author would gain rights.
var ErrOwnAccess = httpx.Invalid("You cannot raise your own access. Ask someone who manages the collection.").Coded("forbidden")

// overseers see every collection's name and grants, because their work is to hand them out or take them away.
const overseers = Administer | EditAnyCollection | DeleteAnyCollection | ManageUsers | ManageGroups

// Invitations starts a query on the open invitations to user's address.
func Invitations(tx *gorm.DB, user *store.User) *gorm.DB {
	return tx.Model(&store.Membership{}).Where(`"UserId" IS NULL AND "Email" = ? AND "Revoked" = ?`, user.Email, false)
}

// Joining starts a query on user's invitations and memberships that are not revoked. They allow only what
// joining takes: reading the organization's public key, and whether to enrol in account recovery.
func Joining(tx *gorm.DB, user *store.User) *gorm.DB {
	return tx.Model(&store.Membership{}).Where(`"Revoked" = ? AND ("UserId" = ? OR ("UserId" IS NULL AND "Email" = ?))`, false, user.ID, user.Email)
}

// ManagesUser reports whether user manages the members of an organization that another account has joined.
func ManagesUser(tx *gorm.DB, user *store.User, other uuid.UUID) (bool, error) {
	members, err := MembersOf(tx, user)
	if err != nil {
		return false, err
	}
	var joined []uuid.UUID
	err = OwnMemberships(tx, &store.User{ID: other}).Where(`"Revoked" = ?`, false).Pluck("OrganizationId", &joined).Error
	return slices.ContainsFunc(members, func(m *Member) bool { return m.Can(ManageUsers) && slices.Contains(joined, m.OrganizationID) }), err
}

// MayCreateCollections reports whether the member may add collections.
func (m *Member) MayCreateCollections() bool {
	return m.Can(CreateNewCollections) || !m.Organization.LimitCollectionCreation
}

// CollectionAuthorizer says what a member may do to the organization's collections themselves, as things stood when it was made.
// It does not say whether an id is the organization's: CheckIDs does.
type CollectionAuthorizer struct {
	*Member
	granted map[uuid.UUID]Rights
	// managed holds the collections that have a manager. It is read only for admins.
	managed map[uuid.UUID]bool
}

// NewCollectionAuthorizer reads the member's grants.
func NewCollectionAuthorizer(tx *gorm.DB, m *Member) (*CollectionAuthorizer, error) {
	granted, err := Granted(tx, &store.User{ID: *m.UserID})
	authorizer := &CollectionAuthorizer{m, granted, map[uuid.UUID]bool{}}
	if err != nil || !m.Can(Administer) {
		return authorizer, err
	}
	for _, grants := range []*gorm.DB{Rows[store.CollectionMember](tx, m), Rows[store.CollectionGroup](tx, m)} {
		var collections []uuid.UUID
		if err := grants.Where(`"Manage" = ?`, true).Distinct().Pluck("CollectionId", &collections).Error; err != nil {
			return nil, err
		}
		for _, id := range collections {
			authorizer.managed[id] = true
		}
	}
	return authorizer, nil
}

// Granted returns the member's own rights to a collection.
func (s *CollectionAuthorizer) Granted(collection uuid.UUID) Rights { return s.granted[collection] }

// Manages reports whether the member may rename a collection and change who has it. One that nobody manages
// falls to the admins, so that it cannot be lost.
func (s *CollectionAuthorizer) Manages(collection uuid.UUID) bool {
	return s.ManagesAll() || s.granted[collection].Has(Manage) || s.Can(Administer) && !s.managed[collection]
}

// Sees reports whether the member may know a collection's name.
func (s *CollectionAuthorizer) Sees(collection uuid.UUID) bool {
	return s.Can(overseers|AccessImportExport|AccessReports) || s.granted[collection].Has(Read)
}

// SeesGrants reports whether the member may know who has a collection.
func (s *CollectionAuthorizer) SeesGrants(collection uuid.UUID) bool {
	return s.Can(overseers) || s.Manages(collection)
}

// MayGrant reports whether the member may change who has a collection, among members (ManageUsers) or
// among groups (ManageGroups).
func (s *CollectionAuthorizer) MayGrant(collection uuid.UUID, among Permission) bool {
	return s.Manages(collection) || s.Organization.AdminsManageAll && s.Can(among)
}

// MayDelete reports whether the member may delete a collection.
func (s *CollectionAuthorizer) MayDelete(collection uuid.UUID) bool {
	if s.Can(Administer) {
		return s.Manages(collection)
	}
	return s.Can(DeleteAnyCollection) || !s.Organization.LimitCollectionDeletion && s.granted[collection].Has(Manage)
}

// AddCreated makes the member the manager of a collection that they have just created.
func (s *CollectionAuthorizer) AddCreated(collection uuid.UUID) { s.granted[collection] = AllRights }

// CheckOwnRole refuses a new role by which the member would reach more collections than now. A custom role can
// do that for an admin, where the organization does not let admins reach all.
func (s *CollectionAuthorizer) CheckOwnRole(edited *store.Membership) error {
	if edited.ID != s.ID || !s.Can(Administer) || s.ManagesAll() {
		return nil
	}
	if edited.Role == store.RoleCustom && PermissionsOf(edited)&(EditAnyCollection|DeleteAnyCollection) != 0 {
		return ErrOwnAccess
	}
	return nil
}

// CheckNoGain ends a change to grants or groups. It compares the outcome and not the request, so no way of asking
// gives the member more of a collection that they did not manage.
func (s *CollectionAuthorizer) CheckNoGain(tx *gorm.DB) error {
	now, err := Granted(tx, &store.User{ID: *s.UserID})
	if err != nil {
		return err
	}
	var own []uuid.UUID
	if err := Rows[store.Collection](tx, s.Member).Pluck("Id", &own).Error; err != nil {
		return err
	}
	for _, collection := range own {
		if !s.granted[collection].Has(now[collection]) && !s.Manages(collection) {
			return ErrOwnAccess
		}
	}
	return nil
}
