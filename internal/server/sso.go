package server

import (
	"context"

	"github.com/fidovault/fidovault/internal/feature/extras"
	"github.com/fidovault/fidovault/internal/httpx"
)

func (s *Server) mountSSO(ctx context.Context) error {
	if err := s.open(ctx); err != nil {
		return err
	}
	s.Handle(httpx.Public, alive, "GET /sso/alive")
	return nil
}

// mountSSOIdentity registers the routes under /identity and the grant.
func (s *Server) mountSSOIdentity() { extras.MountIdentity(s.Router) }

// mountSSOAPI registers the routes under /api.
func (*Server) mountSSOAPI() {}
