package store

import (
	"github.com/google/uuid"
	"gorm.io/gorm"
)

// LockOrganization holds an organization's row until tx ends, so that changes to one organization run one at a
// time, and rights that are read afterwards stay true until the commit.
func LockOrganization(tx *gorm.DB, id uuid.UUID) error {
	return tx.Exec(`UPDATE "Organization" SET "RevisionDate" = "RevisionDate" WHERE "Id" = ?`, id).Error
}

// TouchOrganization makes the clients of every member sync. It belongs at the end of a transaction, like Revise's date.
func TouchOrganization(tx *gorm.DB, id uuid.UUID) error {
	now := tx.NowFunc()
	return tx.Exec(`UPDATE "Organization" SET "RevisionDate" = ? WHERE "Id" = ? AND "RevisionDate" < ?`, now, id, now).Error
}

// TouchMembers makes the clients of a query's memberships sync. It is for those who are about to lose the
// organization, and with it its revision date.
func TouchMembers(tx, memberships *gorm.DB) error {
	now := tx.NowFunc()
	return tx.Exec(`UPDATE "User" SET "RevisionDate" = ? WHERE "RevisionDate" < ? AND "Id" IN (?)`,
		now, now, memberships.Select(`"UserId"`)).Error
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
