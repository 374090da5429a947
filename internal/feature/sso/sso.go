// Package sso is single sign-on through one OpenID Connect provider. To clients it is an OAuth server that issues
// its own codes; to the provider it is a client. It replaces the password at login, but does not unlock the vault.
package sso

import (
	"context"
	"net/http"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/identity"
)

const callbackPath = "/sso/callback"

var errOff = httpx.Invalid("This server does not offer single sign-on. Log in with your master password.").Coded("off")

// Service is single sign-on.
type Service struct {
	*core.Core
	provider *Provider
}

// New returns the service, without contacting the provider. Transport is nil outside tests.
func New(base *core.Core, transport http.RoundTripper) *Service {
	return &Service{base, NewProvider(base.Config, transport, base.DB.Now)}
}

// Mount registers the route under /sso.
func (s *Service) Mount(r *httpx.Router) {
	r.Handle(httpx.Public, s.inBrowser(s.callback), "GET "+callbackPath)
}

// MountIdentity registers the routes under /identity, and the authorization_code grant type.
func (s *Service) MountIdentity(r *httpx.Router, logins *identity.Service) {
	r.Handle(httpx.Public, s.prevalidate, "GET /identity/sso/prevalidate")
	r.Handle(httpx.Public, s.inBrowser(s.authorize), "GET /identity/connect/authorize")
	logins.AddGrantType("authorization_code", func(c *httpx.Context, form httpx.Form) (any, error) {
		return s.exchangeCode(c, form, logins)
	})
}

// MountAPI registers the routes under /api.
func (s *Service) MountAPI(r *httpx.Router) {
	user, enrolling := s.Auth.LoggedIn(), s.Auth.Enrolling()
	r.Handle(httpx.Public, s.lookUpDomain, "POST /api/organizations/domain/sso/verified")
	r.Handle(user, s.showLink, "GET /api/accounts/sso")
	r.Handle(s.Auth.WithProof(user), s.linkCaller, "POST /api/accounts/sso")
	r.Handle(s.Auth.WithProof(user), s.unlinkCaller, "DELETE /api/accounts/sso")
	// A second factor cannot be set up without a master password, so this comes before enrolment.
	r.Handle(s.Auth.WithRecentProof(enrolling), s.setPassword, "POST /api/accounts/set-password")
	r.Handle(user, noRecoveryEnrolment, "GET /api/organizations/"+identity.SSOIdentifier+"/auto-enroll-status")
}

// WarnIfUnusable logs what is wrong with the provider. The server keeps running, and tries again at the next login.
func (s *Service) WarnIfUnusable(ctx context.Context) {
	if !s.Config.SSO.Enabled() {
		return
	}
	if err := s.provider.Check(ctx); err != nil && ctx.Err() == nil {
		s.Log.Warn("single sign-on does not work yet: check FIDOVAULT_SSO_ISSUER", "error", err)
	}
}

// Sweep deletes the flows that nobody finished.
func (s *Service) Sweep(ctx context.Context) error {
	return store.Sweep[store.SsoFlow, uuid.UUID](ctx, s.DB, "ExpirationDate")
}

// lookUpDomain returns the identifier, so that the user need not type it. The answer is the same for every address.
func (s *Service) lookUpDomain(c *httpx.Context) error {
	var providers []map[string]string
	if s.Config.SSO.Enabled() {
		providers = append(providers, map[string]string{
			"organizationIdentifier": identity.SSOIdentifier, "organizationName": identity.SSOIdentifier,
			"domainName": s.Config.URL.Hostname(), "object": "verifiedOrganizationDomainSsoDetails",
		})
	}
	return c.JSON(wire.NewList(providers))
}

// noRecoveryEnrolment answers clients that set a first password. They assume that the identifier names an organization.
func noRecoveryEnrolment(c *httpx.Context) error {
	return c.JSON(map[string]any{
		"id": uuid.Nil, "resetPasswordEnabled": false, "object": "organizationAutoEnrollStatus",
	})
}
