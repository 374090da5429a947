package doctor

import (
	"context"
	"fmt"
	"net/http"
	"net/netip"

	"github.com/fidovault/fidovault/internal/feature/meta"
)

// forgedClient is reserved for documentation, so no real client has it.
var forgedClient = netip.MustParseAddr("192.0.2.77")

const sendAddress = "Make the outermost proxy set the header. In nginx: `proxy_set_header X-Forwarded-For $remote_addr`."

func (c *checker) checkProxy(ctx context.Context) {
	const shared = " All clients share one rate limit, so one person's failed logins can lock others out."
	seen := c.server
	proxied := c.URL.Scheme == "https" && !seen.TLS
	headerLost := proxied && seen.Forwarded == meta.ForwardedAbsent
	switch {
	case seen.Forwarded == meta.ForwardedIgnored:
		message := fmt.Sprintf("The proxy at %s sends X-Forwarded-For, but the server does not trust it.", seen.Client)
		c.fail("proxy.untrusted", message+shared,
			fmt.Sprintf("Add %s, or its network, to FIDOVAULT_TRUSTED_PROXIES.", seen.Client))
	case headerLost:
		c.fail("proxy.no-header", "A proxy is in front, but sends no X-Forwarded-For."+shared,
			sendAddress+fmt.Sprintf(" Then list %s in FIDOVAULT_TRUSTED_PROXIES.", seen.Client))
	case seen.Client != c.own && (seen.Client.IsPrivate() || seen.Client.IsLoopback()):
		message := fmt.Sprintf("This machine is %s, but the server sees it as %s: "+
			"a port forwarder or load balancer hides the address.", c.own, seen.Client)
		c.warn("proxy.address-hidden", message, "That is normal on the server's own host or network. "+
			"If a run from outside shows it too, all clients share one rate limit: make the forwarder keep the address.")
	}

	forged, _ := c.diagnose(ctx, c.vault, http.Header{"X-Forwarded-For": {forgedClient.String()}})
	if forged != nil && forged.Client == forgedClient {
		if c.own.IsLoopback() && seen.Client == c.own && !headerLost {
			c.warn("proxy.forged-locally",
				"The server accepts a forged X-Forwarded-For from this machine, perhaps because it trusts it as its proxy.",
				"Run this check from another machine, to see whether the server accepts the header from others too.")
		} else {
			c.fail("proxy.forged",
				"The server accepts a forged X-Forwarded-For, so anyone can bypass the rate limit per address.",
				sendAddress+" List only the proxies' own addresses in FIDOVAULT_TRUSTED_PROXIES.")
		}
	}

	// With one origin there is nothing to choose by the Host header.
	if !seen.HostListed && len(seen.Origins) > 1 && c.isListed() {
		c.fail("proxy.host", "The proxy replaces the Host header, so the server cannot tell which of its origins an app uses.",
			"Pass the header on, port included. In nginx: `proxy_set_header Host $http_host`.")
	}
	c.pass("proxy", "The server sees this machine as %s, and ignores a forged X-Forwarded-For.", seen.Client)
}
