package store

import (
	"context"
	"errors"

	"github.com/google/uuid"
	"gorm.io/gorm"
)

// ErrNoSession means that the session of a request ended before the request could write.
var ErrNoSession = errors.New("the session ended before its write")

type (
	sessionKey     struct{}
	afterCommitKey struct{}
)

// InSession returns a context whose writes fail with ErrNoSession once that session has ended.
func InSession(ctx context.Context, session uuid.UUID) context.Context {
	return context.WithValue(ctx, sessionKey{}, session)
}

// Detached returns a context for writes that must happen even if the client disconnects or its session ends.
func Detached(ctx context.Context) context.Context {
	return InSession(context.WithoutCancel(ctx), uuid.Nil)
}

// SessionOf returns the session for which a transaction runs, or the nil id.
func SessionOf(tx *gorm.DB) uuid.UUID {
	session, _ := tx.Statement.Context.Value(sessionKey{}).(uuid.UUID)
	return session
}

// lockSession holds the session's row, so a sign-out either comes first and fails the write, or waits for the commit.
func (db *DB) lockSession(tx *gorm.DB) error {
	session := SessionOf(tx)
	if session == uuid.Nil {
		return nil
	}
	if _, oneWriter := db.dialect.(sqlite); oneWriter { // nothing else can write, so a read is enough
		var found int
		return Affected(tx.Raw(`SELECT 1 FROM "Session" WHERE "Id" = ?`, session).Scan(&found), ErrNoSession)
	}
	return locksOf(tx).take(tx, rowLock{sessionRow, session})
}

// AfterCommit has effect called if the transaction commits, before its Write returns.
func AfterCommit(tx *gorm.DB, effect func()) {
	effects, ok := tx.Statement.Context.Value(afterCommitKey{}).(*[]func())
	if !ok {
		panic("store: AfterCommit needs a transaction from Write")
	}
	*effects = append(*effects, effect)
}
