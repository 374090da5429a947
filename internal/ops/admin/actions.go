package admin

import (
	"context"
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/organization"
)

const byOperator = "By the server's operator"

var (
	errNoAccount  = httpx.NotFound("Account")
	errOwnAccount = httpx.Invalid("You cannot do this to your own account, since it would lock you out of the console. " +
		"Ask another admin, or use the server's shell.").Coded("self")
	errNotLinked = httpx.Invalid("That account is not linked to single sign-on.")
	errLastAdmin = httpx.Invalid("This is the last admin who can enter the console. Add another admin first, or add --force.")
)

// Action is something that the operator does to one account.
type Action struct {
	kind  audit.Type
	apply func(o *Operator, tx *gorm.DB, user *store.User) error
	// activity goes into the account's history, and is mailed to its owner if it has a subject.
	activity core.Activity
	// logsOut ends the account's sessions and sockets.
	logsOut bool
	// endsAdmin is for actions after which the account is no admin.
	endsAdmin bool
}

// The actions.
var (
	Disable = Action{
		kind: audit.AccountDisabled, apply: set("Disabled", true), logsOut: true, endsAdmin: true,
		activity: core.Activity{
			Kind: "account-disabled", Subject: "Your account was disabled",
			Text: "The server's operator has disabled your account. Its vault is kept.",
		},
	}
	Enable = Action{
		kind: audit.AccountEnabled, apply: set("Disabled", false),
		activity: core.Activity{
			Kind: "account-enabled", Subject: "Your account works again",
			Text: "The server's operator has enabled your account.",
		},
	}
	SignOut = Action{
		kind: audit.AccountSignedOut, logsOut: true,
		activity: core.Activity{Kind: "logged-out-everywhere", Detail: byOperator},
	}
	// ResetSecondFactors is for someone who has lost every factor and the recovery code.
	ResetSecondFactors = Action{
		kind: audit.AccountFactorsReset, apply: (*Operator).removeSecondFactors, logsOut: true,
		activity: core.Activity{
			Kind: "method-removed", Detail: "All, by the server's operator", Subject: "Your second factors were removed",
			Text: "Your security keys, passkeys and other second factors were removed. Set them up again.",
		},
	}
	// UnlinkSSO is for a user whose subject identifier at the provider has changed.
	UnlinkSSO = Action{
		kind: audit.AccountUnlinked, apply: (*Operator).unlinkSSO,
		activity: core.Activity{
			Kind: "sso-unlinked", Detail: byOperator, Subject: "Single sign-on was unlinked",
			Text: "Your account is no longer linked to single sign-on.",
		},
	}
	// Unlock resets the account's rate limit.
	Unlock = Action{kind: audit.AccountUnlocked, apply: (*Operator).resetRateLimit}
	Delete = Action{
		kind: audit.AccountDeleted, apply: (*Operator).deleteAccount, logsOut: true, endsAdmin: true,
		activity: core.Activity{
			Kind: "account-deleted", Subject: "Your account was deleted",
			Text: "The server's operator has deleted your account and everything in its vault.",
		},
	}
	GrantAdmin = Action{
		kind: audit.AdminGranted, apply: set("Admin", true),
		activity: core.Activity{
			Kind: "admin-granted", Subject: "You are now an admin",
			Text: "Your security keys and passkeys now open the server's admin console.",
		},
	}
	RevokeAdmin = Action{
		kind: audit.AdminRevoked, apply: (*Operator).revokeAdmin, endsAdmin: true,
		activity: core.Activity{
			Kind: "admin-revoked", Subject: "You are no longer an admin",
			Text: "Your account no longer opens the server's admin console.",
		},
	}
)

// Do applies an action to an account in one transaction.
func (o *Operator) Do(ctx context.Context, action Action, id uuid.UUID) error {
	err := o.write(ctx, func(tx *gorm.DB) error {
		// This locks the account's row as WriteAs does, but does not compare the security stamp.
		if err := store.LockUsers(tx, id); err != nil {
			return fmt.Errorf("lock the account: %w", err)
		}
		user, err := store.One[store.User](tx.Where(`"Id" = ?`, id), errNoAccount)
		if err != nil {
			return err
		}
		if err := o.checkLockout(tx, action, user); err != nil {
			return err
		}
		if err := o.apply(tx, action, user); err != nil || action.kind != audit.AccountFactorsReset {
			return err
		}
		return o.policies.Enforce(tx, user)
	})
	if err != nil {
		return err
	}
	if action.logsOut {
		o.Bus.Publish(bus.Notification{Kind: bus.LoggedOut, UserID: id, Date: o.DB.Now()})
	}
	return nil
}

func (o *Operator) apply(tx *gorm.DB, action Action, user *store.User) error {
	if action.activity.Kind != "" {
		if err := o.Record(tx, user, action.activity); err != nil {
			return err
		}
	}
	if action.logsOut {
		if err := auth.LogOutEverywhere(tx, user); err != nil {
			return err
		}
	}
	if action.apply != nil {
		if err := action.apply(o, tx, user); err != nil {
			return err
		}
	}
	return o.actor.RecordForOperator(tx, action.kind, &user.ID, user.Email)
}

// checkLockout makes sure that someone can still open the console. An admin who acts in the console must remain an
// admin with a key. The shell may always reset second factors, because that is how it rescues the last admin.
func (o *Operator) checkLockout(tx *gorm.DB, action Action, user *store.User) error {
	if admin := o.actor.User; admin != nil {
		if admin.ID == user.ID && (action.endsAdmin || action.kind == audit.AccountFactorsReset) {
			return errOwnAccount
		}
		return nil
	}
	if !action.endsAdmin || !user.Admin || user.Disabled || o.force {
		return nil
	}
	var ready []uuid.UUID
	err := admins(tx).Where(`"Id" IN (?)`, keyOwners(tx).Where(`"Compromised" = ?`, false)).Pluck("Id", &ready).Error
	if err == nil && len(ready) == 1 && ready[0] == user.ID {
		return errLastAdmin
	}
	return err
}

func set(column string, value bool) func(*Operator, *gorm.DB, *store.User) error {
	return func(_ *Operator, tx *gorm.DB, user *store.User) error {
		return store.UpdateUser(tx, user, store.Columns{column: value})
	}
}

// removeSecondFactors leaves the master password as the account's only protection.
func (o *Operator) removeSecondFactors(tx *gorm.DB, user *store.User) error {
	for _, rows := range []func(*gorm.DB, *store.User) *gorm.DB{access.Fido2Keys, access.SecondFactors} {
		if err := store.Delete(rows(tx, user)).Error; err != nil {
			return err
		}
	}
	if err := o.actor.RecordAccount(tx, user, audit.UserDisabledTwoStep); err != nil {
		return err
	}
	if err := o.Auth.DiscardRecoveryCode(tx, user); err != nil {
		return err
	}
	return store.UpdateUser(tx, user, store.Columns{"VerifyDevices": false, "RevisionDate": o.DB.Now()})
}

func (o *Operator) unlinkSSO(tx *gorm.DB, user *store.User) error {
	if err := store.Affected(store.Delete(access.SSOLinks(tx, user)), errNotLinked); err != nil {
		return err
	}
	if err := o.Auth.EndCredentials(tx, user, auth.SSOCredential); err != nil {
		return err
	}
	return o.actor.RecordMemberships(tx, user, audit.MemberUnlinkedSSO)
}

func (o *Operator) resetRateLimit(tx *gorm.DB, user *store.User) error {
	if err := o.Auth.AllowMoreAttempts(tx, user.Email); err != nil || !user.Admin {
		return err
	}
	return o.Auth.AllowMoreAttempts(tx, consoleAccount)
}

func (*Operator) deleteAccount(tx *gorm.DB, user *store.User) error {
	if err := organization.RemoveUser(tx, user); err != nil {
		return err
	}
	return store.DeleteUser(tx, user)
}

// revokeAdmin ends the console's sessions, so that a later grant does not bring them back.
func (*Operator) revokeAdmin(tx *gorm.DB, user *store.User) error {
	if err := auth.Revoke(tx, user, consoleSession); err != nil {
		return err
	}
	return store.UpdateUser(tx, user, store.Columns{"Admin": false})
}
