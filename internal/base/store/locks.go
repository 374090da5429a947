package store

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"
)

// The kinds of row that a transaction locks, in the order in which it does. Rows of one kind go by their id.
// No two transactions that keep this order can wait for each other.
const (
	userRow = iota
	sessionRow
	organizationRow
)

// maxRestarts is generous, because each restart learns of at least one more row.
const maxRestarts = 20

var (
	lockStatements = [...]string{
		userRow:         `UPDATE "User" SET "RevisionDate" = "RevisionDate" WHERE "Id" = ?`,
		sessionRow:      `UPDATE "Session" SET "ProofDate" = "ProofDate" WHERE "Id" = ?`,
		organizationRow: `UPDATE "Organization" SET "RevisionDate" = "RevisionDate" WHERE "Id" = ?`,
	}

	errOutOfOrder = errors.New("the transaction must start again to lock its rows in order")
)

type rowLock struct {
	kind int
	id   uuid.UUID
}

func (l rowLock) compare(other rowLock) int {
	return cmp.Or(cmp.Compare(l.kind, other.kind), bytes.Compare(l.id[:], other.id[:]))
}

type locksKey struct{}

// locks are those of one attempt at a transaction.
type locks struct {
	held []rowLock // in order
	// missed were asked for too late. The next attempt takes them at its start, together with those that were held.
	missed []rowLock
}

// locksOf returns nil on SQLite, where nothing else can write.
func locksOf(tx *gorm.DB) *locks {
	found, _ := tx.Statement.Context.Value(locksKey{}).(*locks)
	return found
}

// Lock holds the rows of accounts and organizations until tx ends. If the transaction already holds a row that comes
// later in the order, Lock fails, and Write runs the work again with all these rows locked from the start.
// So name every row in one call, and not in a loop.
func Lock(tx *gorm.DB, users, organizations []uuid.UUID) error {
	var wanted []rowLock
	for _, id := range users {
		wanted = append(wanted, rowLock{userRow, id})
	}
	for _, id := range organizations {
		wanted = append(wanted, rowLock{organizationRow, id})
	}
	return locksOf(tx).take(tx, wanted...)
}

// LockUsers is Lock for accounts.
func LockUsers(tx *gorm.DB, ids ...uuid.UUID) error { return Lock(tx, ids, nil) }

// LockOrganization holds an organization's row until tx ends, so that changes to one organization run one at a
// time, and rights that are read afterwards stay true until the commit.
func LockOrganization(tx *gorm.DB, id uuid.UUID) error { return Lock(tx, nil, []uuid.UUID{id}) }

func (l *locks) take(tx *gorm.DB, wanted ...rowLock) error {
	if l == nil {
		return nil
	}
	for _, row := range slices.SortedFunc(slices.Values(wanted), rowLock.compare) {
		switch position, isHeld := slices.BinarySearchFunc(l.held, row, rowLock.compare); {
		case isHeld:
			continue
		case position < len(l.held):
			l.missed = append(l.missed, wanted...)
			return errOutOfOrder
		}
		locked := tx.Exec(lockStatements[row.kind], row.id)
		if locked.Error != nil {
			return locked.Error
		}
		if row.kind == sessionRow && locked.RowsAffected == 0 {
			return ErrNoSession
		}
		l.held = append(l.held, row)
	}
	return nil
}

// noteFirst records the lock that WriteAs took with its own statement. After a restart it is already among those held.
func (l *locks) noteFirst(user uuid.UUID) {
	if l != nil && len(l.held) == 0 {
		l.held = []rowLock{{userRow, user}}
	}
}
