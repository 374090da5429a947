package meta

import (
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/fidovault/fidovault/assetlinks"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/version"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Diagnostics is how the server sees itself and one request, for `fidovault doctor`.
//
// The route is public. It therefore holds only what other public routes reveal too, and the caller's address as
// the server sees it. It repeats no header, since headers can name the hosts behind a proxy.
type Diagnostics struct {
	Version     string    `json:"version"`
	URL         string    `json:"url"`
	RPID        string    `json:"rpId"`
	Origins     []string  `json:"origins"`
	AndroidApps []string  `json:"androidApps"`
	Time        time.Time `json:"time"`

	Client    netip.Addr `json:"client"`
	Forwarded Forwarding `json:"forwarded"`
	// TLS says that the request reached the server itself encrypted.
	TLS bool `json:"tls"`
	// HostListed says that the Host header names one of Origins.
	HostListed bool `json:"hostListed"`
}

// Forwarding says whether the server trusted a request's X-Forwarded-For header.
type Forwarding string

// The values of Forwarding.
const (
	ForwardedAbsent   Forwarding = "absent"
	ForwardedBelieved Forwarding = "believed"
	// ForwardedIgnored means that the first entry did not come through trusted proxies alone.
	ForwardedIgnored Forwarding = "ignored"
)

func (s *Service) diagnostics(c *httpx.Context) error {
	fido2 := s.Config.FIDO2
	host := strings.ToLower(strings.TrimSuffix(c.Request.Host, ":443"))
	return c.JSON(Diagnostics{
		Version: version.String(), URL: s.Config.URL.String(), RPID: fido2.RPID, Origins: fido2.WebOrigins,
		AndroidApps: wire.Map(fido2.AndroidApps, assetlinks.App.String), Time: s.DB.Now(),
		Client: c.Addr, Forwarded: s.forwarding(c), TLS: c.Request.TLS != nil,
		HostListed: slices.ContainsFunc(fido2.WebOrigins, func(origin string) bool {
			return strings.HasSuffix(origin, "://"+host)
		}),
	})
}

func (s *Service) forwarding(c *httpx.Context) Forwarding {
	first, _, _ := strings.Cut(c.Request.Header.Get("X-Forwarded-For"), ",")
	if first == "" {
		return ForwardedAbsent
	}
	peer := hopAddress(c.Request.RemoteAddr)
	trusted := slices.ContainsFunc(s.Config.TrustedProxies, func(proxy netip.Prefix) bool {
		return proxy.Contains(peer)
	})
	if trusted && hopAddress(first) == c.Addr {
		return ForwardedBelieved
	}
	return ForwardedIgnored
}

func hopAddress(text string) netip.Addr {
	text = strings.TrimSpace(text)
	address, _ := netip.ParseAddr(text)
	if withPort, err := netip.ParseAddrPort(text); err == nil {
		address = withPort.Addr()
	}
	return address.Unmap().WithZone("")
}
