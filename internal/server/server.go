// Package server wires features into services and runs them.
package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mds"
	"github.com/fidovault/fidovault/internal/feature/push"
)

// Services returns the names of all services.
func Services() []string { return slices.Sorted(maps.Keys(services)) }

// Server is a set of services in one process.
type Server struct {
	*httpx.Router
	// Core and Features are nil when no service needs the database.
	Core     *core.Core
	Features *Features

	config  *config.Config
	log     *slog.Logger
	options core.Options
	jobs    []func(context.Context) error
	// workers run beside the listener until their context ends.
	workers []func(context.Context)
	// openSockets is nil without the notifications service.
	openSockets func() int
	readiness   readiness
}

// New opens what the named services need and mounts them. No names means all.
func New(ctx context.Context, cfg *config.Config, log *slog.Logger, options core.Options, names ...string) (*Server, error) {
	if len(names) == 0 {
		names = Services()
	}
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	for _, name := range names {
		if _, known := services[name]; !known {
			return nil, fmt.Errorf("unknown service %q: the services are %s", name, strings.Join(Services(), ", "))
		}
	}
	s := &Server{Router: httpx.NewRouter(cfg, log), config: cfg, log: log, options: options}
	s.Handle(httpx.Public, alive, "GET /alive", "HEAD /alive")
	s.Handle(httpx.Public, s.ready, "GET /ready", "HEAD /ready")
	if err := s.mount(ctx, names); err != nil {
		return nil, errors.Join(err, s.Close(ctx))
	}
	return s, nil
}

// Close sends queued mail until ctx ends, and closes the database.
func (s *Server) Close(ctx context.Context) error {
	if s.Core == nil {
		return nil
	}
	return s.Core.Close(ctx)
}

// mount opens as much as the most demanding of the services needs, then mounts each.
func (s *Server) mount(ctx context.Context, names []string) error {
	needs := needsNothing
	for _, name := range names {
		needs = max(needs, services[name].needs)
	}
	if slices.Contains(names, "backup") && s.config.Backup.Schedule != nil {
		needs = max(needs, needsDatabase)
	}
	if needs > needsNothing {
		if err := s.open(ctx, needs); err != nil {
			return err
		}
	}
	for _, name := range names {
		if err := services[name].mount(s, ctx); err != nil {
			return err
		}
	}
	return nil
}

func (s *Server) open(ctx context.Context, needs need) (err error) {
	if s.Core, err = core.Open(ctx, s.config, s.log, s.options); err != nil {
		return err
	}
	var models *mds.Catalog
	if needs == needsAccounts {
		if models, err = openModels(ctx, s.Core, s.options); err != nil {
			return err
		}
		if models != nil {
			s.jobs = append(s.jobs, models.Refresh)
		}
		s.startPush()
		// These services can reach the mail server, so they send what any process has left in the outbox.
		s.jobs = append(s.jobs, s.Core.Mail.Sweep)
		s.Core.Mail.Wake()
	}
	s.Features = newFeatures(s.Core, models, s.options.Transport)
	return nil
}

// startPush runs in every process that can change data, since each pushes its own notifications.
func (s *Server) startPush() {
	phones := push.New(s.Core, s.options.Transport)
	s.jobs = append(s.jobs, phones.Sweep)
	s.workers = append(s.workers, atShutdown(phones.Flush))
}

func atShutdown(finish func()) func(context.Context) {
	return func(ctx context.Context) {
		<-ctx.Done()
		finish()
	}
}
