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
	"github.com/fidovault/fidovault/internal/feature/account"
	"github.com/fidovault/fidovault/internal/feature/activity"
	"github.com/fidovault/fidovault/internal/feature/device"
	"github.com/fidovault/fidovault/internal/feature/devicelogin"
	"github.com/fidovault/fidovault/internal/feature/domains"
	"github.com/fidovault/fidovault/internal/feature/emergency"
	"github.com/fidovault/fidovault/internal/feature/extras"
	"github.com/fidovault/fidovault/internal/feature/fido2"
	"github.com/fidovault/fidovault/internal/feature/identity"
	"github.com/fidovault/fidovault/internal/feature/meta"
	"github.com/fidovault/fidovault/internal/feature/organization"
	"github.com/fidovault/fidovault/internal/feature/rotation"
	"github.com/fidovault/fidovault/internal/feature/send"
	"github.com/fidovault/fidovault/internal/feature/signup"
	"github.com/fidovault/fidovault/internal/feature/site"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
	"github.com/fidovault/fidovault/internal/feature/vault"
	"github.com/fidovault/fidovault/internal/feature/vaultsync"
)

// services maps each name that `fidovault serve` takes to what it mounts.
var services = map[string]func(s *Server, ctx context.Context) error{
	"identity":      (*Server).mountIdentity,
	"api":           (*Server).mountAPI,
	"web":           (*Server).mountWeb,
	"attachments":   (*Server).mountAttachments,
	"notifications": (*Server).mountNotifications,
	"icons":         (*Server).mountIcons,
	"events":        (*Server).mountEvents,
	"sso":           (*Server).mountSSO,
	"admin":         (*Server).mountAdmin,
	"backup":        (*Server).mountBackup,
}

// Services returns the names of all services.
func Services() []string { return slices.Sorted(maps.Keys(services)) }

// Server is a set of services in one process.
type Server struct {
	*httpx.Router
	// Core is nil when no service needs the database.
	Core *core.Core

	config   *config.Config
	log      *slog.Logger
	options  core.Options
	features *features
	chores   []func(context.Context) error
	// workers run beside the listener until their context ends.
	workers []func(context.Context)
	// openSockets is nil without the notifications service.
	openSockets func() int
	readiness   readiness
}

// features are built once, however many services mount them.
type features struct {
	fido2     *fido2.Service
	twoFactor *twofactor.Service
	identity  *identity.Service
}

// New opens what the named services need and mounts them. No names means all.
func New(ctx context.Context, cfg *config.Config, log *slog.Logger, options core.Options, names ...string) (*Server, error) {
	if len(names) == 0 {
		names = Services()
	}
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	for _, name := range names {
		if services[name] == nil {
			return nil, fmt.Errorf("unknown service %q: the services are %s", name, strings.Join(Services(), ", "))
		}
	}
	s := &Server{Router: httpx.NewRouter(cfg, log), config: cfg, log: log, options: options}
	s.Handle(httpx.Public, alive, "GET /alive", "HEAD /alive")
	s.Handle(httpx.Public, s.ready, "GET /ready", "HEAD /ready")
	for _, name := range names {
		if err := services[name](s, ctx); err != nil {
			return nil, errors.Join(err, s.Close(ctx))
		}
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

func (s *Server) open(ctx context.Context) (err error) {
	if s.Core != nil {
		return nil
	}
	s.Core, err = core.Open(ctx, s.config, s.log, s.options)
	return err
}

// openAccounts is open for the services that log people in or manage how they do.
func (s *Server) openAccounts(ctx context.Context) error {
	if err := s.open(ctx); err != nil || s.features != nil {
		return err
	}
	models, err := openModels(ctx, s.Core, s.options)
	if err != nil {
		return err
	}
	if models != nil {
		s.chores = append(s.chores, models.Refresh)
	}
	s.startPush()
	keys := fido2.New(s.Core, models)
	twoFactor := twofactor.New(s.Core, append(otherProviders(s.Core, s.options), keys)...)
	s.features = &features{fido2: keys, twoFactor: twoFactor, identity: identity.New(s.Core, twoFactor, keys)}
	return nil
}

func (s *Server) mountIdentity(ctx context.Context) error {
	if err := s.openAccounts(ctx); err != nil {
		return err
	}
	s.Handle(httpx.Public, alive, "GET /identity/alive")
	s.features.identity.Mount(s.Router)
	s.features.identity.AddGrant(send.GrantType, send.New(s.Core).Grant)
	s.features.fido2.MountIdentity(s.Router)
	s.mountSSOIdentity()
	s.chores = append(s.chores, s.Core.Auth.Sweep, s.features.fido2.Sweep, s.features.fido2.FlagCompromisedModels)

	if err := errors.Join(s.Core.RecordURL(ctx), s.features.fido2.WarnIfMoved(ctx)); err != nil {
		return err
	}
	signups := signup.New(s.Core)
	signups.Mount(s.Router)
	link, err := signups.FirstInvitation(ctx)
	if link != "" && err == nil {
		s.log.Warn("no account exists yet: open this link to create the first", "link", link)
	}
	return err
}

func (s *Server) mountAPI(ctx context.Context) error {
	if err := s.openAccounts(ctx); err != nil {
		return err
	}
	s.Handle(httpx.Public, alive, "GET /api/alive")
	s.features.identity.MountAPI(s.Router)
	accounts, items := account.New(s.Core, s.features.twoFactor), vault.New(s.Core)
	organizations := organization.New(s.Core)
	history, sends := activity.New(s.Core), send.New(s.Core)
	deviceLogins, contacts := devicelogin.New(s.Core), emergency.New(s.Core, items)
	s.chores = append(s.chores, history.Sweep, deviceLogins.Sweep, contacts.AdvanceRequests, items.EmptyOldTrash, sends.Sweep, s.Core.Files.Sweep)
	for _, feature := range []interface{ Mount(*httpx.Router) }{
		meta.New(s.Core), extras.New(s.Core), accounts, history, device.New(s.Core), deviceLogins, s.features.twoFactor,
		items, sends, contacts, domains.New(s.Core), organizations,
		vaultsync.New(s.Core, accounts, items, s.features.fido2),
		rotation.New(s.Core, items, sends, contacts, organizations, s.features.fido2),
	} {
		feature.Mount(s.Router)
	}
	s.mountEventsAPI()
	s.mountSSOAPI()
	return nil
}

func (s *Server) mountAttachments(ctx context.Context) error {
	if err := s.open(ctx); err != nil {
		return err
	}
	s.Handle(httpx.Public, alive, "GET /attachments/alive")
	s.Core.Files.Mount(s.Router)
	return nil
}

// mountWeb opens no database, so the web container needs no secret.
func (s *Server) mountWeb(context.Context) error { return site.Mount(s.Router, s.config) }

func alive(c *httpx.Context) error { return c.Bytes("text/plain; charset=utf-8", []byte("alive")) }
