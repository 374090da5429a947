package store

import (
	"context"
	"database/sql"
	"errors"
	"net/url"

	mssql "github.com/microsoft/go-mssqldb"
	gormsqlserver "gorm.io/driver/sqlserver"
	"gorm.io/gorm"
)

type sqlServer struct{ url url.URL }

func (sqlServer) name() string { return "sqlserver" }

func (s sqlServer) connect(ctx context.Context) (pools, error) {
	query := s.url.Query()
	// Without this the driver returns a UNIQUEIDENTIFIER with its first three groups reversed.
	query.Set("guid conversion", "true")
	s.url.RawQuery = query.Encode()
	connector, err := mssql.NewConnector(s.url.String())
	if err != nil {
		return pools{}, err
	}
	pool, err := ping(ctx, sizePool(sql.OpenDB(connector)))
	return pools{read: pool, write: pool}, err
}

func (sqlServer) dialector(pool *sql.DB) gorm.Dialector {
	return gormsqlserver.New(gormsqlserver.Config{Conn: pool})
}

func (sqlServer) lockSchema(ctx context.Context, pool *sql.DB) (func(), error) {
	return holdLock(ctx, pool, `
		DECLARE @result INT;
		EXEC @result = sp_getapplock @Resource = 'fidovault schema', @LockMode = 'Exclusive', @LockTimeout = 600000;
		IF @result < 0 THROW 50000, 'Another process holds the schema lock.', 1;`)
}

func (sqlServer) classify(err error) error {
	if failure, ok := errors.AsType[mssql.Error](err); ok {
		switch failure.Number {
		case 2601, 2627:
			return ErrDuplicate
		case 547:
			return ErrForeignKey
		case 1205:
			return errDeadlock
		}
	}
	return nil
}

func (sqlServer) snapshotOptions() *sql.TxOptions {
	return &sql.TxOptions{Isolation: sql.LevelSnapshot}
}

// A statement takes 2,098 parameters and 1,000 rows, and every table has at least two columns.
func (sqlServer) maxParameters() int { return 2000 }
