package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"strings"

	"github.com/microsoft/go-mssqldb/msdsn"
)

// sqlServerState is how far a database is from being usable.
type sqlServerState struct {
	exists bool
	// Without the first, readers wait for writers. Without the second, Snapshot fails.
	readCommittedSnapshot, snapshotIsolation bool
}

// missing returns the statements that make the database usable.
func (s sqlServerState) missing(database string) (statements []string) {
	name := "[" + strings.ReplaceAll(database, "]", "]]") + "]"
	if !s.exists {
		statements = append(statements, "CREATE DATABASE "+name+";")
	}
	if !s.readCommittedSnapshot {
		// This needs the database to itself, and would otherwise wait for ever.
		statements = append(statements, "ALTER DATABASE "+name+" SET READ_COMMITTED_SNAPSHOT ON WITH ROLLBACK IMMEDIATE;")
	}
	if !s.snapshotIsolation {
		statements = append(statements, "ALTER DATABASE "+name+" SET ALLOW_SNAPSHOT_ISOLATION ON;")
	}
	return statements
}

// provisionSQLServer creates the database and turns row versioning on, as far as that is still to do.
// A database that is ready needs no access to master.
func provisionSQLServer(ctx context.Context, config msdsn.Config) error {
	probe := openSQLServer(config)
	state, probeErr := readSQLServerState(ctx, probe, config.Database)
	_ = probe.Close()
	if probeErr == nil && len(state.missing(config.Database)) == 0 {
		return nil
	}
	if failure, ok := errors.AsType[*net.OpError](probeErr); ok && failure.Op == "dial" {
		return probeErr
	}

	// Any other failure may mean that the database is missing, or that another process is preparing it.
	database := config.Database
	config.Database = "master"
	master, err := ping(ctx, openSQLServer(config))
	switch {
	case probeErr != nil && err != nil:
		return probeErr
	case err != nil:
		return askAdministrator(state.missing(database), err)
	}
	defer master.Close()
	return provisionFromMaster(ctx, master, database)
}

func provisionFromMaster(ctx context.Context, master *sql.DB, database string) error {
	unlock, err := sqlServer{}.lockSchema(ctx, master)
	if err != nil {
		return err
	}
	defer unlock()

	// The state is read again after each step, since a new database takes its options from model.
	for done := ""; ; {
		state, err := readSQLServerState(ctx, master, database)
		if err != nil {
			return err
		}
		statements := state.missing(database)
		if len(statements) == 0 {
			return nil
		}
		if statements[0] == done {
			return fmt.Errorf("the server accepted this, but sys.databases does not show it: %s", done)
		}
		done = statements[0]
		if _, err := master.ExecContext(ctx, done); err != nil {
			return askAdministrator(statements, err)
		}
	}
}

func readSQLServerState(ctx context.Context, pool *sql.DB, database string) (state sqlServerState, err error) {
	const on = 1
	var snapshotState int
	err = pool.QueryRowContext(ctx,
		`SELECT is_read_committed_snapshot_on, snapshot_isolation_state FROM sys.databases WHERE database_id = DB_ID(@p1)`,
		database).Scan(&state.readCommittedSnapshot, &snapshotState)
	if errors.Is(err, sql.ErrNoRows) {
		return state, nil
	}
	state.exists, state.snapshotIsolation = err == nil, snapshotState == on
	return state, err
}

func askAdministrator(statements []string, cause error) error {
	return fmt.Errorf("this login could not prepare the database: %w\n"+
		"Have an administrator make the login its owner, after running:\n  %s",
		cause, strings.Join(statements, "\n  "))
}
