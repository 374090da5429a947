package store_test

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
	"github.com/fidovault/fidovault/internal/base/testenv"
)

// onSQLServer runs test with the URL of each listed server that speaks TDS.
func onSQLServer(t *testing.T, test func(t *testing.T, server string)) {
	t.Helper()
	for _, server := range testenv.SQLServer(t) {
		test(t, server)
	}
}

// administer runs a statement now, and another when the test ends.
func administer(t *testing.T, server, now, finally string) {
	t.Helper()
	admin, err := sql.Open("sqlserver", server)
	require.NoError(t, err)
	t.Cleanup(func() {
		if _, err := admin.ExecContext(context.Background(), finally); err != nil {
			t.Logf("%s: %v", finally, err)
		}
		require.NoError(t, admin.Close())
	})
	_, err = admin.ExecContext(t.Context(), now)
	require.NoError(t, err)
}

func sqlServerURL(t *testing.T, server, database string) *url.URL {
	t.Helper()
	address, err := url.Parse(server)
	require.NoError(t, err)
	query := address.Query()
	query.Set("database", database)
	address.RawQuery = query.Encode()
	return address
}

func unusedName() string { return "fidovault_test_" + strings.ToLower(rand.Text()[:12]) }

func TestSQLServerDatabaseIsCreatedOnceByServicesThatStartTogether(t *testing.T) {
	onSQLServer(t, func(t *testing.T, server string) {
		name := unusedName() + "-a b"
		opts := store.Options{URL: sqlServerURL(t, server, name).String()}
		administer(t, server, "SELECT 1", "DROP DATABASE ["+name+"]")
		_, err := store.OpenAsIs(t.Context(), opts)
		require.Error(t, err, "only Open creates a database")

		var services sync.WaitGroup
		for range 4 {
			services.Go(func() {
				if db, err := store.Open(t.Context(), opts); assert.NoError(t, err) {
					assert.NoError(t, db.Close())
				}
			})
		}
		services.Wait()
		var runs int
		require.NoError(t, storetest.Open(t, opts).Read(t.Context()).
			Raw(`SELECT COUNT(*) FROM schema_version WHERE version_id = 1`).Scan(&runs).Error)
		assert.Equal(t, 1, runs)
	})
}

func TestSQLServerVersionsRowsOfADatabaseThatExists(t *testing.T) {
	onSQLServer(t, func(t *testing.T, server string) {
		db := storetest.Open(t, store.Options{URL: storetest.NewDatabase(t, server)})
		var ready int
		require.NoError(t, db.Read(t.Context()).Raw(`SELECT COUNT(*) FROM sys.databases
			WHERE database_id = DB_ID() AND is_read_committed_snapshot_on = 1 AND snapshot_isolation_state = 1`).
			Scan(&ready).Error)
		assert.Equal(t, 1, ready)

		isolation := func(level *int) func(tx *gorm.DB) error {
			return func(tx *gorm.DB) error {
				const query = `SELECT transaction_isolation_level FROM sys.dm_exec_sessions WHERE session_id = @@SPID`
				return tx.Raw(query).Scan(level).Error
			}
		}
		const readCommitted, snapshot = 2, 5
		var reading, writing int
		require.NoError(t, errors.Join(db.Snapshot(t.Context(), isolation(&reading)), db.Write(t.Context(), isolation(&writing))))
		assert.Equal(t, snapshot, reading)
		assert.Equal(t, readCommitted, writing, "a write must not inherit a snapshot's level")
	})
}

func TestSQLServerNamesWhatALoginMayNotDo(t *testing.T) {
	onSQLServer(t, func(t *testing.T, server string) {
		name, password := unusedName(), "Aa1-"+rand.Text()
		administer(t, server, "CREATE LOGIN "+name+" WITH PASSWORD = '"+password+"'", "DROP LOGIN "+name)
		address := sqlServerURL(t, server, name)
		address.User = url.UserPassword(name, password)
		_, err := store.Open(t.Context(), store.Options{URL: address.String()})
		require.ErrorContains(t, err, "CREATE DATABASE ["+name+"];")
		assert.ErrorContains(t, err, "SET ALLOW_SNAPSHOT_ISOLATION ON;")
		assert.NotContains(t, err.Error(), password)

		address.User = url.UserPassword(name, "wrong")
		_, err = store.Open(t.Context(), store.Options{URL: address.String()})
		require.ErrorContains(t, err, "Login failed")
		assert.NotContains(t, err.Error(), "CREATE DATABASE")
	})
}

func TestSQLServerSystemDatabaseIsRefused(t *testing.T) {
	_, err := store.Open(t.Context(), store.Options{URL: "sqlserver://sa:secret@127.0.0.1:1?Database=Master"})
	assert.ErrorContains(t, err, "Master is a system database")
}
