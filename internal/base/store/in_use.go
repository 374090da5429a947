package store

import (
	"context"
	"database/sql"
	"errors"
	"net/url"
	"path/filepath"
	"time"

	driver "modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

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

// sqliteInUse tries to take an exclusive lock. In WAL mode, even an idle connection holds a shared one.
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
