package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/base/store"
	migrations "github.com/fidovault/fidovault/sql"
)

// Reasons why a valid backup is not restored.
var (
	ErrNotEmpty = errors.New("this installation is not empty: restore into a new data folder or a new database")
	ErrInUse    = errors.New("something is connected to the database: stop every fidovault service first")
	ErrOtherKey = errors.New("FIDOVAULT_SERVER_KEY is set to another key than the one that encrypts the backup's secrets")
)

// scratchTables are the tables that even an unused server fills: its keys, a first invitation, open challenges,
// mailed invitations, and the log of failed logins to its console.
var scratchTables = []string{"OutgoingMail", "Setting", "Token", "Fido2Challenge", "SsoFlow", "Event"}

// Target is an installation to restore into.
type Target struct {
	Database store.Options
	// Key is the server key in the settings, or nil if the data folder holds it.
	Key   *seal.Key
	Files Files // nil if it stores none
	// IgnoreConnections says that whatever is connected to the database is not a fidovault server.
	IgnoreConnections bool
	Watch             Watcher
}

// Restore loads a backup in one transaction, which commits only after the whole backup has been verified.
func (t Target) Restore(ctx context.Context, from *Reader) (Progress, error) {
	return t.restore(ctx, from, migrations.Migrations)
}

func (t Target) restore(ctx context.Context, from *Reader, history fs.FS) (Progress, error) {
	if err := t.check(ctx); err != nil {
		return Progress{}, err
	}
	if t.Key != nil && *t.Key != from.Key {
		return Progress{}, from.checkForDamage(ctx, ErrOtherKey)
	}
	db, err := store.Open(ctx, t.Database)
	if err != nil {
		return Progress{}, err
	}
	defer db.Close()

	job := &restoration{Target: t, db: db, from: from, history: history}
	if err := db.Write(ctx, func(tx *gorm.DB) error { return job.run(ctx, tx) }); err != nil {
		for _, undo := range slices.Backward(job.undo) {
			err = errors.Join(err, undo(context.WithoutCancel(ctx)))
		}
		return Progress{}, err
	}
	return job.result, nil
}

// check runs before any migration, so that an older installation is rejected without being changed.
func (t Target) check(ctx context.Context) error {
	db, err := store.OpenAsIs(ctx, t.Database)
	if err != nil {
		return nil //nolint:nilerr // Open creates a missing database, or gives this error again
	}
	// Other errors come from tables that do not exist yet.
	occupied := errors.Is(checkEmpty(db, db.Read(ctx)), ErrNotEmpty)
	if err := db.Close(); err != nil {
		return err
	}
	if occupied {
		return ErrNotEmpty
	}
	if t.IgnoreConnections {
		return nil
	}
	// A running server would go on with its own keys, and seal new secrets under them.
	inUse, err := store.InUse(ctx, t.Database)
	if inUse {
		return ErrInUse
	}
	return err
}

func checkEmpty(db *store.DB, tx *gorm.DB) error {
	tables, err := db.Tables()
	for _, table := range tables {
		if slices.Contains(scratchTables, table.Name) {
			continue
		}
		rows, countErr := table.Count(tx)
		if rows > 0 {
			return ErrNotEmpty
		}
		err = errors.Join(err, countErr)
	}
	return err
}

// restoration is one attempt to restore.
type restoration struct {
	Target
	db      *store.DB
	from    *Reader
	history fs.FS
	started bool
	result  Progress
	// undo reverses the changes that the transaction does not cover.
	undo []func(context.Context) error
}

func (r *restoration) run(ctx context.Context, tx *gorm.DB) error {
	if r.started {
		return ErrInUse // Write tries again after a deadlock, and the backup cannot be rewound
	}
	r.started = true
	if err := checkEmpty(r.db, tx); err != nil {
		return err
	}
	tables, err := r.db.Tables()
	if err != nil {
		return err
	}
	latest, err := store.LatestVersion(r.history)
	if err != nil {
		return err
	}
	if r.from.Header.Schema < latest {
		err = r.upgrade(ctx, tx, tables, latest)
	} else {
		err = r.load(ctx, "restoring", r.db, tx, tables)
	}
	if err != nil || r.Key != nil {
		return err
	}
	undo, err := installKey(r.Database.DataDir, r.from.Key, r.db.Now())
	r.undo = append(r.undo, func(context.Context) error { return undo() })
	return err
}

// load replaces the rows of tables with the backup's, and stores its files.
func (r *restoration) load(ctx context.Context, stage string, db *store.DB, tx *gorm.DB, tables []store.Table) error {
	return replaceRows(db, tx, tables, func(loader *store.Loader) (err error) {
		r.result, err = r.from.read(ctx, stage, contents{
			row:  loader.Add,
			file: func(name string, size int64, content io.Reader) error { return r.putFile(ctx, name, size, content) },
		}, r.Watch)
		return err
	})
}

func (r *restoration) putFile(ctx context.Context, name string, size int64, content io.Reader) error {
	if r.Files == nil {
		return errors.New("the backup holds stored files, and this installation has no place for them")
	}
	r.undo = append(r.undo, func(ctx context.Context) error { return r.Files.Delete(ctx, name) })
	if err := r.Files.Put(ctx, name, size, content); err != nil {
		return fmt.Errorf("store the file %s: %w", name, err)
	}
	return nil
}

func replaceRows(db *store.DB, tx *gorm.DB, tables []store.Table, fill func(*store.Loader) error) error {
	for _, table := range slices.Backward(tables) {
		if err := table.Clear(tx); err != nil {
			return err
		}
	}
	loader := db.NewLoader(tx)
	if err := fill(loader); err != nil {
		return err
	}
	return loader.Flush()
}
