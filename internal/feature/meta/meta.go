// Package meta tells clients what this server is and what it offers.
package meta

import (
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/version"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// protocolVersion is the release of Bitwarden's server whose protocol we speak. Clients turn features on by it.
const protocolVersion = "2026.6.0"

// Service is /api/config and its neighbours.
type Service struct{ *core.Core }

// New returns the service.
func New(base *core.Core) *Service { return &Service{base} }

// Mount registers the routes.
func (s *Service) Mount(r *httpx.Router) {
	r.Handle(httpx.Public, s.config, "GET /api/config")
	r.Handle(httpx.Public, s.diagnostics, "GET /api/diagnostics")
	r.Handle(httpx.Public, func(c *httpx.Context) error { return c.JSON(protocolVersion) }, "GET /api/version")
	r.Handle(httpx.Public, func(c *httpx.Context) error { return c.JSON(wire.Time(s.DB.Now())) }, "GET /api/now")
	// Clients ask for these unprompted and show an error if they are missing.
	r.Handle(s.Auth.LoggedIn(), emptyList, "GET /api/tasks")
}

func emptyList(c *httpx.Context) error { return c.JSON(wire.NewList[any](nil)) }

func (s *Service) config(c *httpx.Context) error {
	vault := s.Config.URL.String()
	return c.JSON(map[string]any{
		"object":  "config",
		"version": protocolVersion,
		"gitHash": version.String(),
		"server":  map[string]string{"name": "fidovault", "url": vault},
		"environment": map[string]any{
			"vault": vault, "api": vault + "/api", "identity": vault + "/identity",
			"notifications": vault + "/notifications", "sso": "", "cloudRegion": nil,
		},
		"featureStates": s.Config.ClientFlags,
		"push":          map[string]any{"pushTechnology": 0, "vapidPublicKey": nil},
		"communication": nil,
		"settings":      map[string]bool{"disableUserRegistration": s.Config.Signups != config.SignupsOpen},
		"fidovault": map[string]any{
			"version": version.String(), "signups": s.Config.Signups, "mail": s.Mail.Enabled(),
			"sso": s.Config.SSO.Enabled(), "policy": s.policy(),
		},
	})
}

// policy lets the web vault show the requirements for a key before the user tries to register one.
func (s *Service) policy() map[string]any {
	policy := &s.Config.Policy
	return map[string]any{
		"require": policy.Require, "userVerification": policy.UserVerification, "attachment": policy.Attachment,
		"allowSynced": policy.AllowSynced, "attestation": policy.RequireAttestation,
		"restrictsModels": len(policy.AllowedModels)+len(policy.DeniedModels) > 0,
	}
}
