package server

import (
	"context"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/feature/sso"
)

func (s *Server) mountSSO(ctx context.Context) error {
	if err := s.open(ctx); err != nil {
		return err
	}
	s.Handle(httpx.Public, alive, "GET /sso/alive")
	signOn := s.newSSO()
	signOn.Mount(s.Router)
	s.workers = append(s.workers, signOn.WarnIfUnusable)
	return nil
}

// mountSSOIdentity registers the routes under /identity and the grant.
func (s *Server) mountSSOIdentity() {
	signOn := s.newSSO()
	signOn.MountIdentity(s.Router, s.features.identity)
	s.chores = append(s.chores, signOn.Sweep)
}

// mountSSOAPI registers the routes under /api.
func (s *Server) mountSSOAPI() { s.newSSO().MountAPI(s.Router) }

func (s *Server) newSSO() *sso.Service { return sso.New(s.Core, s.options.Transport) }
