package server

import (
	"context"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/feature/icons"
)

// mountIcons opens no database, so the one service that talks to arbitrary hosts needs no secret.
func (s *Server) mountIcons(context.Context) error {
	s.Handle(httpx.Public, alive, "GET /icons/alive")
	icons.New(s.config.Icons, s.options.Transport, s.options.Clock).Mount(s.Router)
	return nil
}
