// Package doctor checks a running deployment as its clients see it, and names the cause and fix of each fault.
// It changes nothing, and sends no secret to the URL that it checks.
package doctor

import (
	"context"
	"crypto/x509"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/feature/meta"
)

// timeout limits each connection and request.
const timeout = 10 * time.Second

// Options says what to check.
type Options struct {
	// URL is the vault's address as users type it, from config.ParseURL.
	URL *url.URL
	// Settings are the server's own. Without them, the database, server key, Redis and mail are skipped.
	Settings *config.Config
	// Connect is a host and port to dial in place of the URL's.
	Connect string
	// Roots replaces the system's certificate authorities.
	Roots *x509.CertPool
	// Resolver replaces the system's, for the URL's host.
	Resolver *net.Resolver
	// TestMailTo is sent a test mail.
	TestMailTo string
}

// Status says how much a finding matters.
type Status string

// The values of Status.
const (
	OK      Status = "ok"
	Skipped Status = "skipped"
	Warning Status = "warning"
	Failed  Status = "failed"
)

// Finding is one result.
type Finding struct {
	// Code is stable, and begins with the check's name: "certificate", or "certificate.expired".
	Code    string `json:"code"`
	Status  Status `json:"status"`
	Message string `json:"message"`
	Fix     string `json:"fix,omitempty"`
}

// Check returns the name of the check that made the finding.
func (f Finding) Check() string {
	check, _, _ := strings.Cut(f.Code, ".")
	return check
}

// Report holds the findings in the order of the checks.
type Report []Finding

// Count returns how many findings have a status.
func (r Report) Count(status Status) (count int) {
	for _, finding := range r {
		if finding.Status == status {
			count++
		}
	}
	return count
}

// checker holds the state of one run.
type checker struct {
	Options
	report Report
	client *http.Client
	// own is this machine's address on the way to the server.
	own netip.Addr
	// vault is where the vault answers, which is URL unless its sub-path is wrong.
	vault string
	// server is nil until the api service has answered.
	server *meta.Diagnostics
}

// Run performs the checks. It skips those that depend on a check that failed.
func Run(ctx context.Context, options Options) Report {
	c := &checker{Options: options, vault: options.URL.String()}
	c.client = c.newClient()
	defer c.client.CloseIdleConnections()

	c.checkOutside(ctx)
	if c.Settings == nil {
		c.skip("settings", "Run with the server's settings to check the database, server key, Redis and mail too.")
		return c.report
	}
	c.compareSettings()
	c.checkDatabase(ctx)
	c.checkRedis(ctx)
	c.checkMail(ctx)
	c.checkSSO(ctx)
	return c.report
}

func (c *checker) checkOutside(ctx context.Context) {
	if !c.checkConnection(ctx) || !c.findVault(ctx) {
		c.skip("services", "The other external checks are skipped, because the server does not answer at this URL.")
		return
	}
	c.checkServices(ctx)
	if c.server == nil {
		c.skip("url", "The URL, clock and proxy checks need the api service.")
	} else {
		c.checkURL()
		c.checkClock(ctx)
		c.checkProxy(ctx)
	}
	c.checkAssetLinks(ctx)
	c.checkFraming(ctx)
}

// pass reports that a check passed, unless the check already has a finding.
func (c *checker) pass(check, format string, args ...any) {
	if !slices.ContainsFunc(c.report, func(finding Finding) bool { return finding.Check() == check }) {
		c.add(check, OK, fmt.Sprintf(format, args...), "")
	}
}

func (c *checker) skip(check, reason string)      { c.add(check, Skipped, reason, "") }
func (c *checker) warn(code, message, fix string) { c.add(code, Warning, message, fix) }
func (c *checker) fail(code, message, fix string) { c.add(code, Failed, message, fix) }

func (c *checker) add(code string, status Status, message, fix string) {
	c.report = append(c.report, Finding{Code: code, Status: status, Message: printable(message), Fix: printable(fix)})
}

// printable removes control characters, so that a server's reply cannot send commands to the terminal.
func printable(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
}
