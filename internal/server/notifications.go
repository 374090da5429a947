package server

import (
	"context"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/feature/notifications"
	"github.com/fidovault/fidovault/internal/feature/push"
)

func (s *Server) mountNotifications(ctx context.Context) error {
	if err := s.open(ctx); err != nil {
		return err
	}
	s.Handle(httpx.Public, alive, "GET /notifications/alive")
	hubs := notifications.New(s.Core)
	hubs.Mount(s.Router)
	s.openSockets = hubs.OpenSockets
	s.chores = append(s.chores, hubs.CheckSessions)
	s.workers = append(s.workers, atShutdown(hubs.Close))
	return nil
}

// startPush runs in every process that can change data, since each pushes its own events.
func (s *Server) startPush() {
	phones := push.New(s.Core, s.options.Transport)
	s.chores = append(s.chores, phones.Sweep)
	s.workers = append(s.workers, atShutdown(phones.Flush))
}

func atShutdown(finish func()) func(context.Context) {
	return func(ctx context.Context) {
		<-ctx.Done()
		finish()
	}
}
