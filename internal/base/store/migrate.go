package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"

	"github.com/pressly/goose/v3"
	"gorm.io/gorm"

	migrations "github.com/fidovault/fidovault/sql"
)

// VersionTable records which migrations have run.
const VersionTable = "schema_version"

var gooseDialects = map[string]goose.Dialect{
	"sqlite":    goose.DialectSQLite3,
	"postgres":  goose.DialectPostgres,
	"sqlserver": goose.DialectMSSQL,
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

// MigrateTo runs history up to a version. It takes no lock, so no other process may be using the database.
func (db *DB) MigrateTo(ctx context.Context, history fs.FS, version int64) error {
	provider, err := db.migrationProvider(history)
	if err != nil {
		return err
	}
	_, err = provider.UpTo(ctx, version)
	return err
}

func (db *DB) migrationProvider(history fs.FS) (*goose.Provider, error) {
	files, err := fs.Sub(history, db.Dialect())
	if err != nil {
		return nil, err
	}
	return goose.NewProvider(gooseDialects[db.Dialect()], db.pools.write, files,
		goose.WithTableName(VersionTable), goose.WithDisableGlobalRegistry(true))
}

func (db *DB) migrate(ctx context.Context) error {
	provider, err := db.migrationProvider(migrations.Migrations)
	if err != nil {
		return err
	}
	unlock, err := db.dialect.lockSchema(ctx, db.pools.write)
	if err != nil {
		return fmt.Errorf("lock the schema: %w", err)
	}
	defer unlock()

	current, latest, err := provider.GetVersions(ctx)
	if err != nil {
		return fmt.Errorf("read the schema's version: %w", err)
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
