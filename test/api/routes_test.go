package api_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// publicRoutes are all that a stranger may call under /api and /identity. Each tells nothing about any account,
// or checks a proof of its own.
var publicRoutes = []string{
	"GET /api/alive", "GET /identity/alive", "GET /api/config", "GET /api/version", "GET /api/now", "GET /api/diagnostics",
	"POST /api/accounts/prelogin", "POST /identity/accounts/prelogin", "POST /identity/accounts/prelogin/password",
	"POST /identity/connect/token", "POST /identity/connect/revocation",
	"POST /identity/accounts/register", "POST /identity/accounts/register/send-verification-email",
	"POST /identity/accounts/register/verification-email-clicked", "POST /identity/accounts/register/finish",
	"POST /admin/api/challenge", "POST /admin/api/session",
	"POST /api/accounts/password-hint", "POST /api/accounts/verify-email-token",
	"POST /api/accounts/delete-recover", "POST /api/accounts/delete-recover-token",
	"GET /identity/accounts/webauthn/assertion-options", "POST /identity/accounts/webauthn/assertion-options",
	"POST /api/accounts/resend-new-device-otp", "POST /api/two-factor/send-email-login",
	"GET /attachments/:id", "GET /icons/:domain/icon.png", "POST /api/auth-requests", "GET /api/auth-requests/:id/response",
	"POST /api/sends/access", "POST /api/sends/access/:id", "POST /api/sends/access/file/:fileId",
	"POST /api/sends/:id/access/file/:fileId",
	"POST /api/emergency-access/reject-by-link", "GET /api/plans", "POST /api/organizations/domain/sso/verified",
	"GET /identity/sso/prevalidate",
	"GET /identity/connect/authorize",
	"GET /api/organizations/:org/policies/token",
	"GET /api/devices/knowndevice", "POST /api/two-factor/recover", "POST /api/two-factor/get-fido2-auth-challenge",
}

func pattern(route httpx.Route) string { return route.Method + " " + route.Path }

// guardedRoutes leaves out the admin console's, which no vault session opens.
func (s *server) guardedRoutes() []httpx.Route {
	return slices.DeleteFunc(slices.Clone(s.Routes()), func(route httpx.Route) bool {
		return route.Guard == httpx.Public.Name || strings.HasPrefix(route.Path, "/admin/")
	})
}

func TestOnlyTheListedRoutesArePublic(t *testing.T) {
	var public []string
	for _, route := range start(t).Routes() {
		isFile := route.Method == http.MethodGet || route.Method == http.MethodHead
		isAPI := strings.HasPrefix(route.Path, "/api/") || strings.HasPrefix(route.Path, "/identity/")
		if route.Guard == httpx.Public.Name && (isAPI || !isFile || strings.Contains(route.Path, ":")) {
			public = append(public, pattern(route))
		}
	}
	assert.ElementsMatch(t, publicRoutes, public)
}

func TestEveryGuardedRouteHasARuleAndEveryRuleARoute(t *testing.T) {
	ruled, served := map[string]bool{}, map[string]bool{}
	for _, p := range probesOf(slices.Concat(accountRules, itemRules, organizationRules, flippedRules)...) {
		ruled[shapeOf(p.method, p.path)] = true
		assert.False(t, p.ownAccount && strings.Contains(p.path, "$"), "%s takes an id, so its rule must say whose", p.path)
	}
	for _, route := range start(t).Routes() {
		shape := shapeOf(route.Method, route.Path)
		served[shape] = true
		assert.True(t, ruled[shape] || route.Guard == httpx.Public.Name, "%s has no rule in the access matrix", pattern(route))
	}
	for shape := range ruled {
		assert.True(t, served[shape], "the access matrix has a rule for %s, which is not served", shape)
	}
}
