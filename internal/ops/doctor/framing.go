package doctor

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
)

const connectorPath = "/webauthn-connector.html"

// checkFraming makes sure that the extension and the desktop app may embed the page in which they use keys.
func (e *checker) checkFraming(ctx context.Context) {
	const exempt = "Make the proxy leave the headers of " + connectorPath + " as the server sends them."
	var listed struct{ Parents []string }
	if !e.get(ctx, e.vault+"/connector-parents.json", nil).decode(&listed) || len(listed.Parents) == 0 {
		e.skip("framing", "This check needs the web service.")
		return
	}
	if e.server != nil && slices.ContainsFunc(e.server.Origins, func(origin string) bool { return !slices.Contains(listed.Parents, origin) }) {
		e.fail("framing.origins", fmt.Sprintf("The web and api services know different origins: they begin with %.200s and %.200s.", listed.Parents[0], e.server.Origins[0]),
			"Give every service the same FIDOVAULT_URL and FIDOVAULT_FIDO2_ORIGINS.")
	}
	page := e.get(ctx, e.vault+connectorPath, nil)
	if page.status != http.StatusOK {
		e.fail("framing.missing", connectorPath+" gives "+page.String()+".", "Pass that path to the web service.")
		return
	}

	// Every policy must agree, so a proxy can only narrow what the server allows.
	policies := frameAncestors(page.header)
	var blocked []string
	for _, parent := range listed.Parents {
		if !strings.HasPrefix(parent, "http") && slices.ContainsFunc(policies, func(sources []string) bool { return !admits(sources, parent) }) {
			blocked = append(blocked, parent)
		}
	}
	frameOptions := page.header.Get("X-Frame-Options")
	switch {
	case len(blocked) > 0:
		e.fail("framing.policy", fmt.Sprintf("A Content-Security-Policy forbids %s to frame the connector, so key logins hang there.", strings.Join(blocked, ", ")), exempt)
	case frameOptions != "" && len(policies) == 0:
		e.fail("framing.frame-options", fmt.Sprintf("X-Frame-Options: %.50s forbids the extension and the desktop app to frame the connector.", frameOptions), exempt)
	case frameOptions != "":
		e.warn("framing.frame-options", fmt.Sprintf("The proxy adds X-Frame-Options: %.50s to the connector. Only browsers that let frame-ancestors overrule it can frame the page.", frameOptions), exempt)
	case len(policies) == 0:
		e.warn("framing.open", "The connector has lost its frame-ancestors policy, so any site may frame it.", exempt)
	}
	e.pass("framing", "The extension and the desktop app may frame the connector.")
}

// frameAncestors returns the sources of each policy that has the directive.
func frameAncestors(header http.Header) (policies [][]string) {
	for policy := range strings.SplitSeq(strings.Join(header.Values("Content-Security-Policy"), ","), ",") {
		for directive := range strings.SplitSeq(strings.ToLower(policy), ";") {
			if words := strings.Fields(directive); len(words) > 0 && words[0] == "frame-ancestors" {
				policies = append(policies, words[1:])
				break
			}
		}
	}
	return policies
}

// admits is for origins outside the web, which a bare * does not cover.
func admits(sources []string, origin string) bool {
	scheme, _, _ := strings.Cut(origin, ":")
	return slices.ContainsFunc(sources, func(source string) bool {
		return source == origin || source == scheme+":" || source == scheme+"://*"
	})
}
