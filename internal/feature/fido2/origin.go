package fido2

import (
	"slices"
	"strings"

	"github.com/fidovault/fidovault/assetlinks"
	"github.com/fidovault/fidovault/internal/base/httpx"
)

// headerOrigin is the origin for a challenge on our own routes: the Origin header, which must be listed.
func (s *Service) headerOrigin(c *httpx.Context) (string, error) {
	if origin := c.Request.Header.Get("Origin"); origin != "" && !s.isListed(origin) {
		const message = "The origin %.100q may not use security keys on this server. The vault is at %s."
		return "", httpx.Invalid(message, origin, s.Config.URL).Coded("origin")
	}
	return s.clientOrigin(c), nil
}

// clientOrigin is the origin for a challenge on Bitwarden's routes. Extensions and the desktop app send an
// Origin of their own but sign in our connector page, so they get the web origin that they called.
func (s *Service) clientOrigin(c *httpx.Context) string {
	if origin := c.Request.Header.Get("Origin"); s.isListed(origin) {
		return origin
	}
	origins := s.Config.FIDO2.WebOrigins
	called := slices.IndexFunc(origins, func(origin string) bool {
		_, host, _ := strings.Cut(origin, "://")
		return strings.EqualFold(host, strings.TrimSuffix(c.Request.Host, ":443"))
	})
	return origins[max(called, 0)]
}

func (s *Service) isListed(origin string) bool {
	isAppOrigin := func(app assetlinks.App) bool { return app.Fingerprint.Origin() == origin }
	return slices.Contains(s.Config.FIDO2.WebOrigins, origin) ||
		slices.ContainsFunc(s.Config.FIDO2.AndroidApps, isAppOrigin)
}
