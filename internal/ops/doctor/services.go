package doctor

import (
	"context"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/feature/meta"
)

const diagnosticsPath = "/api/diagnostics"

// services holds a path that only the service answers, and how the answer begins.
// Every service answers /alive, so that alone would not show the web service.
var services = []struct{ name, path, answer string }{
	{"web", "/alive", "alive"},
	{"web", "/connector-parents.json", `{"parents":`},
	{"identity", "/identity/alive", "alive"},
	{"api", "/api/alive", "alive"},
	{"attachments", "/attachments/alive", "alive"},
	{"notifications", "/notifications/alive", "alive"},
	{"icons", "/icons/alive", "alive"},
	{"events", "/events/alive", "alive"},
	{"sso", "/sso/alive", "alive"},
	{"admin", "/admin/alive", "alive"},
}

// lostWithout lists the optional services, and what does not work without each.
var lostWithout = map[string]string{
	"events": "Events that clients report are missing from the organizations' event logs.",
	"sso":    "Single sign-on cannot work.",
	"admin":  "The admin console cannot be opened.",
}

// subPathHint is the router's answer outside the sub-path.
var subPathHint = regexp.MustCompile(`^The vault is at (\S+)`)

// diagnose asks the server at vault how it sees a request.
func (c *checker) diagnose(ctx context.Context, vault string, header http.Header) (*meta.Diagnostics, reply) {
	var seen meta.Diagnostics
	answer := c.get(ctx, vault+diagnosticsPath, header)
	if !answer.decode(&seen) || len(seen.Origins) == 0 {
		return nil, answer
	}
	return &seen, answer
}

// findVault looks for the server at the URL and then under another sub-path. It reports whether to go on.
func (c *checker) findVault(ctx context.Context) bool {
	var answer reply
	if c.server, answer = c.diagnose(ctx, c.vault, nil); c.server != nil {
		return true
	}
	location := answer.header.Get("Location")
	switch {
	case answer.status/100 == 3 && strings.HasSuffix(location, diagnosticsPath):
		target := strings.TrimSuffix(location, diagnosticsPath)
		c.fail("url.redirect", fmt.Sprintf("%s redirects to %.200s. Apps cannot log in through a redirect.", c.URL, target),
			"Use that address in clients and in FIDOVAULT_URL. If it is the same address, the proxy redirects in a loop.")
		return false
	case c.URL.Scheme == "http" && answer.status == http.StatusBadRequest && strings.Contains(string(answer.body), "HTTPS"):
		c.fail("connection.needs-tls", c.address()+" speaks only HTTPS.", "Begin the URL with https://.")
		return false
	case answer.err != nil:
		c.fail("connection.no-answer", c.address()+" accepts the connection but gives "+answer.String()+".",
			"Check the URL's port and scheme, and read the proxy's log.")
		return false
	}
	elsewhere := config.Origin(c.URL)
	if hint := subPathHint.FindSubmatch(answer.body); hint != nil {
		if hinted, err := config.ParseURL(string(hint[1])); err == nil {
			if hinted.Path == c.URL.Path {
				c.fail("url.path-stripped", "The proxy removes the sub-path "+hinted.Path+" before it forwards a request.",
					"Pass the whole path. In nginx, give proxy_pass no path, not even a closing slash.")
				return false
			}
			elsewhere += hinted.Path
		}
	}
	if elsewhere != c.vault {
		if c.server, _ = c.diagnose(ctx, elsewhere, nil); c.server != nil {
			c.vault = elsewhere
		}
	}
	return true
}

// needs reports whether the settings depend on a service that is otherwise optional.
func (c *checker) needs(service string) bool {
	return service == "sso" && c.Settings != nil && c.Settings.SSO.Enabled()
}

func (c *checker) checkServices(ctx context.Context) {
	faulty := map[string]bool{}
	for _, service := range services {
		if faulty[service.name] {
			continue
		}
		answer := c.get(ctx, c.vault+service.path, nil)
		if answer.status == http.StatusOK && strings.HasPrefix(string(answer.body), service.answer) {
			continue
		}
		blocked := answer.status == http.StatusUnauthorized || answer.status == http.StatusForbidden || answer.status/100 == 3
		if blocked && service.name == "admin" {
			continue // no app needs it, and restricting it is good practice
		}
		faulty[service.name] = true
		message := fmt.Sprintf("The %s service cannot be reached: %s gives %s.", service.name, service.path, answer)
		report := c.fail
		if lost := lostWithout[service.name]; lost != "" && !c.needs(service.name) {
			report, message = c.warn, message+" "+lost
		}
		switch {
		case answer.err != nil || answer.status >= http.StatusInternalServerError:
			report("services.down", message,
				"Start `fidovault serve "+service.name+"`, read its log, and check the address that the proxy has for it.")
		case blocked:
			report("services.blocked", message,
				"Remove the login, filter or redirect in front of it. Bitwarden's apps cannot get past one.")
		default:
			report("services.misrouted", message, "Make the proxy pass this path, unchanged, to a process that runs the "+
				service.name+" service. With docker compose, run docker/setup again.")
		}
	}
	if c.server != nil {
		c.pass("services", "All services answer, at version %.50s.", c.server.Version)
	} else if !faulty["api"] {
		c.fail("services.diagnostics", "The api service is alive, but "+diagnosticsPath+" does not answer.",
			"Let the proxy pass that path. It holds no secret.")
	}
}
