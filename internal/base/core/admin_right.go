package core

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// EndAdminRight removes an account's access to the admin console after actor has set its master password, because
// actor could now add a key to the account. The operator trusted the account's owner, and not actor.
func (c *Core) EndAdminRight(tx *gorm.DB, actor audit.Actor, user *store.User) error {
	ended := tx.Model(&store.User{}).Where(`"Id" = ? AND "Admin" = ?`, user.ID, true).Update("Admin", false)
	if ended.Error != nil || ended.RowsAffected == 0 {
		return ended.Error
	}
	if err := c.Record(tx, user, Activity{Kind: "admin-revoked"}); err != nil {
		return err
	}
	return actor.RecordForOperator(tx, audit.AdminRevoked, &user.ID, user.Email)
}
