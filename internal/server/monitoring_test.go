package server_test

import (
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/server"
)

// monitored is a running server under a sub-path, and the addresses of its two ports.
type monitored struct {
	*server.Server
	t               *testing.T
	public, private string
	stop            context.CancelFunc
}

func monitor(t *testing.T, settings ...string) monitored {
	cfg, err := config.Load(nil, append(settings, "FIDOVAULT_DATA_DIR="+t.TempDir(), "FIDOVAULT_URL=http://localhost/vault"))
	require.NoError(t, err)
	s, err := server.New(t.Context(), cfg, slog.New(slog.DiscardHandler), core.Options{}, "api", "notifications")
	require.NoError(t, err)
	listen := func() net.Listener {
		listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
		require.NoError(t, err)
		return listener
	}
	public, private := listen(), listen()
	s.Monitor(private)
	ctx, stop := context.WithCancel(t.Context())
	stopped := make(chan error, 1)
	go func() { stopped <- s.Serve(ctx, public, nil) }()
	t.Cleanup(func() { assert.NoError(t, <-stopped) })
	return monitored{s, t, "http://" + public.Addr().String(), "http://" + private.Addr().String(), stop}
}

type answer struct {
	status int
	body   string
	closes bool
}

func (m monitored) call(method, address string) answer {
	request, err := http.NewRequestWithContext(m.t.Context(), method, address, nil)
	require.NoError(m.t, err)
	reply, err := http.DefaultClient.Do(request)
	require.NoError(m.t, err)
	defer reply.Body.Close()
	body, err := io.ReadAll(reply.Body)
	require.NoError(m.t, err)
	return answer{reply.StatusCode, string(body), reply.Close}
}

func (m monitored) awaitNotReady() string {
	for range 1000 {
		if got := m.call(http.MethodGet, m.public+"/ready"); got.status == http.StatusServiceUnavailable {
			return got.body
		}
		time.Sleep(10 * time.Millisecond)
	}
	return "still ready"
}

func TestMetricsNameRoutesAndNothingThatAClientChose(t *testing.T) {
	t.Parallel()
	m := monitor(t)
	m.call(http.MethodGet, m.public+"/vault/api/ciphers/s3cret?a=s3cret")
	m.call(http.MethodGet, m.public+"/vault/api/ciphers/another")
	m.call("s3cret", m.public+"/vault/s3cret")
	assert.Equal(t, http.StatusNotFound, m.call(http.MethodGet, m.public+"/vault/metrics").status)
	assert.Equal(t, http.StatusNotFound, m.call(http.MethodGet, m.private+"/vault/api/config").status)

	figures := m.call(http.MethodGet, m.private+"/metrics").body
	for _, line := range []string{
		`fidovault_http_requests_total{method="GET",route="/api/ciphers/:id",status="401"} 2`,
		`fidovault_http_requests_total{method="other",route="other",status="404"} 2`,
		`fidovault_http_request_duration_seconds_count{method="GET",route="/api/ciphers/:id"} 2`,
		`go_sql_max_open_connections{db_name="writer"} 1`, "fidovault_logins_shed_total 0", "fidovault_sockets 0",
		"fidovault_outbox_mails 0", "fidovault_outbox_oldest_seconds 0",
		"go_goroutines ",
	} {
		assert.Contains(t, figures, "\n"+line)
	}
	assert.NotContains(t, figures, "s3cret")
}

func TestMetricsCannotShareThePublicPort(t *testing.T) {
	_, err := config.Load(nil, []string{"FIDOVAULT_METRICS_LISTEN=:8080"})
	require.ErrorContains(t, err, "FIDOVAULT_METRICS_LISTEN: it needs another port")
}

func TestWithoutItsDatabaseAServerIsAliveButNotReady(t *testing.T) {
	t.Parallel()
	m := monitor(t)
	assert.Equal(t, answer{status: http.StatusOK, body: "ready"}, m.call(http.MethodGet, m.public+"/ready"))
	require.NoError(t, m.Core.DB.Pools()["main"].Close())
	assert.Contains(t, m.awaitNotReady(), "The database does not answer.")
	assert.Equal(t, "alive", m.call(http.MethodGet, m.public+"/alive").body)
}

func TestADrainingServerStillServesAndSendsCallersAway(t *testing.T) {
	t.Parallel()
	m := monitor(t, "FIDOVAULT_SHUTDOWN_DELAY=2s")
	m.stop()
	assert.Contains(t, m.awaitNotReady(), "The server is stopping.")
	assert.Equal(t, answer{http.StatusOK, "alive", true}, m.call(http.MethodGet, m.public+"/vault/api/alive"))
}
