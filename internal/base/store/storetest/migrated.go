package storetest

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
	migrations "github.com/fidovault/fidovault/sql"
)

// NewMigratedDataDir returns a new data folder that holds a copy of a migrated SQLite database.
func NewMigratedDataDir(t testing.TB) string {
	t.Helper()
	content, err := migratedSQLite()
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, store.SQLiteFile), content, 0o600))
	return dir
}

var migratedSQLite = sync.OnceValues(func() ([]byte, error) {
	dir, err := os.MkdirTemp("", "fidovault-template")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	if err := migrate(context.Background(), store.Options{DataDir: dir}); err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Clean(filepath.Join(dir, store.SQLiteFile)))
})

// NewMigratedDatabase is NewDatabase with the current schema. On PostgreSQL it copies a template.
func NewMigratedDatabase(t testing.TB, server string) string {
	t.Helper()
	if strings.HasPrefix(server, "sqlserver:") {
		database := NewDatabase(t, server)
		require.NoError(t, migrate(t.Context(), store.Options{URL: database}))
		return database
	}
	once, _ := templates.LoadOrStore(server, sync.OnceValues(func() (string, error) {
		return postgresTemplate(context.Background(), server)
	}))
	template, err := once.(func() (string, error))() //nolint:errcheck // the map holds nothing else
	require.NoError(t, err, "create the template database")
	return createDatabase(t, server, " TEMPLATE "+template)
}

// templates holds, for each PostgreSQL server, a function that returns the name of its template.
var templates sync.Map

// postgresTemplate returns the name of a migrated database, and creates it if needed. Test processes share the
// template, so none of them drops it. Its name changes with the migrations, so it is never out of date.
func postgresTemplate(ctx context.Context, server string) (string, error) {
	digest, err := migrationsDigest()
	if err != nil {
		return "", err
	}
	name := "fidovault_template_" + digest
	admin, err := pgx.Connect(ctx, server)
	if err != nil {
		return "", err
	}
	defer admin.Close(ctx) // this also releases the lock
	if _, err := admin.Exec(ctx, "SELECT pg_advisory_lock(hashtext($1))", name); err != nil {
		return "", err
	}
	var exists bool
	err = admin.QueryRow(ctx, "SELECT EXISTS (SELECT FROM pg_database WHERE datname = $1)", name).Scan(&exists)
	if err != nil || exists {
		return name, err
	}
	return name, createTemplate(ctx, admin, server, name)
}

// createTemplate gives the database its name last, so that an interrupted run leaves no half-migrated template.
func createTemplate(ctx context.Context, admin *pgx.Conn, server, name string) error {
	draft := name + "_draft"
	address, err := url.Parse(server)
	if err != nil {
		return err
	}
	address.Path = "/" + draft
	for _, statement := range []string{"DROP DATABASE IF EXISTS ", "CREATE DATABASE "} {
		if _, err := admin.Exec(ctx, statement+draft); err != nil {
			return err
		}
	}
	if err := migrate(ctx, store.Options{URL: address.String()}); err != nil {
		return err
	}
	_, err = admin.Exec(ctx, "ALTER DATABASE "+draft+" RENAME TO "+name)
	return err
}

func migrationsDigest() (string, error) {
	names, err := fs.Glob(migrations.Migrations, "postgres/*")
	digest := sha256.New()
	for _, name := range names {
		content, readErr := migrations.Migrations.ReadFile(name)
		err = errors.Join(err, readErr)
		digest.Write(content)
	}
	return fmt.Sprintf("%.8x", digest.Sum(nil)), err
}

func migrate(ctx context.Context, opts store.Options) error {
	db, err := store.Open(ctx, opts)
	if err != nil {
		return err
	}
	return db.Close()
}
