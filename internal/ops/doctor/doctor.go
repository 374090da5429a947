// Package doctor checks a running deployment as its clients meet it, and names the cause and fix of each fault.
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

// patience bounds each connection and request.
const patience = 10 * time.Second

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

// checker is one run.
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

// Run makes every check that earlier failures leave possible.
func Run(ctx context.Context, options Options) Report {
	e := &checker{Options: options, vault: options.URL.String()}
	e.client = e.newClient()
	defer e.client.CloseIdleConnections()

	e.checkOutside(ctx)
	if e.Settings == nil {
		e.skip("settings", "Run with the server's settings to check the database, server key, Redis and mail too.")
		return e.report
	}
	e.compareSettings()
	e.checkDatabase(ctx)
	e.checkRedis(ctx)
	e.checkMail(ctx)
	e.checkSSO(ctx)
	return e.report
}

func (e *checker) checkOutside(ctx context.Context) {
	if !e.checkConnection(ctx) || !e.findVault(ctx) {
		e.skip("services", "The other checks from outside need an answer at this URL.")
		return
	}
	e.checkServices(ctx)
	if e.server == nil {
		e.skip("url", "The URL, clock and proxy checks need the api service.")
	} else {
		e.checkURL()
		e.checkClock(ctx)
		e.checkProxy(ctx)
	}
	e.checkAssetLinks(ctx)
	e.checkFraming(ctx)
}

// pass reports a check as in order, unless it has found something.
func (e *checker) pass(check, format string, args ...any) {
	if !slices.ContainsFunc(e.report, func(finding Finding) bool { return finding.Check() == check }) {
		e.add(check, OK, fmt.Sprintf(format, args...), "")
	}
}

func (e *checker) skip(check, reason string)      { e.add(check, Skipped, reason, "") }
func (e *checker) warn(code, message, fix string) { e.add(code, Warning, message, fix) }
func (e *checker) fail(code, message, fix string) { e.add(code, Failed, message, fix) }

func (e *checker) add(code string, status Status, message, fix string) {
	e.report = append(e.report, Finding{Code: code, Status: status, Message: printable(message), Fix: printable(fix)})
}

// printable keeps what a server said from steering the terminal that shows it.
func printable(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
}
