package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"

	"github.com/pressly/goose/v3"

	migrations "github.com/fidovault/fidovault/sql"
)

// VersionTable records which migrations have run.
const VersionTable = "schema_version"

var gooseDialects = map[string]goose.Dialect{
	"sqlite":    goose.DialectSQLite3,
	"postgres":  goose.DialectPostgres,
	"sqlserver": goose.DialectMSSQL,
}

func (db *DB) migrate(ctx context.Context) error {
	files, err := fs.Sub(migrations.Migrations, db.Dialect())
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(gooseDialects[db.Dialect()], db.pools.write, files,
		goose.WithTableName(VersionTable), goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return err
	}
	unlock, err := db.dialect.lockSchema(ctx, db.pools.write)
	if err != nil {
		return err
	}
	defer unlock()

	current, latest, err := provider.GetVersions(ctx)
	if err != nil {
		return err
	}
	if current > latest {
		return fmt.Errorf("its schema is version %d and this release knows only %d: upgrade fidovault", current, latest)
	}
	_, err = provider.Up(ctx)
	return err
}

// holdLock takes a lock that lives as long as its transaction, so a process that dies cannot keep it.
func holdLock(ctx context.Context, pool *sql.DB, statement string) (func(), error) {
	tx, err := pool.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	if _, err := tx.ExecContext(ctx, statement); err != nil {
		return nil, errors.Join(err, tx.Rollback())
	}
	return func() { _ = tx.Rollback() }, nil
}
