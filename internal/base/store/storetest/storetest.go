// Package storetest gives tests empty databases on every database server they are pointed at.
package storetest

import (
	"context"
	"crypto/rand"
	"database/sql"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
)

// ServersVariable lists, space-separated, the URLs of servers on which tests may create and drop databases.
const ServersVariable = "FIDOVAULT_TEST_DATABASE_URLS"

// Servers returns the URLs in ServersVariable.
func Servers() []string { return strings.Fields(os.Getenv(ServersVariable)) }

// Each runs test on SQLite and on a new database of each listed server.
func Each(t *testing.T, test func(t *testing.T, opts store.Options)) {
	t.Helper()
	t.Run("sqlite", func(t *testing.T) { test(t, store.Options{DataDir: t.TempDir()}) })
	for _, server := range Servers() {
		scheme, _, _ := strings.Cut(server, ":")
		t.Run(scheme, func(t *testing.T) { test(t, store.Options{URL: NewDatabase(t, server)}) })
	}
	if len(Servers()) == 0 {
		t.Run("servers", func(t *testing.T) {
			t.Skipf("SKIPPED on PostgreSQL and SQL Server: %s is not set (make test sets it)", ServersVariable)
		})
	}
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
	_, err = admin.ExecContext(t.Context(), "CREATE DATABASE "+name)
	require.NoError(t, err)
	t.Cleanup(func() {
		if _, err := admin.ExecContext(context.Background(), drop); err != nil {
			t.Logf("database %s was left behind: %v", name, err)
		}
		require.NoError(t, admin.Close())
	})
	return address.String()
}
