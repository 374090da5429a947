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
func (c *checker) checkFraming(ctx context.Context) {
	const exempt = "Configure the proxy not to change the headers of " + connectorPath + "."
	var listed struct{ Parents []string }
	if !c.get(ctx, c.vault+"/connector-parents.json", nil).decode(&listed) || len(listed.Parents) == 0 {
		c.skip("framing", "This check needs the web service.")
		return
	}
	unlisted := func(origin string) bool { return !slices.Contains(listed.Parents, origin) }
	if c.server != nil && slices.ContainsFunc(c.server.Origins, unlisted) {
		message := fmt.Sprintf("The web and api services have different lists of origins, which begin with %.200s and %.200s.",
			listed.Parents[0], c.server.Origins[0])
		c.fail("framing.origins", message, "Give every service the same FIDOVAULT_URL and FIDOVAULT_FIDO2_ORIGINS.")
	}
	page := c.get(ctx, c.vault+connectorPath, nil)
	if page.status != http.StatusOK {
		c.fail("framing.missing", connectorPath+" gives "+page.String()+".", "Pass that path to the web service.")
		return
	}

	// Every policy must agree, so a proxy can only narrow what the server allows.
	policies := frameAncestors(page.header)
	var blocked []string
	for _, parent := range listed.Parents {
		forbids := func(sources []string) bool { return !allowsOrigin(sources, parent) }
		if !strings.HasPrefix(parent, "http") && slices.ContainsFunc(policies, forbids) {
			blocked = append(blocked, parent)
		}
	}
	frameOptions := page.header.Get("X-Frame-Options")
	switch {
	case len(blocked) > 0:
		c.fail("framing.policy", "A Content-Security-Policy forbids "+strings.Join(blocked, ", ")+
			" to frame the connector page, so a login with a security key never finishes there.", exempt)
	case frameOptions != "" && len(policies) == 0:
		c.fail("framing.frame-options", fmt.Sprintf("X-Frame-Options: %.50s forbids the extension and the desktop app "+
			"to frame the connector page.", frameOptions), exempt)
	case frameOptions != "":
		c.warn("framing.frame-options", fmt.Sprintf("The proxy adds X-Frame-Options: %.50s to the connector page. "+
			"Only browsers that give frame-ancestors priority over that header can frame the page.", frameOptions), exempt)
	case len(policies) == 0:
		c.warn("framing.open", "The connector page has no frame-ancestors policy, so any site may frame it.", exempt)
	}
	c.pass("framing", "The extension and the desktop app may frame the connector.")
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

// allowsOrigin is for the origins of extensions and apps. A bare * does not match those.
func allowsOrigin(sources []string, origin string) bool {
	scheme, _, _ := strings.Cut(origin, ":")
	return slices.ContainsFunc(sources, func(source string) bool {
		return source == origin || source == scheme+":" || source == scheme+"://*"
	})
}
