// Package identity logs users in: it serves prelogin and the OAuth token endpoint.
package identity

import (
	"errors"
	"maps"
	"net/http"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/devicelogin"
	"github.com/fidovault/fidovault/internal/feature/fido2"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

// Service is the identity endpoint.
type Service struct {
	*core.Core
	secondFactor *twofactor.Service
	passkeys     *fido2.Service
	deviceLogins *devicelogin.Service
	policies     *orgpolicy.Service
	grantTypes   map[string]GrantTypeHandler
}

// New returns the service.
func New(
	base *core.Core, secondFactor *twofactor.Service, passkeys *fido2.Service,
	deviceLogins *devicelogin.Service, policies *orgpolicy.Service,
) *Service {
	return &Service{
		Core: base, secondFactor: secondFactor, passkeys: passkeys, deviceLogins: deviceLogins, policies: policies,
		grantTypes: map[string]GrantTypeHandler{},
	}
}

// GrantTypeHandler answers a token request of a type that this package does not know. An httpx.Error with a Body
// is sent unchanged.
type GrantTypeHandler func(c *httpx.Context, form httpx.Form) (any, error)

// AddGrantType lets another feature serve a grant type.
func (s *Service) AddGrantType(grantType string, handle GrantTypeHandler) {
	s.grantTypes[grantType] = handle
}

// Mount registers the routes under /identity.
func (s *Service) Mount(r *httpx.Router) {
	r.Handle(httpx.Public, s.prelogin, "POST /identity/accounts/prelogin", "POST /identity/accounts/prelogin/password")
	r.Handle(httpx.Public, s.token, "POST /identity/connect/token")
	r.Handle(httpx.Public, s.revoke, "POST /identity/connect/revocation")
}

// MountAPI registers the routes that clients look for under /api.
func (s *Service) MountAPI(r *httpx.Router) {
	r.Handle(httpx.Public, s.prelogin, "POST /api/accounts/prelogin")
	r.Handle(httpx.Public, s.resendDeviceCode, "POST /api/accounts/resend-new-device-otp")
}

func (s *Service) token(c *httpx.Context) error {
	reply, err := s.handleGrantType(c)
	if err != nil {
		return oauthRefusal(err)
	}
	return c.JSON(reply)
}

func (s *Service) handleGrantType(c *httpx.Context) (any, error) {
	form, err := c.Form()
	if err != nil {
		return nil, oauthError("invalid_request", httpx.Refusal(err))
	}
	switch form.Get("grant_type") {
	case "password":
		return s.passwordGrant(c, form)
	case "webauthn":
		return s.passkeyGrant(c, form)
	case "client_credentials":
		return s.apiKeyGrant(c, form)
	case "refresh_token":
		return s.refreshGrant(c, form)
	}
	if handle := s.grantTypes[form.Get("grant_type")]; handle != nil {
		return handle(c, form)
	}
	return nil, oauthError("unsupported_grant_type", httpx.Invalid("The grant type is missing or not supported."))
}

// revoke ends the session of a refresh token. As RFC 7009 asks, an unknown token is no error.
func (s *Service) revoke(c *httpx.Context) error {
	form, err := c.Form()
	if err != nil {
		return err
	}
	return s.Auth.EndSession(c.Ctx(), form.Get("token"))
}

// oauthRefusal puts any error into the shape that clients expect from the token endpoint.
func oauthRefusal(err error) error {
	if required, ok := errors.AsType[*twofactor.RequiredError](err); ok {
		const message = "Two factor required."
		body := map[string]any{
			"error": "invalid_grant", "error_description": message,
			"TwoFactorProviders": required.Providers, "TwoFactorProviders2": required.Challenges,
			"MasterPasswordPolicy": noPasswordPolicy,
		}
		maps.Copy(body, required.Hints)
		return &httpx.Error{Status: http.StatusBadRequest, Message: message, Body: body}
	}
	refusal := httpx.Refusal(err)
	if errors.Is(err, store.ErrStaleUser) {
		refusal = auth.ErrCredentialRemoved
	}
	switch {
	case refusal.Body != nil:
		return refusal
	case refusal.Status == http.StatusBadRequest:
		return oauthError("invalid_grant", refusal)
	default:
		// Clients log out on invalid_grant, which a temporary failure must not cause.
		return oauthError("temporarily_unavailable", refusal)
	}
}

// RefusalWith returns an invalid_grant error with one more field in its body, which tells the client how to continue.
func RefusalWith(refusal *httpx.Error, name, value string) error {
	body := oauthBody("invalid_grant", refusal)
	body[name] = value
	shaped := *refusal
	shaped.Body = body
	return &shaped
}

func oauthError(code string, refusal *httpx.Error) *httpx.Error {
	shaped := *refusal
	shaped.Body = oauthBody(code, refusal)
	return &shaped
}

func oauthBody(code string, refusal *httpx.Error) map[string]any {
	body := map[string]any{
		"error": code, "error_description": refusal.Message,
		"ErrorModel": map[string]string{"Message": refusal.Message, "Object": "error"},
	}
	if refusal.Code != "" {
		body["code"] = refusal.Code
	}
	return body
}
