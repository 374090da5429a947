package store

import (
	"context"
	"database/sql"
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"
	gormsqlite "github.com/libtnb/sqlite"
	"gorm.io/gorm"
	driver "modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

// SQLiteFile is the name of the embedded database in the data folder.
const SQLiteFile = "fidovault.db"

type sqlite struct{ dir string }

func (sqlite) name() string { return "sqlite" }

func (s sqlite) connect(ctx context.Context, mode openMode) (pools, error) {
	if mode == readOnly {
		return s.connectReadOnly(ctx)
	}
	path, err := s.createFile()
	if err != nil {
		return pools{}, err
	}
	// Switching to WAL ignores the busy timeout, so processes that start together must do it one at a time.
	unlock, err := s.lockSchema(ctx, nil)
	if err != nil {
		return pools{}, err
	}
	defer unlock()

	// With synchronous=FULL a commit is on disk before it is acknowledged.
	write, err := openSQLite(ctx, path, "immediate",
		"journal_mode(WAL)", "synchronous(FULL)", "foreign_keys(1)", "secure_delete(1)")
	if err != nil {
		return pools{}, err
	}
	write.SetMaxOpenConns(1)
	read, err := openSQLite(ctx, path, "deferred", "query_only(1)")
	if err != nil {
		return pools{}, errors.Join(err, write.Close())
	}
	return pools{read: sizePool(read), write: write}, nil
}

// connectReadOnly fails with fs.ErrNotExist if the file is missing.
func (s sqlite) connectReadOnly(ctx context.Context) (pools, error) {
	path, err := filepath.Abs(filepath.Join(s.dir, SQLiteFile))
	if err != nil {
		return pools{}, err
	}
	if _, err := os.Stat(path); err != nil {
		return pools{}, err
	}
	pool, err := openSQLite(ctx, path, "deferred", "query_only(1)")
	return pools{read: pool, write: pool}, err
}

// createFile makes the file itself, because SQLite would make it readable by everyone.
func (s sqlite) createFile() (string, error) {
	path, err := filepath.Abs(filepath.Join(s.dir, SQLiteFile))
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(path); err == nil {
		return path, nil // closing any descriptor of an open database would drop this process's locks on it
	}
	if err := os.MkdirAll(s.dir, 0o700); err != nil {
		return "", err
	}
	file, err := os.OpenFile(filepath.Clean(path), os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return "", err
	}
	return path, file.Close()
}

func openSQLite(ctx context.Context, path, txLock string, pragmas ...string) (*sql.DB, error) {
	query := url.Values{
		"_pragma":      append([]string{"busy_timeout(10000)"}, pragmas...),
		"_txlock":      {txLock},
		"_time_format": {"sqlite"},
	}
	escaped := (&url.URL{Path: filepath.ToSlash(path)}).EscapedPath()
	connector, err := driver.NewConnector("file:" + escaped + "?" + query.Encode())
	if err != nil {
		return nil, err
	}
	return ping(ctx, sql.OpenDB(reusingConnector{connector}))
}

func (sqlite) dialector(pool *sql.DB) gorm.Dialector { return gormsqlite.Dialector{Conn: pool} }

func (s sqlite) lockSchema(ctx context.Context, _ *sql.DB) (func(), error) {
	lock := flock.New(filepath.Join(s.dir, SQLiteFile+".lock"))
	if _, err := lock.TryLockContext(ctx, 20*time.Millisecond); err != nil {
		return nil, err
	}
	return func() { _ = lock.Unlock() }, nil
}

func (sqlite) classify(err error) error {
	if failure, ok := errors.AsType[*driver.Error](err); ok {
		switch failure.Code() {
		case codes.SQLITE_CONSTRAINT_UNIQUE, codes.SQLITE_CONSTRAINT_PRIMARYKEY:
			return ErrDuplicate
		case codes.SQLITE_CONSTRAINT_FOREIGNKEY:
			return ErrForeignKey
		case codes.SQLITE_FULL:
			return ErrFull
		}
	}
	return nil
}

// mayRollBack reports whether a failure can end the whole transaction, and not just one statement.
func mayRollBack(err error) bool {
	failure, ok := errors.AsType[*driver.Error](err)
	return ok && slices.Contains([]int{codes.SQLITE_FULL, codes.SQLITE_IOERR, codes.SQLITE_NOMEM}, failure.Code()&0xff)
}

func (sqlite) snapshotOptions() *sql.TxOptions { return &sql.TxOptions{ReadOnly: true} }

// A batch this small is a statement short enough to stay prepared.
func (sqlite) maxParameters() int { return 500 }
