// Package testenv gives tests the servers and programs that they need beyond Go itself.
//
// `make test` leaves a test that calls this package to `make test-full`, which runs every Go test. In any other run,
// a test is skipped if what it needs is missing.
package testenv

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

const (
	// QuickVariable is set by `make test`.
	QuickVariable = "FIDOVAULT_TEST_QUICK"
	// DatabasesVariable lists, space-separated, the URLs of servers on which tests may create and drop databases.
	DatabasesVariable = "FIDOVAULT_TEST_DATABASE_URLS"
	// RedisVariable holds the URL of a Redis that tests may write to.
	RedisVariable = "FIDOVAULT_TEST_REDIS_URL"

	// LeftToFullRun is the reason by which the report tells a test of `make test-full` from a skipped one.
	LeftToFullRun = "make test-full runs this test"
)

// FullRunOnly leaves the test to `make test-full`. Call it before any work.
func FullRunOnly(t testing.TB) {
	t.Helper()
	if os.Getenv(QuickVariable) != "" {
		t.Skip(LeftToFullRun)
	}
}

// Postgres returns the URLs of the PostgreSQL servers, of which there is at least one.
func Postgres(t testing.TB) []string {
	t.Helper()
	return databaseServers(t, "postgres", "needs PostgreSQL: run it under scripts/with-postgres")
}

// SQLServer is Postgres for SQL Server. Its reason for skipping is listed in test/allowed-skips.txt.
func SQLServer(t testing.TB) []string {
	t.Helper()
	return databaseServers(t, "sqlserver", "needs a real SQL Server: add its URL to "+DatabasesVariable)
}

func databaseServers(t testing.TB, scheme, reason string) (servers []string) {
	t.Helper()
	FullRunOnly(t)
	for server := range strings.FieldsSeq(os.Getenv(DatabasesVariable)) {
		if strings.HasPrefix(server, scheme) {
			servers = append(servers, server)
		}
	}
	if len(servers) == 0 {
		t.Skip(reason)
	}
	return servers
}

// Redis returns the URL of a Redis that other tests use too.
func Redis(t testing.TB) string {
	t.Helper()
	FullRunOnly(t)
	url := os.Getenv(RedisVariable)
	if url == "" {
		t.Skip("needs Redis: run it under scripts/with-redis")
	}
	return url
}

// Programs requires the named programs to be on PATH.
func Programs(t testing.TB, names ...string) {
	t.Helper()
	FullRunOnly(t)
	for _, name := range names {
		if _, err := exec.LookPath(name); err != nil {
			t.Skipf("needs %s, which is not installed", name)
		}
	}
}
