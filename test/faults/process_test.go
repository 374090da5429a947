package faults_test

import (
	"bufio"
	"database/sql"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
)

const (
	// publicURL is only a name: it stays the same while the port changes with each start.
	publicURL = "http://localhost"
	limiterOn = "FIDOVAULT_RATE_LIMIT_ENABLED=true"
	patience  = time.Minute
)

// process is a server that runs outside the test, and a stranger who calls it.
type process struct {
	caller
	dir     string
	env     []string
	command *exec.Cmd
	input   io.Closer
	output  *bufio.Scanner
	log     strings.Builder
}

// start runs a server on a new data folder until the test ends.
func start(t *testing.T, env ...string) *process {
	t.Helper()
	return startIn(t, storetest.NewMigratedDataDir(t), env...)
}

func startIn(t *testing.T, dir string, env ...string) *process {
	t.Helper()
	p := &process{caller: caller{t, new(string), http.Header{}}, dir: dir, env: append([]string{
		serveVariable + "=1", "FIDOVAULT_DATA_DIR=" + dir, "FIDOVAULT_URL=" + publicURL,
		"FIDOVAULT_RATE_LIMIT_ENABLED=false", "FIDOVAULT_TRUSTED_PROXIES=127.0.0.1",
	}, env...)}
	t.Cleanup(func() {
		p.kill()
		assert.NotContains(t, p.log.String(), "panic")
		if log := p.log.String(); t.Failed() {
			t.Log("end of the server's log:\n" + log[max(0, len(log)-2000):])
		}
	})
	p.run()
	return p
}

func (p *process) launch(env ...string) {
	p.t.Helper()
	p.command = exec.CommandContext(p.t.Context(), must(os.Executable()))
	p.command.Env, p.command.Stderr = slices.Concat(p.env, env), &p.log
	p.input, p.output = must(p.command.StdinPipe()), bufio.NewScanner(must(p.command.StdoutPipe()))
	require.NoError(p.t, p.command.Start())
}

// run starts the server and waits until it listens. Its callers follow it to the new address.
func (p *process) run(env ...string) {
	p.t.Helper()
	p.launch(env...)
	*p.address = "http://" + p.nextLine()
}

func (p *process) nextLine() string {
	p.t.Helper()
	running := p.command.Process
	defer time.AfterFunc(patience, func() { _ = running.Kill() }).Stop()
	require.True(p.t, p.output.Scan(), "the server has ended")
	return p.output.Text()
}

// kill is kill -9.
func (p *process) kill() {
	_ = p.command.Process.Kill()
	_ = p.command.Wait()
}

// stop shuts the server down in order, which leaves no write-ahead log.
func (p *process) stop() {
	p.t.Helper()
	require.NoError(p.t, p.input.Close())
	require.NoError(p.t, p.command.Wait())
}

func (p *process) database() string { return filepath.Join(p.dir, store.SQLiteFile) }

func (p *process) openDatabase() *sql.DB {
	return must(sql.Open("sqlite", "file:"+p.database()+"?_pragma=busy_timeout(60000)"))
}

// exec changes the SQLite file behind the server's back.
func (p *process) exec(statements string, args ...any) {
	p.t.Helper()
	db := p.openDatabase()
	defer db.Close()
	_, err := db.ExecContext(p.t.Context(), statements, args...)
	require.NoError(p.t, err)
}

// query returns the one column that a statement selects.
func (p *process) query(statement string) (values []string) {
	p.t.Helper()
	db := p.openDatabase()
	defer db.Close()
	rows, err := db.QueryContext(p.t.Context(), statement)
	require.NoError(p.t, err)
	defer rows.Close()
	for rows.Next() {
		var value string
		require.NoError(p.t, rows.Scan(&value))
		values = append(values, value)
	}
	require.NoError(p.t, rows.Err())
	return values
}

func (p *process) requireSoundDatabase() {
	p.t.Helper()
	require.Equal(p.t, []string{"ok"}, p.query(`PRAGMA integrity_check`))
	require.Empty(p.t, p.query(`SELECT "table" FROM pragma_foreign_key_check`))
}

var peakLine = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// underCap runs test against a server with a memory budget, and fails if its peak was above that. The Go runtime
// is given three quarters, as the program's code and SQLite's memory are outside its heap.
func underCap(t *testing.T, mebibytes int, env []string, test func(p *process)) {
	t.Helper()
	p := start(t, append(env, fmt.Sprintf("GOMEMLIMIT=%dMiB", mebibytes*3/4))...)
	test(p)
	if runtime.GOOS != "linux" {
		t.Skip("needs Linux, to check the server's peak memory")
	}
	status := must(os.ReadFile(fmt.Sprintf("/proc/%d/status", p.command.Process.Pid)))
	peak := must(strconv.Atoi(string(peakLine.FindSubmatch(status)[1]))) >> 10
	t.Logf("peak memory: %d MiB", peak)
	assert.LessOrEqual(t, peak, mebibytes, "peak memory in MiB")
}
