package access

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// LoginRequests starts a query on the requests to log in as user. A new security stamp ends them.
func LoginRequests(tx *gorm.DB, user *store.User) *gorm.DB {
	return owned[store.LoginRequest](tx, user).Where(`"SecurityStamp" = ?`, user.SecurityStamp)
}

// EmergencyContacts starts a query on the emergency access that user grants.
func EmergencyContacts(tx *gorm.DB, user *store.User) *gorm.DB {
	return owned[store.EmergencyAccess](tx, user)
}

// EmergencyAsContact starts a query on the emergency access that user has accepted from others.
func EmergencyAsContact(tx *gorm.DB, user *store.User) *gorm.DB {
	return tx.Model(&store.EmergencyAccess{}).Where(`"GranteeId" = ?`, user.ID)
}

// EmergencyInvitations starts a query on the open invitations to user's address.
func EmergencyInvitations(tx *gorm.DB, user *store.User) *gorm.DB {
	return tx.Model(&store.EmergencyAccess{}).Where(`"GranteeId" IS NULL AND "Email" = ? AND "UserId" <> ?`, user.Email, user.ID)
}

// EmergencyAsEitherParty starts a query on the emergency access in which user is either party, or is invited.
func EmergencyAsEitherParty(tx *gorm.DB, user *store.User) *gorm.DB {
	return tx.Model(&store.EmergencyAccess{}).Where(`("UserId" = ? OR "GranteeId" = ? OR ("GranteeId" IS NULL AND "Email" = ?))`,
		user.ID, user.ID, user.Email)
}
