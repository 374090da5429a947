package organization

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// RemoveUser removes an account that is about to be deleted from its organizations. An organization with no other
// member is deleted. It fails for the last owner of any other. The transaction must have locked the account's row.
func RemoveUser(tx *gorm.DB, user *store.User) error {
	return eachMembership(tx, user, func(own *store.Membership) error {
		var others int64
		if err := membershipsOf(tx, own.OrganizationID).Where(`"UserId" <> ?`, user.ID).Count(&others).Error; err != nil {
			return err
		}
		if others == 0 {
			return deleteOrganization(tx, audit.Actor{}, own.OrganizationID)
		}
		return removeOwnMembership(tx, own, audit.MemberDeleted)
	})
}

// LeaveUnowned removes an account that is being taken over from the organizations that it does not own. They trusted
// the member, not the member's emergency contact. The transaction must have locked the account's row.
func LeaveUnowned(tx *gorm.DB, user *store.User) error {
	return eachMembership(tx, user, func(own *store.Membership) error {
		if own.Role == store.RoleOwner {
			return nil
		}
		return removeOwnMembership(tx, own, audit.MemberRemoved)
	})
}

// eachMembership reads each of user's memberships under its organization's lock.
func eachMembership(tx *gorm.DB, user *store.User, visit func(own *store.Membership) error) error {
	var organizations []uuid.UUID
	own := access.OwnMemberships(tx, user).Order(`"OrganizationId"`)
	if err := own.Pluck("OrganizationId", &organizations).Error; err != nil {
		return err
	}
	if err := store.Lock(tx, nil, organizations); err != nil {
		return err
	}
	for _, id := range organizations {
		own, err := store.Optional[store.Membership](access.OwnMemberships(tx, user).Where(`"OrganizationId" = ?`, id))
		if err == nil && own != nil {
			err = visit(own)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func removeOwnMembership(tx *gorm.DB, own *store.Membership, kind audit.Type) error {
	if err := removeMemberships(tx, audit.Actor{}, kind, own.OrganizationID, []store.Membership{*own}); err != nil {
		return err
	}
	return store.TouchOrganization(tx, own.OrganizationID)
}

// UpdateEmail gives user's memberships the account's new address.
func UpdateEmail(tx *gorm.DB, user *store.User, email string) error {
	return access.OwnMemberships(tx, user).Update("Email", email).Error
}
