package core

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// SetAsideAdvice belongs in every mail with which its reader can take an address from an unverified account.
const SetAsideAdvice = "\n\nAn account with this address exists, but it never verified the address. If it is yours, " +
	"log in to it and verify the address instead. If you go on, that account keeps its vault under another name."

// Holds reports whether an account keeps its address even against someone who reads the address's mail.
// The operator disabled an account to keep its owner out, so a disabled one does. The account may be nil.
func Holds(user *store.User) bool { return user != nil && (user.EmailVerified || user.Disabled) }

// SetAsideAdviceFor returns SetAsideAdvice if an account that does not hold the address has it, and else "".
func SetAsideAdviceFor(tx *gorm.DB, email string) (string, error) {
	existing, err := store.Optional[store.User](tx.Where(`"Email" = ?`, email))
	if existing == nil || Holds(existing) {
		return "", err
	}
	return SetAsideAdvice, nil
}
