package sso

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/fidovault/fidovault/internal/base/config"
)

const (
	providerTimeout   = 10 * time.Second
	discoveryLifetime = time.Hour
)

// Provider is the OpenID Connect provider of the settings.
type Provider struct {
	config *config.Config
	client *http.Client
	now    func() time.Time
	known  atomic.Pointer[discovery]
}

// discovery is what the provider says about itself.
type discovery struct {
	*oidc.Provider
	oauth    *oauth2.Config
	verifier *oidc.IDTokenVerifier
	expiry   time.Time
}

// externalUser is a user whom the provider has authenticated.
type externalUser struct {
	Issuer, Subject string
	// VerifiedEmail is empty unless the provider says that it has verified the address.
	VerifiedEmail string
	Name          string
}

// NewProvider returns a provider that fetches its OpenID configuration on first use.
func NewProvider(cfg *config.Config, transport http.RoundTripper, now func() time.Time) *Provider {
	return &Provider{config: cfg, now: now, client: &http.Client{Transport: transport, Timeout: providerTimeout}}
}

// Check returns why logins through the provider cannot start, in words for the operator.
func (p *Provider) Check(ctx context.Context) error {
	_, err := p.discover(ctx)
	return err
}

// RedirectURI is the address that the operator must register at the provider.
func (p *Provider) RedirectURI() string { return p.config.URL.String() + callbackPath }

// issuer is the name under which links are stored. It has no trailing slash, which providers and operators may add.
func (p *Provider) issuer() string { return strings.TrimSuffix(p.config.SSO.Issuer, "/") }

func (p *Provider) discover(ctx context.Context) (*discovery, error) {
	if known := p.known.Load(); known != nil && p.now().Before(known.expiry) {
		return known, nil
	}
	ctx, settings := oidc.ClientContext(ctx, p.client), p.config.SSO
	found, err := oidc.NewProvider(ctx, settings.Issuer)
	if mismatch, ok := errors.AsType[*oidc.IssuerMismatchError](err); ok {
		if strings.TrimSuffix(mismatch.Discovered, "/") != p.issuer() {
			return nil, fmt.Errorf("the provider at %s calls itself %.200q, and the two must be the same",
				settings.Issuer, mismatch.Discovered)
		}
		found, err = oidc.NewProvider(ctx, mismatch.Discovered)
	}
	if err != nil {
		return nil, fmt.Errorf("%s/.well-known/openid-configuration gives no OpenID configuration: %.200s",
			p.issuer(), err.Error())
	}
	endpoint := found.Endpoint()
	for _, address := range []string{endpoint.AuthURL, endpoint.TokenURL} {
		parsed, err := url.Parse(address)
		if err != nil || (parsed.Scheme != "https" && !config.IsLocalhost(parsed.Hostname())) {
			return nil, fmt.Errorf("the provider names the endpoint %.200q, which is not an https:// URL", address)
		}
	}
	if settings.ClientSecret == "" {
		endpoint.AuthStyle = oauth2.AuthStyleInParams
	}
	known := &discovery{
		Provider: found, expiry: p.now().Add(discoveryLifetime),
		verifier: found.Verifier(&oidc.Config{ClientID: settings.ClientID, Now: p.now}),
		oauth: &oauth2.Config{
			ClientID: settings.ClientID, ClientSecret: settings.ClientSecret, Scopes: settings.Scopes,
			Endpoint: endpoint, RedirectURL: p.RedirectURI(),
		},
	}
	p.known.Store(known)
	return known, nil
}

type profileClaims struct {
	Email           string `json:"email"`
	EmailVerified   any    `json:"email_verified"` // some providers send it as text
	Name            string `json:"name"`
	AuthorizedParty string `json:"azp"`
}

// identify exchanges the provider's code for the user who logged in there.
func (p *Provider) identify(ctx context.Context, code, verifier, nonce string) (*externalUser, error) {
	known, err := p.discover(ctx)
	if err != nil {
		return nil, err
	}
	ctx = oidc.ClientContext(ctx, p.client)
	tokens, err := known.oauth.Exchange(ctx, code, oauth2.VerifierOption(verifier))
	if err != nil {
		return nil, fmt.Errorf("the provider gave no tokens; check the client ID and secret: %.200s", err.Error())
	}
	signed, _ := tokens.Extra("id_token").(string)
	token, err := known.verifier.Verify(ctx, signed)
	if err != nil {
		return nil, fmt.Errorf("verify the ID token: %w", err)
	}
	var claims profileClaims
	switch err := token.Claims(&claims); {
	case err != nil:
		return nil, fmt.Errorf("read the ID token: %w", err)
	case token.Nonce != nonce:
		return nil, errors.New("the ID token has the nonce of another login")
	case token.Subject == "":
		return nil, errors.New("the ID token has no subject")
	case claims.AuthorizedParty != "" && claims.AuthorizedParty != p.config.SSO.ClientID:
		return nil, errors.New("the ID token was issued to another client")
	}
	if (claims.Email == "" || claims.EmailVerified == nil) && known.UserInfoEndpoint() != "" {
		if claims, err = known.profile(ctx, tokens, token.Subject); err != nil {
			return nil, err
		}
	}
	external := &externalUser{Issuer: p.issuer(), Subject: token.Subject, Name: claims.Name}
	if claims.EmailVerified == true || claims.EmailVerified == "true" {
		external.VerifiedEmail = claims.Email
	}
	return external, nil
}

// profile fetches the user info, for providers that leave the address out of the ID token.
func (d *discovery) profile(ctx context.Context, tokens *oauth2.Token, subject string) (claims profileClaims, err error) {
	info, err := d.UserInfo(ctx, oauth2.StaticTokenSource(tokens))
	if err != nil {
		return claims, fmt.Errorf("read the user info: %.200s", err.Error())
	}
	if info.Subject != subject {
		return claims, errors.New("the user info is about another subject than the ID token")
	}
	if err := info.Claims(&claims); err != nil {
		return claims, fmt.Errorf("decode the user info: %w", err)
	}
	return claims, nil
}
