package store

import (
	"github.com/google/uuid"
	"gorm.io/gorm"
)

// TouchOrganization makes the clients of every member sync. It belongs at the end of a transaction, like Revise's date.
func TouchOrganization(tx *gorm.DB, id uuid.UUID) error {
	if err := LockOrganization(tx, id); err != nil {
		return err
	}
	now := tx.NowFunc()
	return tx.Exec(`UPDATE "Organization" SET "RevisionDate" = ? WHERE "Id" = ? AND "RevisionDate" < ?`, now, id, now).Error
}

// TouchMembers makes the clients of a query's memberships sync. It is for those who are about to lose the
// organization, and with it its revision date.
func TouchMembers(tx, memberships *gorm.DB) error {
	var users []uuid.UUID
	if err := memberships.Where(`"UserId" IS NOT NULL`).Pluck("UserId", &users).Error; err != nil {
		return err
	}
	return touchUsers(tx, users...)
}

func touchUsers(tx *gorm.DB, users ...uuid.UUID) error {
	if err := LockUsers(tx, users...); err != nil {
		return err
	}
	now := tx.NowFunc()
	_, err := InBatches(users, func(ids []uuid.UUID) *gorm.DB {
		return tx.Exec(`UPDATE "User" SET "RevisionDate" = ? WHERE "RevisionDate" < ? AND "Id" IN ?`, now, now, ids)
	})
	return err
}

// DeleteMembership removes a membership and the rows that refer to it, and makes the member's clients sync.
func DeleteMembership(tx *gorm.DB, membership *Membership) error {
	if user := membership.UserID; user != nil {
		if err := touchUsers(tx, *user); err != nil {
			return err
		}
		preferences := tx.Where(`"OrganizationId" = ? AND "UserId" = ?`, membership.OrganizationID, *user)
		if err := preferences.Delete(&ItemPreference{}).Error; err != nil {
			return err
		}
	}
	if err := deleteReferring(tx, "MembershipID", `"MembershipId" = ?`, membership.ID); err != nil {
		return err
	}
	return tx.Where(`"Id" = ?`, membership.ID).Delete(&Membership{}).Error
}

// DeleteOrganization removes an organization and every row that belongs to it.
func DeleteOrganization(tx *gorm.DB, id uuid.UUID) error {
	if err := TouchMembers(tx, tx.Model(&Membership{}).Where(`"OrganizationId" = ?`, id)); err != nil {
		return err
	}
	if err := deleteReferring(tx, "OrganizationID", `"OrganizationId" = ?`, id); err != nil {
		return err
	}
	return tx.Where(`"Id" = ?`, id).Delete(&Organization{}).Error
}
