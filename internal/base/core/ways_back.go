package core

import (
	"database/sql"
	"fmt"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

// emergencyAccepted is the protocol's status of an emergency contact who waits for confirmation.
const emergencyAccepted = 1

// CloseWaysBack follows a master password that someone else has set. It ends what the holder of the old password could
// have prepared in order to return: the API key, the recovery code and emergency contacts. The contacts stay
// listed, so that the owner can confirm them again.
func (c *Core) CloseWaysBack(tx *gorm.DB, user *store.User) error {
	if err := store.UpdateUser(tx, user, store.Columns{"SealedApiKey": "", "SealedHint": ""}); err != nil {
		return fmt.Errorf("remove the API key: %w", err)
	}
	if err := c.Auth.DiscardRecoveryCode(tx, user); err != nil {
		return fmt.Errorf("discard the recovery code: %w", err)
	}
	unconfirmed := store.Columns{"Status": emergencyAccepted, "UserKey": "", "RequestDate": sql.NullTime{}}
	contacts := access.EmergencyContacts(tx, user).Where(`"Status" > ?`, emergencyAccepted)
	if err := contacts.Updates(unconfirmed).Error; err != nil {
		return fmt.Errorf("suspend the emergency contacts: %w", err)
	}
	return nil
}
