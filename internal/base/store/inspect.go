package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	migrations "github.com/fidovault/fidovault/sql"
)

// Inspection is a database that was opened as it stands. Only Read, Setting, Dialect and Close may be used.
type Inspection struct {
	*DB
	// Version is that of the schema, and 0 in an empty database. Latest is the one that this release migrates to.
	Version, Latest int64
}

// Inspect opens a database without creating or migrating anything. A missing SQLite file gives fs.ErrNotExist.
func Inspect(ctx context.Context, opts Options) (*Inspection, error) {
	chosen, err := chooseDialect(opts)
	if err != nil {
		return nil, err
	}
	pool, err := connectToExisting(ctx, chosen, opts)
	if err != nil {
		return nil, err
	}
	found := &Inspection{DB: &DB{dialect: chosen, pools: pools{read: pool, write: pool}, clock: time.Now}}
	if err = found.readVersions(ctx); err == nil {
		found.reader, err = found.openGorm(pool)
	}
	if err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	return found, nil
}

// connectToExisting stands in for the dialects' connect, which creates what is missing.
func connectToExisting(ctx context.Context, chosen dialect, opts Options) (*sql.DB, error) {
	if server, ok := chosen.(sqlServer); ok {
		server.asIs = true
		connected, err := server.connect(ctx)
		if err != nil {
			return nil, err
		}
		return connected.write, connected.read.Close()
	}
	if opts.URL != "" {
		connected, err := chosen.connect(ctx)
		return connected.read, err
	}
	path, err := filepath.Abs(filepath.Join(opts.DataDir, SQLiteFile))
	if err == nil {
		_, err = os.Stat(path)
	}
	if err != nil {
		return nil, err
	}
	return openSQLite(ctx, path, "deferred", "query_only(1)")
}

func (i *Inspection) readVersions(ctx context.Context) (err error) {
	if i.Latest, err = LatestVersion(migrations.Migrations); err != nil {
		return err
	}
	countTables := `SELECT COUNT(*) FROM INFORMATION_SCHEMA.TABLES WHERE TABLE_NAME = '` + VersionTable + `'`
	if i.Dialect() == "sqlite" {
		countTables = `SELECT COUNT(*) FROM sqlite_master WHERE name = '` + VersionTable + `'`
	}
	var tables int
	if err := i.pools.read.QueryRowContext(ctx, countTables).Scan(&tables); err != nil || tables == 0 {
		return err
	}
	if err := i.pools.read.QueryRowContext(ctx, `SELECT COALESCE(MAX(version_id), 0) FROM `+VersionTable).Scan(&i.Version); err != nil {
		return fmt.Errorf("read the schema's version: %w", err)
	}
	return nil
}
