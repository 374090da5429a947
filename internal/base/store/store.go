// Package store opens and migrates the database, holds its models, and hides the differences between
// SQLite, PostgreSQL and SQL Server.
//
// Features write their own queries with gorm. To stay portable they quote names ("UserId") and use none of
// Save, OnConflict, Locking, nested transactions, or Limit on a write: gorm's SQL Server driver gets each wrong.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"
)

// Errors that mean the same on every dialect.
var (
	ErrNotFound   = gorm.ErrRecordNotFound
	ErrDuplicate  = errors.New("a row with that key exists")
	ErrBusy       = errors.New("no connection became free")
	ErrFull       = errors.New("the database's disk is full")
	ErrForeignKey = errors.New("a row refers to one that does not exist")

	errDeadlock = errors.New("the transaction lost a deadlock")
)

const (
	maxConnections = 20
	snapshotWait   = 10 * time.Second
	writeAttempts  = 4
)

// DB is an open, migrated database.
type DB struct {
	dialect    dialect
	pools      pools
	reader     *gorm.DB
	writer     *gorm.DB
	clock      func() time.Time
	snapshots  chan struct{}
	statements atomic.Int64
	commits    groupCommitter
}

// pools may be one pool twice. SQLite allows a single writer.
type pools struct{ read, write *sql.DB }

type dialect interface {
	name() string
	connect(ctx context.Context, mode openMode) (pools, error)
	dialector(pool *sql.DB) gorm.Dialector
	// lockSchema keeps other processes from migrating until unlock is called.
	lockSchema(ctx context.Context, pool *sql.DB) (unlock func(), err error)
	// classify maps a driver's error to one of this package, or to nil.
	classify(err error) error
	snapshotOptions() *sql.TxOptions
	maxParameters() int
}

// Close closes every connection.
func (db *DB) Close() error {
	return errors.Join(db.pools.read.Close(), db.pools.write.Close())
}

// Ping checks that the database answers.
func (db *DB) Ping(ctx context.Context) error { return db.pools.read.PingContext(ctx) }

// Pools names the pools of connections, for metrics.
func (db *DB) Pools() map[string]*sql.DB {
	if db.pools.write == db.pools.read {
		return map[string]*sql.DB{"main": db.pools.read}
	}
	return map[string]*sql.DB{"main": db.pools.read, "writer": db.pools.write}
}

// Dialect returns "sqlite", "postgres" or "sqlserver".
func (db *DB) Dialect() string { return db.dialect.name() }

// Now returns the time as every dialect stores it without loss: UTC, in microseconds.
func (db *DB) Now() time.Time { return db.clock().UTC().Truncate(time.Microsecond) }

// Statements returns how many statements have run since Open.
func (db *DB) Statements() int64 { return db.statements.Load() }

// Read starts a query outside any transaction.
func (db *DB) Read(ctx context.Context) *gorm.DB { return db.reader.WithContext(ctx) }

// Write runs work in a transaction and commits if it returns nil. Work may run again, as Lock explains,
// so its side effects belong in AfterCommit.
func (db *DB) Write(ctx context.Context, work func(tx *gorm.DB) error) error {
	return db.write(ctx, func(tx *gorm.DB) error {
		if err := db.lockSession(tx); err != nil {
			return err
		}
		return work(tx)
	})
}

func (db *DB) write(ctx context.Context, work func(tx *gorm.DB) error) error {
	for attempt := 1; ; attempt++ {
		effects, err := db.transactInOrder(ctx, work)
		if err == nil {
			for _, effect := range effects {
				effect()
			}
			return nil
		}
		kind := db.dialect.classify(err)
		if kind == nil {
			return err
		}
		if !errors.Is(kind, errDeadlock) || attempt == writeAttempts {
			return fmt.Errorf("%w: %w", kind, err)
		}
		time.Sleep(rand.N(time.Duration(attempt) * 20 * time.Millisecond)) //nolint:gosec // jitter, not a secret
	}
}

// transactInOrder starts work again whenever it asks for a lock too late, with the rows known so far locked first.
func (db *DB) transactInOrder(ctx context.Context, work func(tx *gorm.DB) error) (effects []func(), _ error) {
	ctx = context.WithValue(ctx, afterCommitKey{}, &effects)
	if _, oneWriter := db.dialect.(sqlite); oneWriter {
		err := db.commits.write(ctx, db.writer, work)
		return effects, err
	}
	var known []rowLock
	for range maxRestarts {
		taken := new(locks)
		err := runTransaction(db.writer.WithContext(context.WithValue(ctx, locksKey{}, taken)), func(tx *gorm.DB) error {
			if err := taken.take(tx, known...); err != nil {
				return err
			}
			if err := work(tx); len(taken.missed) == 0 {
				return err
			}
			return errOutOfOrder
		})
		if len(taken.missed) == 0 {
			return effects, err
		}
		known, effects = slices.Concat(taken.held, taken.missed), nil
	}
	return nil, ErrBusy
}

// runTransaction is gorm's Transaction, with errors that say whether the begin or the commit failed.
func runTransaction(pool *gorm.DB, work func(tx *gorm.DB) error, opts ...*sql.TxOptions) error {
	began, workSucceeded := false, false
	err := pool.Transaction(func(tx *gorm.DB) error {
		began = true
		err := work(tx)
		workSucceeded = err == nil
		return err
	}, opts...)
	switch {
	case !began:
		return failed(beginStep, err)
	case workSucceeded:
		return failed(commitStep, err)
	}
	return err
}

// Snapshot runs several reads against one state of the database. Snapshots can be long, so together they
// get only half of the connections. work must not wait for a client.
func (db *DB) Snapshot(ctx context.Context, work func(tx *gorm.DB) error) error {
	select {
	case db.snapshots <- struct{}{}:
		defer func() { <-db.snapshots }()
	case <-time.After(snapshotWait):
		return ErrBusy
	case <-ctx.Done():
		return ctx.Err()
	}
	return runTransaction(db.reader.WithContext(ctx), work, db.dialect.snapshotOptions())
}

func sizePool(pool *sql.DB) *sql.DB {
	pool.SetMaxOpenConns(maxConnections)
	pool.SetMaxIdleConns(maxConnections)
	pool.SetConnMaxIdleTime(5 * time.Minute)
	return pool
}

// ping returns the pool if the database answers, and closes it otherwise.
func ping(ctx context.Context, pool *sql.DB) (*sql.DB, error) {
	if err := pool.PingContext(ctx); err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	return pool, nil
}

// statementCounter replaces gorm's logger, which would print the values of failed statements.
type statementCounter struct {
	logger.Interface
	count *atomic.Int64
}

func (c statementCounter) LogMode(logger.LogLevel) logger.Interface { return c }

func (c statementCounter) Trace(context.Context, time.Time, func() (string, int64), error) {
	c.count.Add(1)
}
