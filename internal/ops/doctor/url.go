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
	// harmfulSkew is how long before its end Bitwarden's clients renew a token.
	harmfulSkew = 5 * time.Minute
)

func (e *checker) checkURL() {
	configured, err := config.ParseURL(e.server.URL)
	if err != nil {
		e.fail("url.host", fmt.Sprintf("The server's own URL cannot be used: %v.", err), "Set FIDOVAULT_URL="+e.URL.String()+".")
		return
	}
	e.compareURL(configured)

	if _, err := netip.ParseAddr(e.server.RPID); err == nil {
		e.fail("url.ip-address", "The RP ID is the IP address "+e.server.RPID+", and browsers allow security keys only on a host name.",
			"Give the server a name in DNS, and put that in FIDOVAULT_URL. On this machine alone, localhost will do.")
	}
	if e.URL.Scheme == "http" && config.IsLocalhost(e.URL.Hostname()) {
		e.warn("url.local-http", "Plain HTTP on localhost serves the web vault, but Bitwarden's apps and CLI need HTTPS.", "Start the server with --local-tls.")
	} else if e.URL.Scheme == "http" {
		e.fail("url.http", "The URL is not https://, so browsers allow neither encryption nor security keys there.",
			"Serve HTTPS, from a proxy or with FIDOVAULT_TLS_CERT, and change FIDOVAULT_URL to match.")
	}
	e.pass("url", "The server knows itself by this URL. Its RP ID is %s.", e.server.RPID)
}

// allowsKeys keeps a fix from leading to an address at which browsers refuse WebAuthn.
func allowsKeys(address *url.URL) bool {
	_, err := netip.ParseAddr(address.Hostname())
	return err != nil && (address.Scheme == "https" || config.IsLocalhost(address.Hostname()))
}

func (e *checker) isListed() bool { return slices.Contains(e.server.Origins, config.Origin(e.URL)) }

func (e *checker) compareURL(configured *url.URL) {
	const refused = " Keys that sign here are refused, and mailed links lead elsewhere."
	host, rpID := e.URL.Hostname(), e.server.RPID
	fix := fmt.Sprintf("Use %s in clients, or set FIDOVAULT_URL=%s%s.", configured, config.Origin(e.URL), configured.Path)
	if !allowsKeys(e.URL) {
		fix = fmt.Sprintf("Use %s in clients.", configured)
	} else if !allowsKeys(configured) {
		fix = fmt.Sprintf("Set FIDOVAULT_URL=%s%s.", config.Origin(e.URL), configured.Path)
	}
	switch {
	case e.isListed():
		if host != rpID && !strings.HasSuffix(host, "."+rpID) {
			e.warn("url.rp-id", fmt.Sprintf("%s is a listed origin but lies outside the RP ID %s, so browsers offer no key here.", host, rpID),
				fmt.Sprintf("Use %s or a name under it, or list this origin in https://%s/.well-known/webauthn.", rpID, rpID))
		}
	case host != configured.Hostname():
		e.fail("url.host", fmt.Sprintf("The server is reached as %s, but its RP ID is %s.", host, rpID)+refused,
			fix+" Keys work only under the RP ID that they were registered for.")
	case e.URL.Scheme != configured.Scheme:
		e.fail("url.scheme", fmt.Sprintf("The server is reached over %s, but FIDOVAULT_URL says %s.", e.URL.Scheme, configured.Scheme)+refused, fix)
	default:
		e.fail("url.port", fmt.Sprintf("The server is reached on port %s, but FIDOVAULT_URL says %s.",
			port(e.URL.Scheme, e.URL.Port()), port(configured.Scheme, configured.Port()))+refused, fix)
	}
	if configured.Path != e.URL.Path {
		e.fail("url.path", fmt.Sprintf("The vault's path is %s/, not %s/.", configured.Path, e.URL.Path),
			fmt.Sprintf("Use %s in clients, or set FIDOVAULT_URL=%s and have the proxy pass the whole path.", configured, e.URL))
	}
}

// compareSettings notices settings that were edited since the server started, or that belong to another one.
func (e *checker) compareSettings() {
	if e.server != nil && e.server.URL != e.Settings.URL.String() {
		e.warn("settings.differ", fmt.Sprintf("These settings give the URL %s, but the server runs with %.200s.", e.Settings.URL, e.server.URL),
			"Give this command the server's settings. If they were changed, restart the server.")
	}
}

func (e *checker) checkClock(ctx context.Context) {
	asked := time.Now()
	seen, answer := e.diagnose(ctx, e.vault, nil)
	if seen == nil {
		e.fail("services.down", "The api service answered once, and then gave "+answer.String()+".", "Read the log of each of its replicas.")
		return
	}
	// The server read its clock at some moment of the request, so only what lies outside that span is skew.
	skew, direction := time.Until(seen.Time), "ahead of"
	if skew < 0 {
		skew, direction = asked.Sub(seen.Time), "behind"
	}
	message := fmt.Sprintf("The server's clock is %s %s this machine's.", skew.Round(time.Second), direction)
	const fix = "Turn on time synchronisation on whichever is wrong: timedatectl set-ntp true."
	switch {
	case skew > harmfulSkew:
		e.fail("clock.wrong", message+" Clients misjudge when their sessions end.", fix)
	case skew > noticeableSkew:
		e.warn("clock.drifting", message, fix)
	}
	e.pass("clock", "The server's clock agrees with this machine's.")
}
