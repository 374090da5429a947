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
	// redisTimeout is short, so that a silent Redis does not make the load balancer's check time out.
	redisTimeout = 500 * time.Millisecond
	// probeInterval keeps a stranger who calls /ready from loading the database.
	probeInterval = 500 * time.Millisecond
)

// readiness is whether this process should be sent requests.
type readiness struct {
	draining atomic.Bool

	mu     sync.Mutex
	probed time.Time
	fault  error
	// degraded is set while Redis is away. All replicas share it and most requests do not need it, so they stay ready.
	degraded atomic.Bool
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
	state := "ready"
	if s.readiness.degraded.Load() {
		state = "degraded: Redis does not answer"
	}
	return c.Bytes("text/plain; charset=utf-8", []byte(state))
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
	ctx, cancelRedis := context.WithTimeout(ctx, redisTimeout)
	defer cancelRedis()
	err := s.Core.PingRedis(ctx)
	if before := s.readiness.degraded.Swap(err != nil); err != nil && !before {
		s.Core.Log.Warn("Redis does not answer, so logins fail", "error", err)
	}
	return nil
}
