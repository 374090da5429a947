package server

import (
	"context"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

const (
	probeTimeout = 2 * time.Second
	// probeInterval keeps a stranger who calls /ready from loading the database.
	probeInterval = 500 * time.Millisecond
)

// readiness is whether this process should be sent requests.
type readiness struct {
	draining atomic.Bool

	mu     sync.Mutex
	probed time.Time
	fault  error
}

func notReady(reason string, cause error) error {
	return &httpx.Error{Status: http.StatusServiceUnavailable, Message: reason, Cause: cause}
}

func (s *Server) ready(c *httpx.Context) error {
	if s.readiness.draining.Load() {
		return notReady("The server is stopping.", nil)
	}
	if err := s.recentFault(c.Ctx()); err != nil {
		return err
	}
	return c.Bytes("text/plain; charset=utf-8", []byte("ready"))
}

func (s *Server) recentFault(ctx context.Context) error {
	state := &s.readiness
	state.mu.Lock()
	defer state.mu.Unlock()
	if s.Core != nil && time.Since(state.probed) > probeInterval {
		state.fault = s.probe(context.WithoutCancel(ctx)) // others share the result, so this caller must not spoil it
		state.probed = time.Now()
	}
	return state.fault
}

func (s *Server) probe(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	if err := s.Core.DB.Ping(ctx); err != nil {
		return notReady("The database does not answer.", err)
	}
	if err := s.Core.PingRedis(ctx); err != nil {
		return notReady("Redis does not answer.", err)
	}
	return nil
}
