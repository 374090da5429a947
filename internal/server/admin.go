package server

import (
	"context"

	"github.com/fidovault/fidovault/internal/httpx"
)

func (s *Server) mountAdmin(ctx context.Context) error {
	if err := s.open(ctx); err != nil {
		return err
	}
	s.Handle(httpx.Public, alive, "GET /admin/alive")
	return nil
}
