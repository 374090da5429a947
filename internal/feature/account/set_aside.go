package account

import (
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/organization"
)

// FreeAddress takes an address from the unverified account that has it, if any, for a caller who has proved to read
// its mail. The server cannot tell a squatter from a person who never verified, so that account loses nothing else.
func FreeAddress(base *core.Core, tx *gorm.DB, email string) error {
	var holders []uuid.UUID
	if err := tx.Model(&store.User{}).Where(`"Email" = ?`, email).Pluck("Id", &holders).Error; err != nil || len(holders) == 0 {
		return err
	}
	// The row is locked before it is read, so that a verification either comes first or fails.
	if err := store.LockUsers(tx, holders...); err != nil {
		return fmt.Errorf("lock the account that has the address: %w", err)
	}
	holder, err := store.Optional[store.User](tx.Where(`"Email" = ? AND "Id" IN ?`, email, holders))
	// A database's collation may call two addresses equal.
	if holder == nil || holder.Email != email || core.Holds(holder) {
		return err
	}
	if err := setAside(base, tx, holder); err != nil {
		return fmt.Errorf("set the unverified account aside: %w", err)
	}
	return nil
}

func setAside(base *core.Core, tx *gorm.DB, user *store.User) error {
	name, err := freeName(tx, user.Email)
	if err != nil {
		return err
	}
	err = base.Record(tx, user, core.Activity{
		Kind: "email-changed", Detail: name, Subject: "An unverified account lost this address",
		Text: "Someone who reads this mailbox took its address from an account that never verified it. If that " +
			"account is not yours, there is nothing to do. If it is, its vault is kept. Log in to " +
			base.Config.OwnVaultInWords() + " with its master password and the name below, then change its email address.",
	})
	if err != nil {
		return err
	}
	if err := organization.UpdateEmail(tx, user, name); err != nil {
		return err
	}
	// The new security stamp also ends the links that were mailed for the account.
	if err := auth.LogOutEverywhere(tx, user); err != nil {
		return err
	}
	store.AfterCommit(tx, func() { base.NotifyAll([]uuid.UUID{user.ID}, bus.LoggedOut) })
	return store.UpdateUser(tx, user, store.Columns{"Email": name, "RevisionDate": base.DB.Now()})
}

func freeName(tx *gorm.DB, email string) (string, error) {
	for nth := 1; ; nth++ {
		name, err := wire.SetAside(email, nth)
		if err != nil {
			return "", err
		}
		if taken, err := store.Optional[store.User](tx.Select("Id").Where(`"Email" = ?`, name)); taken == nil {
			return name, err
		}
	}
}
