// Package access decides who may touch which rows.
//
// Features start every query on users' data here, so an id from a path, query or body can only ever match
// what its sender may access, and another user's id looks like one that does not exist.
package access

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// Ciphers starts a query on user's personal items. Shared ones are found through an ItemAuthorizer or a Listing.
func Ciphers(tx *gorm.DB, user *store.User) *gorm.DB { return owned[store.Cipher](tx, user) }

// Attachments starts a query on the attachments of those items.
func Attachments(tx *gorm.DB, user *store.User) *gorm.DB { return owned[store.Attachment](tx, user) }

// Sends starts a query on the Sends that user made.
func Sends(tx *gorm.DB, user *store.User) *gorm.DB { return owned[store.Send](tx, user) }

// Folders starts a query on user's folders.
func Folders(tx *gorm.DB, user *store.User) *gorm.DB { return owned[store.Folder](tx, user) }

// DomainRules starts a query on user's equivalent domains.
func DomainRules(tx *gorm.DB, user *store.User) *gorm.DB { return owned[store.DomainRules](tx, user) }

// Devices starts a query on user's devices.
func Devices(tx *gorm.DB, user *store.User) *gorm.DB { return owned[store.Device](tx, user) }

// Sessions starts a query on user's logins.
func Sessions(tx *gorm.DB, user *store.User) *gorm.DB { return owned[store.Session](tx, user) }

// Tokens starts a query on the tokens that were issued to user.
func Tokens(tx *gorm.DB, user *store.User) *gorm.DB { return owned[store.Token](tx, user) }

// Fido2Keys starts a query on user's security keys.
func Fido2Keys(tx *gorm.DB, user *store.User) *gorm.DB { return owned[store.Fido2Key](tx, user) }

// Fido2Challenges starts a query on user's open challenges.
func Fido2Challenges(tx *gorm.DB, user *store.User) *gorm.DB {
	return owned[store.Fido2Challenge](tx, user)
}

// SecondFactors starts a query on user's providers other than WebAuthn.
func SecondFactors(tx *gorm.DB, user *store.User) *gorm.DB {
	return owned[store.SecondFactor](tx, user)
}

// SSOLinks starts a query on the identities at a provider that log in to user's account.
func SSOLinks(tx *gorm.DB, user *store.User) *gorm.DB { return owned[store.SsoLink](tx, user) }

// Activity starts a query on user's security history.
func Activity(tx *gorm.DB, user *store.User) *gorm.DB { return owned[store.Activity](tx, user) }

func owned[Row any](tx *gorm.DB, user *store.User) *gorm.DB {
	return tx.Model(new(Row)).Where(`"UserId" = ?`, user.ID)
}
