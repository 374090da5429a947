package organization

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// RemoveUser takes an account that is about to be deleted out of its organizations. One in which nobody else is
// goes with it. It refuses the last owner of any other. The transaction must hold the account's row.
func RemoveUser(tx *gorm.DB, user *store.User) error {
	return eachMembership(tx, user, func(own *store.Membership) error {
		var others int64
		if err := membershipsOf(tx, own.OrganizationID).Where(`"UserId" <> ?`, user.ID).Count(&others).Error; err != nil {
			return err
		}
		if others == 0 {
			return dissolve(tx, audit.Actor{}, own.OrganizationID)
		}
		return release(tx, own, audit.MemberDeleted)
	})
}

// LeaveUnowned takes an account that passes into other hands out of the organizations that it does not own.
// They trusted the person, and not whomever that person named. The transaction must hold the account's row.
func LeaveUnowned(tx *gorm.DB, user *store.User) error {
	return eachMembership(tx, user, func(own *store.Membership) error {
		if own.Role == store.RoleOwner {
			return nil
		}
		return release(tx, own, audit.MemberRemoved)
	})
}

// eachMembership reads each of user's memberships under its organization's lock.
func eachMembership(tx *gorm.DB, user *store.User, visit func(own *store.Membership) error) error {
	var organizations []uuid.UUID
	if err := access.OwnMemberships(tx, user).Order(`"OrganizationId"`).Pluck("OrganizationId", &organizations).Error; err != nil {
		return err
	}
	for _, id := range organizations {
		if err := store.LockOrganization(tx, id); err != nil {
			return err
		}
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

func release(tx *gorm.DB, own *store.Membership, kind audit.Type) error {
	if err := removeMemberships(tx, audit.Actor{}, kind, own.OrganizationID, []store.Membership{*own}); err != nil {
		return err
	}
	return store.TouchOrganization(tx, own.OrganizationID)
}

// UpdateEmail gives user's memberships the account's new address.
func UpdateEmail(tx *gorm.DB, user *store.User, email string) error {
	return access.OwnMemberships(tx, user).Update("Email", email).Error
}
