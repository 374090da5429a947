package doctor

import (
	"context"
	"fmt"
	"net/http"
	"net/netip"

	"github.com/fidovault/fidovault/internal/feature/meta"
)

// madeUpClient is reserved for documentation, so no real client has it.
var madeUpClient = netip.MustParseAddr("192.0.2.77")

const sendAddress = "Have the outermost proxy write the header itself. In nginx: `proxy_set_header X-Forwarded-For $remote_addr`."

func (e *checker) checkProxy(ctx context.Context) {
	const shared = " All clients share one rate limit, so a stranger's guesses can lock others out."
	seen := e.server
	proxied := e.URL.Scheme == "https" && !seen.TLS
	headerLost := proxied && seen.Forwarded == meta.ForwardedAbsent
	switch {
	case seen.Forwarded == meta.ForwardedIgnored:
		e.fail("proxy.untrusted", fmt.Sprintf("The proxy at %s sends X-Forwarded-For, but the server does not trust it.", seen.Client)+shared,
			fmt.Sprintf("Add %s, or its network, to FIDOVAULT_TRUSTED_PROXIES.", seen.Client))
	case headerLost:
		e.fail("proxy.no-header", "A proxy is in front, but sends no X-Forwarded-For."+shared,
			sendAddress+fmt.Sprintf(" Then list %s in FIDOVAULT_TRUSTED_PROXIES.", seen.Client))
	case seen.Client != e.own && (seen.Client.IsPrivate() || seen.Client.IsLoopback()):
		e.warn("proxy.address-hidden", fmt.Sprintf("This machine is %s, but the server takes it for %s: a port forwarder or load balancer hides the address.", e.own, seen.Client),
			"That is usual on the server's own host or network. If a run from outside shows it too, all clients share one rate limit: make the forwarder keep the address.")
	}

	forged, _ := e.diagnose(ctx, e.vault, http.Header{"X-Forwarded-For": {madeUpClient.String()}})
	if forged != nil && forged.Client == madeUpClient {
		if e.own.IsLoopback() && seen.Client == e.own && !headerLost {
			e.warn("proxy.forged-locally", "The server believes a made-up X-Forwarded-For from this machine, which it may take for its proxy.",
				"Run this check from another machine. It shows whether strangers are believed too.")
		} else {
			e.fail("proxy.forged", "The server believes a made-up X-Forwarded-For, so anyone can dodge the limit on guesses per address.",
				sendAddress+" List only the proxies' own addresses in FIDOVAULT_TRUSTED_PROXIES.")
		}
	}

	// With one origin there is nothing to choose by the Host header.
	if !seen.HostListed && len(seen.Origins) > 1 && e.isListed() {
		e.fail("proxy.host", "The proxy replaces the Host header, so the server cannot tell at which of its origins an app signs.",
			"Pass the header on, port included. In nginx: `proxy_set_header Host $http_host`.")
	}
	e.pass("proxy", "The server sees this machine as %s, and believes no made-up X-Forwarded-For.", seen.Client)
}
