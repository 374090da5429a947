package doctor

import (
	"context"
	"fmt"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/fidovault/fidovault/internal/base/config"
)

const (
	noticeableSkew = 30 * time.Second
	// harmfulSkew is how long before a token expires Bitwarden's clients renew it.
	harmfulSkew = 5 * time.Minute
)

func (c *checker) checkURL() {
	configured, err := config.ParseURL(c.server.URL)
	if err != nil {
		c.fail("url.host", fmt.Sprintf("The server's own URL cannot be used: %v.", err), "Set FIDOVAULT_URL="+c.URL.String()+".")
		return
	}
	c.compareURL(configured)

	if _, err := netip.ParseAddr(c.server.RPID); err == nil {
		c.fail("url.ip-address",
			"The RP ID is the IP address "+c.server.RPID+", and browsers allow security keys only on a host name.",
			"Give the server a name in DNS, and put that in FIDOVAULT_URL. For use on this machine only, localhost works.")
	}
	if c.URL.Scheme == "http" && config.IsLocalhost(c.URL.Hostname()) {
		c.warn("url.local-http", "Plain HTTP on localhost works for the web vault, but Bitwarden's apps and CLI need HTTPS.",
			"Start the server with --local-tls.")
	} else if c.URL.Scheme == "http" {
		c.fail("url.http", "The URL is not https://, so browsers allow neither encryption nor security keys there.",
			"Serve HTTPS, from a proxy or with FIDOVAULT_TLS_CERT, and change FIDOVAULT_URL to match.")
	}
	c.pass("url", "This URL matches the server's settings. Its RP ID is %s.", c.server.RPID)
}

// allowsKeys reports whether browsers allow WebAuthn at an address. A fix must not suggest any other address.
func allowsKeys(address *url.URL) bool {
	_, err := netip.ParseAddr(address.Hostname())
	return err != nil && (address.Scheme == "https" || config.IsLocalhost(address.Hostname()))
}

func (c *checker) isListed() bool { return slices.Contains(c.server.Origins, config.Origin(c.URL)) }

func (c *checker) compareURL(configured *url.URL) {
	const refused = " Security keys are rejected at this address, and links in mail point to another one."
	host, rpID := c.URL.Hostname(), c.server.RPID
	fix := fmt.Sprintf("Use %s in clients, or set FIDOVAULT_URL=%s%s.", configured, config.Origin(c.URL), configured.Path)
	if !allowsKeys(c.URL) {
		fix = fmt.Sprintf("Use %s in clients.", configured)
	} else if !allowsKeys(configured) {
		fix = fmt.Sprintf("Set FIDOVAULT_URL=%s%s.", config.Origin(c.URL), configured.Path)
	}
	switch {
	case c.isListed():
		if host != rpID && !strings.HasSuffix(host, "."+rpID) {
			message := fmt.Sprintf(
				"%s is a listed origin but is outside the RP ID %s, so browsers offer no key here.", host, rpID)
			c.warn("url.rp-id", message,
				fmt.Sprintf("Use %s or a name under it, or list this origin in https://%s/.well-known/webauthn.", rpID, rpID))
		}
	case host != configured.Hostname():
		c.fail("url.host", fmt.Sprintf("The server is reached as %s, but its RP ID is %s.", host, rpID)+refused,
			fix+" Keys work only under the RP ID that they were registered for.")
	case c.URL.Scheme != configured.Scheme:
		message := fmt.Sprintf("The server is reached over %s, but FIDOVAULT_URL says %s.", c.URL.Scheme, configured.Scheme)
		c.fail("url.scheme", message+refused, fix)
	default:
		c.fail("url.port", fmt.Sprintf("The server is reached on port %s, but FIDOVAULT_URL says %s.",
			port(c.URL.Scheme, c.URL.Port()), port(configured.Scheme, configured.Port()))+refused, fix)
	}
	if configured.Path != c.URL.Path {
		c.fail("url.path", fmt.Sprintf("The vault's path is %s/, not %s/.", configured.Path, c.URL.Path),
			fmt.Sprintf("Use %s in clients, or set FIDOVAULT_URL=%s and have the proxy pass the whole path.", configured, c.URL))
	}
}

// compareSettings notices settings that were edited since the server started, or that belong to another one.
func (c *checker) compareSettings() {
	if c.server != nil && c.server.URL != c.Settings.URL.String() {
		message := fmt.Sprintf("These settings give the URL %s, but the server runs with %.200s.", c.Settings.URL, c.server.URL)
		c.warn("settings.differ", message, "Give this command the server's settings. If they were changed, restart the server.")
	}
}

func (c *checker) checkClock(ctx context.Context) {
	asked := time.Now()
	seen, answer := c.diagnose(ctx, c.vault, nil)
	if seen == nil {
		c.fail("services.down", "The api service answered once, and then gave "+answer.String()+".",
			"Read the log of each of its replicas.")
		return
	}
	// The server read its clock at some moment of the request, so only what lies outside that span is skew.
	skew, direction := time.Until(seen.Time), "ahead of"
	if skew < 0 {
		skew, direction = asked.Sub(seen.Time), "behind"
	}
	message := fmt.Sprintf("The server's clock is %s %s this machine's.", skew.Round(time.Second), direction)
	const fix = "Turn on time synchronisation on the machine whose clock is wrong: timedatectl set-ntp true."
	switch {
	case skew > harmfulSkew:
		c.fail("clock.wrong", message+" Clients cannot tell when their sessions expire.", fix)
	case skew > noticeableSkew:
		c.warn("clock.drifting", message, fix)
	}
	c.pass("clock", "The server's clock agrees with this machine's.")
}
