package server

import (
	"context"
	"errors"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/feature/icons"
	"github.com/fidovault/fidovault/internal/feature/notifications"
	"github.com/fidovault/fidovault/internal/feature/send"
	"github.com/fidovault/fidovault/internal/feature/site"
)

// need is how much of the installation a service opens. Each level includes those before it.
type need int

const (
	// needsNothing is for services that face the most untrusted input: without a database they hold no secret.
	needsNothing need = iota
	needsDatabase
	// needsAccounts adds the FIDO metadata and mobile push, for services that log people in or change their data.
	needsAccounts
)

// services has each name that `fidovault serve` takes.
var services = map[string]struct {
	needs need
	mount func(s *Server, ctx context.Context) error
}{
	"identity":      {needsAccounts, (*Server).mountIdentity},
	"api":           {needsAccounts, (*Server).mountAPI},
	"admin":         {needsAccounts, (*Server).mountAdmin},
	"attachments":   {needsDatabase, (*Server).mountAttachments},
	"notifications": {needsDatabase, (*Server).mountNotifications},
	"events":        {needsDatabase, (*Server).mountEvents},
	"sso":           {needsDatabase, (*Server).mountSSO},
	"web":           {needsNothing, (*Server).mountWeb},
	"icons":         {needsNothing, (*Server).mountIcons},
	"backup":        {needsNothing, (*Server).mountBackup}, // a schedule raises its need
}

func (s *Server) mountIdentity(ctx context.Context) error {
	f := s.Features
	s.Handle(httpx.Public, alive, "GET /identity/alive")
	f.Identity.Mount(s.Router)
	f.Identity.AddGrantType(send.GrantType, f.Sends.IssueToken)
	f.FIDO2.MountIdentity(s.Router)
	f.SSO.MountIdentity(s.Router, f.Identity)
	f.Signups.Mount(s.Router)
	s.jobs = append(s.jobs, f.SSO.Sweep, s.Core.Auth.Sweep, f.FIDO2.Sweep, f.FIDO2.FlagCompromisedModels)

	if err := errors.Join(s.Core.RecordURL(ctx), f.FIDO2.WarnIfDomainChanged(ctx)); err != nil {
		return err
	}
	link, err := f.Signups.FirstInvitation(ctx)
	if link != "" && err == nil {
		s.log.Warn("no account exists yet: open this link to create the first", "link", link)
	}
	return err
}

func (s *Server) mountAPI(context.Context) error {
	f := s.Features
	s.Handle(httpx.Public, alive, "GET /api/alive")
	f.Identity.MountAPI(s.Router)
	for _, feature := range []interface{ Mount(*httpx.Router) }{
		f.Meta, f.Extras, f.Accounts, f.Activity, f.Devices, f.DeviceLogins, f.TwoFactor,
		f.Vault, f.Sends, f.Emergency, f.Domains, f.Organizations, f.Sync, f.Rotation,
	} {
		feature.Mount(s.Router)
	}
	f.Events.MountAPI(s.Router)
	f.Policies.Mount(s.Router, f.Organizations.CheckInvitation)
	f.SSO.MountAPI(s.Router)
	s.jobs = append(s.jobs,
		f.Activity.Sweep, f.DeviceLogins.Sweep, f.Emergency.AdvanceRequests, f.Vault.EmptyOldTrash,
		f.Sends.Sweep, s.Core.Files.Sweep, f.Events.Sweep, f.Policies.Sweep)
	return nil
}

func (s *Server) mountAdmin(context.Context) error {
	s.Handle(httpx.Public, alive, "GET /admin/alive")
	s.Features.Admin.Mount(s.Router)
	return site.MountConsole(s.Router, s.config)
}

func (s *Server) mountAttachments(context.Context) error {
	s.Handle(httpx.Public, alive, "GET /attachments/alive")
	s.Core.Files.Mount(s.Router)
	return nil
}

func (s *Server) mountNotifications(context.Context) error {
	s.Handle(httpx.Public, alive, "GET /notifications/alive")
	hubs := notifications.New(s.Core) // not among Features, because it subscribes to the bus
	hubs.Mount(s.Router)
	s.openSockets = hubs.OpenSockets
	s.jobs = append(s.jobs, hubs.CheckSessions)
	s.workers = append(s.workers, atShutdown(hubs.Close))
	return nil
}

func (s *Server) mountEvents(context.Context) error {
	s.Handle(httpx.Public, alive, "GET /events/alive")
	s.Features.Events.Mount(s.Router)
	return nil
}

func (s *Server) mountSSO(context.Context) error {
	s.Handle(httpx.Public, alive, "GET /sso/alive")
	s.Features.SSO.Mount(s.Router)
	s.workers = append(s.workers, s.Features.SSO.WarnIfUnusable)
	return nil
}

func (s *Server) mountWeb(context.Context) error { return site.Mount(s.Router, s.config) }

func (s *Server) mountIcons(context.Context) error {
	s.Handle(httpx.Public, alive, "GET /icons/alive")
	icons.New(s.config.Icons, s.options.Transport, s.options.Clock).Mount(s.Router)
	return nil
}

func alive(c *httpx.Context) error { return c.Bytes("text/plain; charset=utf-8", []byte("alive")) }
