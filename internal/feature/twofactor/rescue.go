package twofactor

import (
	"context"
	"fmt"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/bus"
	"github.com/fidovault/fidovault/internal/core"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
)

// Rescue is the operator's way in for a user who has lost every factor and the recovery code.
// It leaves the master password as the account's only guard.
func Rescue(ctx context.Context, base *core.Core, email string) error {
	user, err := base.DB.UserByEmail(ctx, wire.NormalEmail(email))
	if err != nil {
		return err
	}
	if user == nil {
		return fmt.Errorf("no account has the address %q", email)
	}
	event := core.Event{
		Kind: "method-removed", Detail: "All, by the server's operator", Subject: "Your second factors were removed",
		Text: "Your security keys, passkeys and other second factors were removed. Set them up again.",
	}
	err = base.DB.Revise(ctx, user, func(tx *gorm.DB) error {
		for _, rows := range []func(*gorm.DB, *store.User) *gorm.DB{access.Fido2Keys, access.SecondFactors} {
			if err := store.Delete(rows(tx, user)).Error; err != nil {
				return err
			}
		}
		if err := store.UpdateUser(tx, user, store.Columns{"SealedRecoveryCode": "", "VerifyDevices": false}); err != nil {
			return err
		}
		if err := base.Record(tx, user, event); err != nil {
			return err
		}
		return auth.LogOutEverywhere(tx, user)
	})
	if err == nil {
		base.Bus.Publish(bus.Event{Kind: bus.LoggedOut, UserID: user.ID, Date: base.DB.Now()})
		base.MailEvent(user, event)
	}
	return err
}
