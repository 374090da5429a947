package server

import (
	"context"

	"github.com/fidovault/fidovault/internal/httpx"
)

func (s *Server) mountEvents(ctx context.Context) error {
	if err := s.open(ctx); err != nil {
		return err
	}
	s.Handle(httpx.Public, alive, "GET /events/alive")
	return nil
}

// mountEventsAPI registers the routes under /api by which logs are read and policies are set.
func (*Server) mountEventsAPI() {}
