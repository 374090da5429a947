package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"
	"gorm.io/gorm/schema"
)

// Options says which database to open.
type Options struct {
	// URL names a PostgreSQL or SQL Server database. Without it, SQLite in DataDir is used.
	URL     string
	DataDir string
	// Clock replaces time.Now.
	Clock func() time.Time
}

// openMode says what connecting may change. It means nothing to PostgreSQL, whose database is never created here.
type openMode int

const (
	// provision creates a missing SQLite file or SQL Server database, and sets the options that it needs.
	provision openMode = iota
	// asIs creates a missing SQLite file, but neither creates nor alters a SQL Server database.
	asIs
	// readOnly creates nothing, and opens a SQLite file for queries only.
	readOnly
)

// Open connects to the database and brings its schema up to date.
func Open(ctx context.Context, opts Options) (*DB, error) {
	db, err := connect(ctx, opts, provision)
	if err != nil {
		return nil, err
	}
	if err := db.migrate(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("migrate the database: %w", err), db.Close())
	}
	return db, nil
}

// OpenAsIs is Open without migrating, for work that must not change the schema.
// The tables may be missing, or differ from Models.
func OpenAsIs(ctx context.Context, opts Options) (*DB, error) { return connect(ctx, opts, asIs) }

// connect is the part that Open, OpenAsIs and Inspect share.
func connect(ctx context.Context, opts Options, mode openMode) (*DB, error) {
	chosen, err := chooseDialect(opts)
	if err != nil {
		return nil, err
	}
	db := &DB{dialect: chosen, clock: opts.Clock, snapshots: make(chan struct{}, maxConnections/2)}
	if db.clock == nil {
		db.clock = time.Now
	}
	if db.pools, err = chosen.connect(ctx, mode); err != nil {
		if mode == readOnly {
			return nil, err // Inspect's caller reports this in a sentence of its own
		}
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

func chooseDialect(opts Options) (dialect, error) {
	if opts.URL == "" {
		return sqlite{dir: opts.DataDir}, nil
	}
	address, err := url.Parse(opts.URL)
	if err != nil {
		return nil, errors.New("the database URL is malformed") // the parser's message would repeat the password
	}
	switch address.Scheme {
	case "postgres", "postgresql":
		return postgres{url: address.String()}, nil
	case "sqlserver":
		return sqlServer{url: *address}, nil
	}
	return nil, fmt.Errorf("unknown database scheme %q: use postgres:// or sqlserver://", address.Scheme)
}

func (db *DB) openGorm(pool *sql.DB) (*gorm.DB, error) {
	spelling := strings.NewReplacer("AAGUID", "Aaguid", "RPID", "RpId", "PRF", "Prf", "API", "Api", "KDF", "Kdf", "ID", "Id")
	opened, err := gorm.Open(db.dialect.dialector(pool), &gorm.Config{
		NamingStrategy:           schema.NamingStrategy{SingularTable: true, NoLowerCase: true, NameReplacer: spelling},
		Logger:                   statementCounter{logger.Discard, &db.statements},
		NowFunc:                  db.Now,
		SkipDefaultTransaction:   true,
		DisableNestedTransaction: true,
		DisableAutomaticPing:     true,
	})
	if err != nil {
		return nil, err
	}
	return opened, nameFailedStatements(opened)
}
