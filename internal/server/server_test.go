package server_test

import (
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/server"
)

func open(t *testing.T, dataDir string, services ...string) (*server.Server, error) {
	t.Helper()
	cfg, err := config.Load(nil, []string{"FIDOVAULT_DATA_DIR=" + dataDir})
	require.NoError(t, err)
	return server.New(t.Context(), cfg, slog.New(slog.DiscardHandler), core.Options{}, services...)
}

func TestAWrongOrMissingServerKeyStopsTheStart(t *testing.T) {
	dir := t.TempDir()
	first, err := open(t, dir)
	require.NoError(t, err)
	require.NoError(t, first.Close(t.Context()))

	path := filepath.Join(dir, seal.KeyFile)
	require.NoError(t, os.WriteFile(path, []byte(seal.NewKey().Encode()), 0o600))
	_, err = open(t, dir)
	require.ErrorContains(t, err, "wrong server key")

	require.NoError(t, os.Remove(path))
	_, err = open(t, dir)
	require.ErrorContains(t, err, "the server key is missing")
	assert.NoFileExists(t, path)
}

func TestServicesSplitTheRoutesBetweenThem(t *testing.T) {
	dir := t.TempDir()
	routesOf := func(services ...string) []httpx.Route {
		s, err := open(t, dir, services...)
		require.NoError(t, err)
		defer s.Close(t.Context())
		return s.Routes()
	}
	for _, route := range routesOf("web") {
		assert.NotRegexp(t, "^/(api|identity)/", route.Path)
	}
	assert.NoFileExists(t, filepath.Join(dir, seal.KeyFile), "the web service needs no secret")
	for _, service := range []string{"identity", "api"} {
		for _, route := range routesOf(service) {
			assert.Regexp(t, "^/(alive$|ready$|"+service+"/)", route.Path)
		}
	}
	_, err := open(t, dir, "idnetity")
	require.ErrorContains(t, err, `unknown service "idnetity"`)
}

// serve runs a server with one more route, and returns a function that calls that route.
func serve(ctx context.Context, t *testing.T, handler httpx.Handler) (call func() (int, string, error), stopped chan error) {
	t.Helper()
	s, err := open(t, t.TempDir())
	require.NoError(t, err)
	s.Handle(httpx.Public, handler, "GET /probe")
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	stopped = make(chan error, 1)
	go func() { stopped <- s.Serve(ctx, listener, nil) }()
	return func() (int, string, error) {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+listener.Addr().String()+"/probe", nil)
		require.NoError(t, err)
		reply, err := http.DefaultClient.Do(request)
		if err != nil {
			return 0, "", err
		}
		defer reply.Body.Close()
		body, err := io.ReadAll(reply.Body)
		return reply.StatusCode, string(body), err
	}, stopped
}

func TestShutdownLetsARunningRequestFinish(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	call, stopped := serve(ctx, t, func(c *httpx.Context) error {
		stop()
		// The listener closes first, which shows that the shutdown has begun.
		address := c.Ctx().Value(http.LocalAddrContextKey).(net.Addr).String()
		for {
			connection, err := new(net.Dialer).DialContext(c.Ctx(), "tcp", address)
			if err != nil {
				return c.JSON(c.Ctx().Err() == nil)
			}
			connection.Close()
		}
	})
	_, body, err := call()
	require.NoError(t, err)
	assert.Equal(t, "true", body)
	require.NoError(t, <-stopped)
}

func TestAFaultTellsTheClientNothingAndNeverLooksLikeSuccess(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	call, stopped := serve(ctx, t, func(*httpx.Context) error { panic("private detail") })
	status, body, err := call()
	require.NoError(t, err)
	assert.Equal(t, http.StatusInternalServerError, status)
	assert.NotContains(t, body, "private detail")

	callHalf, halfStopped := serve(ctx, t, func(c *httpx.Context) error {
		_ = c.Bytes("application/json", make([]byte, 1<<20))
		return io.ErrUnexpectedEOF
	})
	_, _, err = callHalf()
	require.Error(t, err, "half a reply must break the connection")
	stop()
	require.NoError(t, <-stopped)
	require.NoError(t, <-halfStopped)
}

func TestARouteNeedsAGuard(t *testing.T) {
	s, err := open(t, t.TempDir(), "web")
	require.NoError(t, err)
	assert.Panics(t, func() { s.Handle(httpx.Guard{}, func(*httpx.Context) error { return nil }, "GET /open") })
}
