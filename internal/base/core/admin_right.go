package core

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// EndAdminRight takes the console from an account whose master password actor has just set, and who could
// therefore add a key to it. The operator trusted the person, and not whomever that person named.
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
