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

// seeAllGrants are the permissions that show every collection's name and grants, because their holders manage grants.
const seeAllGrants = Administer | EditAnyCollection | DeleteAnyCollection | ManageUsers | ManageGroups

// Invitations starts a query on the open invitations to user's address.
func Invitations(tx *gorm.DB, user *store.User) *gorm.DB {
	return tx.Model(&store.Membership{}).Where(`"UserId" IS NULL AND "Email" = ? AND "Revoked" = ?`, user.Email, false)
}

// Joining starts a query on user's invitations and memberships that are not revoked. They allow only what
// joining takes: reading the organization's public key, and whether to enrol in account recovery.
func Joining(tx *gorm.DB, user *store.User) *gorm.DB {
	return tx.Model(&store.Membership{}).
		Where(`"Revoked" = ? AND ("UserId" = ? OR ("UserId" IS NULL AND "Email" = ?))`, false, user.ID, user.Email)
}

// ManagesUser reports whether user manages the members of an organization that another account has joined.
func ManagesUser(tx *gorm.DB, user *store.User, other uuid.UUID) (bool, error) {
	members, err := MembersOf(tx, user)
	if err != nil {
		return false, err
	}
	var joined []uuid.UUID
	err = OwnMemberships(tx, &store.User{ID: other}).Where(`"Revoked" = ?`, false).Pluck("OrganizationId", &joined).Error
	managesOther := func(m *Member) bool { return m.Can(ManageUsers) && slices.Contains(joined, m.OrganizationID) }
	return slices.ContainsFunc(members, managesOther), err
}

// MayCreateCollections reports whether the member may add collections.
func (m *Member) MayCreateCollections() bool {
	return m.Can(CreateNewCollections) || !m.Organization.LimitCollectionCreation
}

// CollectionAuthorizer decides what a member may do to the organization's collections. It uses the grants as they
// were when it was created. It does not check that an id belongs to the organization: CheckIDs does.
type CollectionAuthorizer struct {
	*Member
	granted map[uuid.UUID]Rights
	// managed holds the collections that have a manager. It is read only for admins.
	managed map[uuid.UUID]bool
}

// NewCollectionAuthorizer reads the member's grants.
func NewCollectionAuthorizer(tx *gorm.DB, m *Member) (*CollectionAuthorizer, error) {
	granted, err := Granted(tx, &store.User{ID: *m.UserID})
	authorizer := &CollectionAuthorizer{Member: m, granted: granted, managed: map[uuid.UUID]bool{}}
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
func (a *CollectionAuthorizer) Granted(collection uuid.UUID) Rights { return a.granted[collection] }

// Manages reports whether the member may rename a collection and change who has it. The admins manage a collection
// that has no manager, so that it cannot be lost.
func (a *CollectionAuthorizer) Manages(collection uuid.UUID) bool {
	return a.ManagesAll() || a.granted[collection].Has(Manage) || a.Can(Administer) && !a.managed[collection]
}

// Sees reports whether the member may know a collection's name.
func (a *CollectionAuthorizer) Sees(collection uuid.UUID) bool {
	return a.Can(seeAllGrants|AccessImportExport|AccessReports) || a.granted[collection].Has(Read)
}

// SeesGrants reports whether the member may know who has a collection.
func (a *CollectionAuthorizer) SeesGrants(collection uuid.UUID) bool {
	return a.Can(seeAllGrants) || a.Manages(collection)
}

// MayGrant reports whether the member may change who has a collection, among members (ManageUsers) or
// among groups (ManageGroups).
func (a *CollectionAuthorizer) MayGrant(collection uuid.UUID, among Permission) bool {
	return a.Manages(collection) || a.Organization.AdminsManageAll && a.Can(among)
}

// MayDelete reports whether the member may delete a collection.
func (a *CollectionAuthorizer) MayDelete(collection uuid.UUID) bool {
	if a.Can(Administer) {
		return a.Manages(collection)
	}
	return a.Can(DeleteAnyCollection) || !a.Organization.LimitCollectionDeletion && a.granted[collection].Has(Manage)
}

// AddCreated makes the member the manager of a collection that they have just created.
func (a *CollectionAuthorizer) AddCreated(collection uuid.UUID) { a.granted[collection] = AllRights }

// CheckOwnRole rejects a new role that would give the member access to more collections. A custom role can
// do that for an admin, if the organization does not let admins manage all collections.
func (a *CollectionAuthorizer) CheckOwnRole(edited *store.Membership) error {
	if edited.ID != a.ID || !a.Can(Administer) || a.ManagesAll() {
		return nil
	}
	if edited.Role == store.RoleCustom && PermissionsOf(edited)&(EditAnyCollection|DeleteAnyCollection) != 0 {
		return ErrOwnAccess
	}
	return nil
}

// CheckNoGain is the last step of a change to grants or groups. It checks the outcome and not the request, so no
// request can give the member more rights to a collection that they did not manage.
func (a *CollectionAuthorizer) CheckNoGain(tx *gorm.DB) error {
	now, err := Granted(tx, &store.User{ID: *a.UserID})
	if err != nil {
		return err
	}
	var own []uuid.UUID
	if err := Rows[store.Collection](tx, a.Member).Pluck("Id", &own).Error; err != nil {
		return err
	}
	for _, collection := range own {
		if !a.granted[collection].Has(now[collection]) && !a.Manages(collection) {
			return ErrOwnAccess
		}
	}
	return nil
}
