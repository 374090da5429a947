// Package admin is what the operator can see and do, in the console at /admin and from a shell.
// Both go through an Operator, which writes each action to the operator's log in the action's own transaction.
package admin

import (
	"context"
	"fmt"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/fido2"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
	"github.com/fidovault/fidovault/internal/feature/signup"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

// lockSetting is a row that operators' transactions hold, so that two admins cannot remove each other at once.
const lockSetting = "OperatorLock"

// Service answers the operator's questions.
type Service struct {
	*core.Core
	keys      *fido2.Service
	twoFactor *twofactor.Service
	policies  *orgpolicy.Service
	signups   *signup.Service
}

// New returns the service.
func New(
	base *core.Core, keys *fido2.Service, twoFactor *twofactor.Service, policies *orgpolicy.Service, signups *signup.Service,
) *Service {
	return &Service{Core: base, keys: keys, twoFactor: twoFactor, policies: policies, signups: signups}
}

// Operator is an admin in the console, or whoever has the server's shell.
type Operator struct {
	*Service
	actor audit.Actor
	// session is nil in the shell.
	session *auth.Token
	force   bool
}

// Shell returns the operator at the command line. With force, it may remove the last admin.
func (s *Service) Shell(force bool) *Operator { return &Operator{Service: s, force: force} }

// write runs the operators' transactions one at a time. An admin's right and session are checked again under the lock.
func (o *Operator) write(ctx context.Context, work func(tx *gorm.DB) error) error {
	if _, err := o.DB.InitSetting(ctx, lockSetting, "-"); err != nil {
		return fmt.Errorf("create the operators' lock: %w", err)
	}
	return o.DB.Write(ctx, func(tx *gorm.DB) error {
		if err := tx.Exec(`UPDATE "Setting" SET "Value" = "Value" WHERE "Name" = ?`, lockSetting).Error; err != nil {
			return fmt.Errorf("take the operators' lock: %w", err)
		}
		if err := o.holdSession(tx); err != nil {
			return err
		}
		return work(tx)
	})
}

// holdSession locks the console's session, so whatever ends it either comes first or waits for the commit.
func (o *Operator) holdSession(tx *gorm.DB) error {
	admin := o.actor.User
	if admin == nil {
		return nil
	}
	unchanged := admins(tx).Where(`"Id" = ? AND "SecurityStamp" = ?`, admin.ID, admin.SecurityStamp)
	if _, err := store.One[store.User](unchanged, httpx.ErrLoggedOut); err != nil {
		return err
	}
	return store.Affected(o.Auth.Hold(tx, *o.session), httpx.ErrLoggedOut)
}

// admins starts a query on the accounts that may enter the console.
func admins(tx *gorm.DB) *gorm.DB {
	return tx.Model(&store.User{}).Where(`"Admin" = ? AND "Disabled" = ?`, true, false)
}

// note writes an entry to the operator's log for an action that changes nothing else.
func (o *Operator) note(ctx context.Context, kind audit.Type) error {
	return o.write(ctx, func(tx *gorm.DB) error { return o.actor.RecordForOperator(tx, kind, nil, "") })
}
