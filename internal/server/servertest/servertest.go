// Package servertest runs the whole server inside a test, on loopback.
package servertest

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
	"github.com/fidovault/fidovault/internal/server"
)

// DatabaseVariable names a database server on which every test server gets a new database, in place of SQLite.
const DatabaseVariable = "FIDOVAULT_TEST_SERVER_DATABASE"

// Options changes a test server.
type Options struct {
	// Env holds FIDOVAULT_ settings. In values, {port} stands for the server's port.
	Env map[string]string
	// Mail starts a real SMTP server and has the server send to it.
	Mail bool
	// PasswordRounds is the cost of the server's hash. The default is far below the real one.
	PasswordRounds int
	// Transport carries the server's requests to outside services. The default refuses all but loopback.
	Transport http.RoundTripper
}

// Server is a running server. Through the embedded one, tests reach Routes, RunJobs and Core.DB.
type Server struct {
	*server.Server
	// URL is the public URL: http://localhost:{port} unless Env sets another.
	URL string
	// Address is where the server listens, as http://127.0.0.1:{port}.
	Address string
	// Mailbox is nil unless Options.Mail is set.
	Mailbox *Mailbox

	http   *httptest.Server
	offset atomic.Int64
	logs   lockedBuffer
	stop   sync.Once
}

// Start runs a server until the test ends.
func Start(t testing.TB, opts Options) *Server {
	t.Helper()
	env := newStorage(t, opts.Env)
	var mailbox *Mailbox
	if opts.Mail {
		mailbox = StartMailbox(t)
		maps.Copy(env, mailbox.Env())
	}
	maps.Copy(env, opts.Env)
	opts.Env = env

	s, err := Launch(opts)
	require.NoError(t, err)
	if s.Mailbox = mailbox; mailbox != nil {
		mailbox.flush = func() { s.Core.Mail.Flush(t.Context()) }
	}
	t.Cleanup(func() {
		require.NoError(t, s.Stop())
		if t.Failed() {
			t.Log("server log:\n" + s.Logs())
		}
	})
	return s
}

// newStorage returns the settings for a data folder and a database, unless the test has given its own.
// A new database is a copy of a migrated one. The server migrates a database that the test has given.
func newStorage(t testing.TB, given map[string]string) map[string]string {
	t.Helper()
	const dataDir, databaseURL = "FIDOVAULT_DATA_DIR", "FIDOVAULT_DATABASE_URL"
	_, hasDataDir := given[dataDir]
	_, hasDatabase := given[databaseURL]
	switch databaseServer := os.Getenv(DatabaseVariable); {
	case !hasDatabase && databaseServer != "":
		return map[string]string{dataDir: t.TempDir(), databaseURL: storetest.NewMigratedDatabase(t, databaseServer)}
	case !hasDatabase && !hasDataDir:
		return map[string]string{dataDir: storetest.NewMigratedDataDir(t)}
	default:
		return map[string]string{dataDir: t.TempDir()}
	}
}

// Launch is Start for examples, which have no testing.T. Env must name the data folder, and Mail is not read.
func Launch(opts Options) (*Server, error) {
	if opts.Transport == nil {
		opts.Transport = LoopbackOnly{}
	}
	s := &Server{http: httptest.NewUnstartedServer(nil)}
	_, port, _ := net.SplitHostPort(s.http.Listener.Addr().String())
	env := map[string]string{"FIDOVAULT_LISTEN": "127.0.0.1:{port}"}
	maps.Copy(env, opts.Env)
	var environ []string
	for name, value := range env {
		environ = append(environ, name+"="+strings.ReplaceAll(value, "{port}", port))
	}
	cfg, err := config.Load(nil, environ)
	if err == nil {
		log := slog.New(slog.NewTextHandler(&s.logs, &slog.HandlerOptions{Level: slog.LevelDebug}))
		s.Server, err = server.New(context.Background(), cfg, log,
			core.Options{Clock: s.Now, PasswordRounds: max(opts.PasswordRounds, 10), Transport: opts.Transport})
	}
	if err != nil {
		s.http.Close()
		return nil, fmt.Errorf("start the test server: %w", err)
	}
	s.http.Config.Handler = s.Server
	s.http.Start()
	s.URL, s.Address = cfg.URL.String(), s.http.URL
	return s, nil
}

// Stop ends the server, after sending its queued mail. Calling it again does nothing.
func (s *Server) Stop() (err error) {
	s.stop.Do(func() {
		s.http.Close()
		err = s.Close(context.Background())
	})
	return err
}

// Now returns the time on the server's clock.
func (s *Server) Now() time.Time { return time.Now().Add(time.Duration(s.offset.Load())) }

// Advance moves the server's clock forward.
func (s *Server) Advance(by time.Duration) { s.offset.Add(int64(by)) }

// Logs returns all that the server has logged, at every level.
func (s *Server) Logs() string {
	s.logs.mu.Lock()
	defer s.logs.mu.Unlock()
	return s.logs.buffer.String()
}

type lockedBuffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *lockedBuffer) Write(data []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(data)
}

// LoopbackOnly keeps a test from calling a real outside service by mistake.
type LoopbackOnly struct{}

// RoundTrip implements http.RoundTripper.
func (LoopbackOnly) RoundTrip(request *http.Request) (*http.Response, error) {
	if !config.IsLocalhost(request.URL.Hostname()) {
		return nil, fmt.Errorf("a test server may not call %s", request.URL.Host)
	}
	return http.DefaultTransport.RoundTrip(request)
}
