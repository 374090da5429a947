package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path/filepath"
	"time"

	"github.com/pressly/goose/v3"
	"gorm.io/gorm"
	driver "modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

// OpenAsIs is Open without migrating, for work that must leave the schema alone.
// The tables may be missing, or differ from Models.
func OpenAsIs(ctx context.Context, opts Options) (*DB, error) {
	chosen, err := chooseDialect(opts)
	if err != nil {
		return nil, err
	}
	if server, ok := chosen.(sqlServer); ok {
		server.asIs = true
		chosen = server
	}
	db := &DB{dialect: chosen, clock: time.Now, snapshots: make(chan struct{}, 1)}
	if db.pools, err = chosen.connect(ctx); err != nil {
		return nil, fmt.Errorf("open the %s database: %w", chosen.name(), err)
	}
	if db.reader, err = db.openGorm(db.pools.read); err == nil {
		db.writer, err = db.openGorm(db.pools.write)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// SchemaVersion returns the number of the last migration that has run.
func SchemaVersion(tx *gorm.DB) (version int64, err error) {
	err = tx.Table(VersionTable).Select("MAX(version_id)").Scan(&version).Error
	return version, err
}

// LatestVersion returns the number of the last migration in history, which has a folder per dialect.
func LatestVersion(history fs.FS) (int64, error) {
	names, err := fs.Glob(history, "sqlite/*.sql")
	if err != nil || len(names) == 0 {
		return 0, errors.Join(errors.New("found no migrations"), err)
	}
	return goose.NumericComponent(names[len(names)-1])
}

// MigrateTo runs history up to a version. It takes no lock, so it is for a database that nobody else knows.
func (db *DB) MigrateTo(ctx context.Context, history fs.FS, version int64) error {
	files, err := fs.Sub(history, db.Dialect())
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(gooseDialects[db.Dialect()], db.pools.write, files,
		goose.WithTableName(VersionTable), goose.WithDisableGlobalRegistry(true))
	if err == nil {
		_, err = provider.UpTo(ctx, version)
	}
	return err
}

// InUse reports whether anything is connected to a database that exists, as far as this login can see.
func InUse(ctx context.Context, opts Options) (bool, error) {
	if opts.URL == "" {
		return sqliteInUse(ctx, opts.DataDir)
	}
	db, err := OpenAsIs(ctx, opts)
	if err != nil {
		return false, err
	}
	defer db.Close()
	query := map[string]string{
		"postgres": `SELECT COUNT(*) FROM pg_stat_activity
			WHERE datname = current_database() AND usename = session_user AND pid <> pg_backend_pid()`,
		"sqlserver": `SELECT COUNT(*) FROM sys.dm_exec_sessions
			WHERE database_id = DB_ID() AND login_name = SUSER_SNAME() AND is_user_process = 1 AND session_id <> @@SPID`,
	}[db.Dialect()]

	// A server takes a moment to forget a connection that has just closed.
	for range 20 {
		var others int
		if err := db.pools.write.QueryRowContext(ctx, query).Scan(&others); err != nil || others == 0 {
			return false, err
		}
		time.Sleep(50 * time.Millisecond)
	}
	return true, nil
}

// sqliteInUse tries for an exclusive lock. In WAL mode, even an idle connection holds a shared one.
func sqliteInUse(ctx context.Context, dir string) (bool, error) {
	path, err := filepath.Abs(filepath.Join(dir, SQLiteFile))
	if err != nil {
		return false, err
	}
	pool, err := sql.Open("sqlite", "file:"+(&url.URL{Path: filepath.ToSlash(path)}).EscapedPath()+"?mode=rw")
	if err != nil {
		return false, err
	}
	defer pool.Close()
	_, err = pool.ExecContext(ctx, `PRAGMA busy_timeout = 0; PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT`)
	if failure, ok := errors.AsType[*driver.Error](err); ok && failure.Code()&0xff == codes.SQLITE_BUSY {
		return true, nil
	}
	return false, err
}
