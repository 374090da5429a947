package organization

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/audit"
	"github.com/fidovault/fidovault/internal/store"
)

// ReleaseUser takes an account that is about to be deleted out of its organizations. One in which nobody else is
// goes with it. It refuses the last owner of any other. The transaction must hold the account's row.
func ReleaseUser(tx *gorm.DB, user *store.User) error {
	var organizations []uuid.UUID
	if err := access.OwnMemberships(tx, user).Order(`"OrganizationId"`).Pluck("OrganizationId", &organizations).Error; err != nil {
		return err
	}
	for _, id := range organizations {
		if err := release(tx, user, id); err != nil {
			return err
		}
	}
	return nil
}

func release(tx *gorm.DB, user *store.User, id uuid.UUID) error {
	if err := store.LockOrganization(tx, id); err != nil {
		return err
	}
	own, err := store.Optional[store.Membership](access.OwnMemberships(tx, user).Where(`"OrganizationId" = ?`, id))
	if err != nil || own == nil {
		return err
	}
	var others int64
	if err := membershipsOf(tx, id).Where(`"UserId" <> ?`, user.ID).Count(&others).Error; err != nil {
		return err
	}
	if others == 0 {
		return dissolve(tx, audit.Actor{}, id)
	}
	if err := removeMemberships(tx, audit.Actor{}, audit.MemberDeleted, id, []store.Membership{*own}); err != nil {
		return err
	}
	return store.TouchOrganization(tx, id)
}

// FollowEmail gives user's memberships the account's new address.
func FollowEmail(tx *gorm.DB, user *store.User, email string) error {
	return access.OwnMemberships(tx, user).Update("Email", email).Error
}
