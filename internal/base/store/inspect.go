package store

import (
	"context"
	"errors"
	"fmt"

	migrations "github.com/fidovault/fidovault/sql"
)

// Inspection is a database that was opened only to be examined. Only Read, Setting, Dialect and Close may be used.
type Inspection struct {
	*DB
	// Version is the schema's version, which is 0 in an empty database. Latest is the one that this release migrates to.
	Version, Latest int64
}

// Inspect opens a database without creating or migrating anything. A missing SQLite file gives fs.ErrNotExist.
func Inspect(ctx context.Context, opts Options) (*Inspection, error) {
	db, err := connect(ctx, opts, readOnly)
	if err != nil {
		return nil, err
	}
	inspection := &Inspection{DB: db}
	if err := inspection.readVersions(ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return inspection, nil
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
	readVersion := `SELECT COALESCE(MAX(version_id), 0) FROM ` + VersionTable
	if err := i.pools.read.QueryRowContext(ctx, readVersion).Scan(&i.Version); err != nil {
		return fmt.Errorf("read the schema's version: %w", err)
	}
	return nil
}
