package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	mssql "github.com/microsoft/go-mssqldb"
	"github.com/microsoft/go-mssqldb/msdsn"
	gormsqlserver "gorm.io/driver/sqlserver"
	"gorm.io/gorm"
)

const defaultSQLServerDatabase = "fidovault"

type sqlServer struct{ url url.URL }

func (sqlServer) name() string { return "sqlserver" }

func (s sqlServer) connect(ctx context.Context, mode openMode) (pools, error) {
	config, err := s.config()
	if err != nil {
		return pools{}, err
	}
	if mode == provision {
		if err := provisionSQLServer(ctx, config); err != nil {
			return pools{}, err
		}
	}
	// A connection keeps its isolation level when it returns to the pool, and a write under snapshot
	// isolation fails where it should wait. So writes never share connections with snapshots.
	write, err := ping(ctx, openSQLServer(config))
	if err != nil {
		return pools{}, err
	}
	return pools{read: openSQLServer(config), write: write}, nil
}

func (s sqlServer) config() (msdsn.Config, error) {
	config, err := msdsn.Parse(s.url.String())
	if err != nil {
		return config, err
	}
	// Without this the driver returns a UNIQUEIDENTIFIER with its first three groups reversed.
	config.Encoding.GuidConversion = true
	config.Database = cmp.Or(config.Database, defaultSQLServerDatabase)
	if slices.Contains([]string{"master", "model", "msdb", "tempdb"}, strings.ToLower(config.Database)) {
		return config, fmt.Errorf("%s is a system database: name another in the URL, as in ?database=%s",
			config.Database, defaultSQLServerDatabase)
	}
	return config, nil
}

func openSQLServer(config msdsn.Config) *sql.DB {
	return sizePool(sql.OpenDB(mssql.NewConnectorConfig(config)))
}

func (sqlServer) dialector(pool *sql.DB) gorm.Dialector {
	return sqlServerDialector{gormsqlserver.New(gormsqlserver.Config{Conn: pool})}
}

type sqlServerDialector struct{ gorm.Dialector }

// Initialize lets gorm find the identity value that an insert returns even if the server spells its column in
// lower case, as Babelfish does. Otherwise the value is lost, and a batch panics.
func (d sqlServerDialector) Initialize(db *gorm.DB) error {
	if err := d.Dialector.Initialize(db); err != nil {
		return err
	}
	return db.Callback().Create().Before("gorm:create").Register("output columns", func(tx *gorm.DB) {
		if tx.Statement.Schema == nil {
			return
		}
		tx.Statement.ColumnMapping = map[string]string{}
		for _, field := range tx.Statement.Schema.FieldsWithDefaultDBValue {
			tx.Statement.ColumnMapping[strings.ToLower(field.DBName)] = field.DBName
		}
	})
}

// The lock belongs to the database that the pool is connected to.
func (sqlServer) lockSchema(ctx context.Context, pool *sql.DB) (func(), error) {
	return holdLock(ctx, pool, `
		DECLARE @result INT;
		EXEC @result = sp_getapplock @Resource = 'fidovault schema', @LockMode = 'Exclusive', @LockTimeout = 600000;
		IF @result < 0 THROW 50000, 'Another process holds the schema lock.', 1;`)
}

func (sqlServer) classify(err error) error {
	failure, _ := errors.AsType[mssql.Error](err)
	// Number is that of the last message only, which may be a mere "the statement has been terminated".
	for _, message := range append([]mssql.Error{failure}, failure.All...) {
		switch message.Number {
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
