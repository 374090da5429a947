package store

import (
	"context"
	"database/sql"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
	gormpostgres "gorm.io/driver/postgres"
	"gorm.io/gorm"
)

type postgres struct{ url string }

func (postgres) name() string { return "postgres" }

func (p postgres) connect(ctx context.Context, _ openMode) (pools, error) {
	config, err := pgx.ParseConfig(p.url)
	if err != nil {
		return pools{}, err
	}
	pool, err := ping(ctx, sizePool(stdlib.OpenDB(*config)))
	return pools{read: pool, write: pool}, err
}

func (postgres) dialector(pool *sql.DB) gorm.Dialector {
	return gormpostgres.New(gormpostgres.Config{Conn: pool})
}

func (postgres) lockSchema(ctx context.Context, pool *sql.DB) (func(), error) {
	return holdLock(ctx, pool, `SELECT pg_advisory_xact_lock(hashtext('fidovault schema'))`)
}

func (postgres) classify(err error) error {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		switch failure.Code {
		case "23505":
			return ErrDuplicate
		case "23503":
			return ErrForeignKey
		case "53100":
			return ErrFull
		case "40P01", "40001":
			return errDeadlock
		}
	}
	return nil
}

func (postgres) snapshotOptions() *sql.TxOptions {
	return &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}
}

func (postgres) maxParameters() int { return 5000 }
