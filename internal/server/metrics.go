package server

import (
	"context"
	"errors"
	"net"
	"net/http"

	"github.com/fidovault/fidovault/internal/ops/metrics"
)

// Monitor has Serve keep metrics, and answer for them on a listener of their own. Without it none are kept.
func (s *Server) Monitor(listener net.Listener) {
	figures := metrics.New()
	s.Observe = figures.Observe
	if s.Core != nil {
		for name, pool := range s.Core.DB.Pools() {
			figures.Pool(name, pool)
		}
		figures.Counter("fidovault_logins_shed_total",
			"Logins and other password checks refused because too many were waiting.", s.Core.Auth.HashesShed)
		figures.Outbox(s.Core.Mail.Backlog)
	}
	if s.openSockets != nil {
		figures.Gauge("fidovault_sockets", "Open live-sync connections.", s.openSockets)
	}
	s.workers = append(s.workers, func(ctx context.Context) {
		httpServer := s.newHTTPServer(figures.Handler())
		defer context.AfterFunc(ctx, func() { _ = httpServer.Close() })()
		if err := httpServer.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			s.log.Error("metrics are no longer served", "error", err)
		}
	})
}
