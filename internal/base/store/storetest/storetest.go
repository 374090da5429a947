// Package storetest gives tests new databases of each dialect, either empty or already migrated.
package storetest

import (
	"context"
	"crypto/rand"
	"database/sql"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/testenv"
)

// Each runs test on an empty database of each dialect. A dialect that has no server is a skipped subtest.
func Each(t *testing.T, test func(t *testing.T, opts store.Options)) {
	t.Helper()
	t.Run("sqlite", func(t *testing.T) { test(t, store.Options{DataDir: t.TempDir()}) })
	onServers := func(t *testing.T, servers []string) {
		for _, server := range servers {
			test(t, store.Options{URL: NewDatabase(t, server)})
		}
	}
	t.Run("postgres", func(t *testing.T) { onServers(t, testenv.Postgres(t)) })
	t.Run("sqlserver", func(t *testing.T) { onServers(t, testenv.SQLServer(t)) })
}

// Open opens a database until the test ends.
func Open(t testing.TB, opts store.Options) *store.DB {
	t.Helper()
	db, err := store.Open(t.Context(), opts)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db
}

// NewDatabase creates an empty database on a server, drops it when the test ends, and returns its URL.
func NewDatabase(t testing.TB, server string) string {
	t.Helper()
	return createDatabase(t, server, "")
}

func createDatabase(t testing.TB, server, clause string) string {
	t.Helper()
	address, err := url.Parse(server)
	require.NoError(t, err)
	name := "fidovault_test_" + strings.ToLower(rand.Text()[:12])

	driver, drop := "pgx", "DROP DATABASE "+name+" WITH (FORCE)" //nolint:gosec // the name is our own random text
	if address.Scheme == "sqlserver" {
		driver, drop = "sqlserver", "DROP DATABASE "+name
		query := address.Query()
		query.Set("database", name)
		address.RawQuery = query.Encode()
	} else {
		address.Path = "/" + name
	}
	admin, err := sql.Open(driver, server)
	require.NoError(t, err)
	_, err = admin.ExecContext(t.Context(), "CREATE DATABASE "+name+clause)
	require.NoError(t, err)
	t.Cleanup(func() {
		if _, err := admin.ExecContext(context.Background(), drop); err != nil {
			t.Logf("database %s was left behind: %v", name, err)
		}
		require.NoError(t, admin.Close())
	})
	return address.String()
}
