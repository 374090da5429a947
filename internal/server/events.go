package server

import (
	"context"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/feature/events"
	"github.com/fidovault/fidovault/internal/feature/organization"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

func (s *Server) mountEvents(ctx context.Context) error {
	if err := s.open(ctx); err != nil {
		return err
	}
	s.Handle(httpx.Public, alive, "GET /events/alive")
	events.New(s.Core).Mount(s.Router)
	return nil
}

// mountEventsAPI registers the routes under /api by which logs are read and policies are set.
func (s *Server) mountEventsAPI() {
	logs, policies := events.New(s.Core), orgpolicy.New(s.Core)
	logs.MountAPI(s.Router)
	policies.Mount(s.Router, organization.New(s.Core).CheckInvitation)
	s.chores = append(s.chores, logs.Sweep, policies.Sweep)
}
