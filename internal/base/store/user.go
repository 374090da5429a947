package store

import (
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"
)

// ErrStaleUser means that the account's credentials changed, or it was deleted, after it was read.
var ErrStaleUser = errors.New("the account changed since it was read")

// Columns names the new values of an update.
type Columns = map[string]any

// UserByEmail returns the account with that normalised address, or nil.
func (db *DB) UserByEmail(ctx context.Context, email string) (*User, error) {
	return Optional[User](db.Read(ctx).Where(`"Email" = ?`, email))
}

// UserByID returns the account with that id, or nil.
func (db *DB) UserByID(ctx context.Context, id uuid.UUID) (*User, error) {
	return Optional[User](db.Read(ctx).Where(`"Id" = ?`, id))
}

// WriteAs is Write for work on one account. It holds the account's row, so such transactions run one at a
// time, and fails with ErrStaleUser if the security stamp has changed. A password or key that has just been
// replaced therefore cannot authorize a write.
func (db *DB) WriteAs(ctx context.Context, user *User, work func(tx *gorm.DB) error) error {
	return db.write(ctx, func(tx *gorm.DB) error {
		locked := tx.Exec(`UPDATE "User" SET "RevisionDate" = "RevisionDate" WHERE "Id" = ? AND "SecurityStamp" = ?`,
			user.ID, user.SecurityStamp)
		if err := Affected(locked, ErrStaleUser); err != nil {
			return err
		}
		locksOf(tx).noteFirst(user.ID)
		// The account is locked first, as it is by the transactions that end its sessions.
		if err := db.lockSession(tx); err != nil {
			return err
		}
		return work(tx)
	})
}

// Revise is WriteAs for changes that the account's other clients must sync.
func (db *DB) Revise(ctx context.Context, user *User, work func(tx *gorm.DB) error) error {
	return db.WriteAs(ctx, user, func(tx *gorm.DB) error {
		if err := work(tx); err != nil {
			return err
		}
		// The date is set last, because a client that synced during the work compares its own time with this one.
		now := db.Now()
		return tx.Exec(`UPDATE "User" SET "RevisionDate" = ? WHERE "Id" = ? AND "RevisionDate" < ?`, now, user.ID, now).Error
	})
}

// ReloadUser reads the account as it is inside a transaction.
func ReloadUser(tx *gorm.DB, user *User) (*User, error) {
	var current User
	return &current, tx.Where(`"Id" = ?`, user.ID).Take(&current).Error
}

// UpdateUser sets columns of an account.
func UpdateUser(tx *gorm.DB, user *User, columns Columns) error {
	if err := LockUsers(tx, user.ID); err != nil {
		return err
	}
	return tx.Model(&User{}).Where(`"Id" = ?`, user.ID).Updates(columns).Error
}

// DeleteUser removes an account and every row that belongs to it. The schema has no cascades, because
// SQL Server refuses two paths to one table.
func DeleteUser(tx *gorm.DB, user *User) error {
	// A row of emergency access is changed under the lock of the account that grants it.
	var grantors []uuid.UUID
	if err := tx.Model(&EmergencyAccess{}).Where(`"GranteeId" = ?`, user.ID).Pluck("UserId", &grantors).Error; err != nil {
		return err
	}
	if err := LockUsers(tx, append(grantors, user.ID)...); err != nil {
		return err
	}
	for _, reference := range []struct{ field, condition string }{
		{"MembershipID", `"MembershipId" IN (SELECT "Id" FROM "Membership" WHERE "UserId" = ?)`},
		{"GranteeID", `"GranteeId" = ?`},
		{"UserID", `"UserId" = ?`},
	} {
		if err := deleteReferring(tx, reference.field, reference.condition, user.ID); err != nil {
			return err
		}
	}
	return tx.Where(`"Id" = ?`, user.ID).Delete(&User{}).Error
}

// deleteReferring deletes the matching rows of every table whose model has that field, children first.
func deleteReferring(tx *gorm.DB, field, condition string, id uuid.UUID) error {
	for _, model := range slices.Backward(Models()) {
		if _, refers := reflect.TypeOf(model).Elem().FieldByName(field); !refers {
			continue
		}
		if err := tx.Where(condition, id).Delete(model).Error; err != nil {
			return err
		}
	}
	return nil
}
