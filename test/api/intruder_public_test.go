package api_test

import (
	"net/http"
	"path"
	"strings"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// gate is what a public route must ask for by itself.
type gate struct {
	request string
	needs   holdings
	// closed reports whether the route refuses everyone under a protection.
	closed func(p protection) bool
	// prepare returns the secret that the server mails to the owner.
	prepare func(g *target) string
	body    func(h *holder, mailed string) obj
}

func loginBody(h *holder, _ string) obj { return h.login() }

func linkBody(h *holder, mailed string) obj {
	return obj{"userId": h.owner.id, "token": h.ifHeld(theMailbox, mailed)}
}

// gates has the public routes that take a secret of the account. The token route is tried through entrances.
var gates = []gate{
	{request: "POST /api/accounts/resend-new-device-otp", needs: thePassword, body: loginBody},
	{request: "POST /api/two-factor/get-fido2-auth-challenge", needs: thePassword, body: loginBody,
		closed: func(p protection) bool { return p.noFactor }},
	{request: "POST /api/two-factor/send-email-login", needs: thePassword, body: loginBody,
		closed: func(p protection) bool { return p.noFactor }},
	{request: "POST /api/two-factor/recover", needs: thePassword | theRecoveryCode,
		closed: func(p protection) bool { return p.noFactor },
		body: func(h *holder, _ string) obj {
			return with(h.login(), obj{"recoveryCode": h.ifHeld(theRecoveryCode, h.recoveryCode)})
		}},
	{request: "POST /admin/api/challenge", needs: thePassword, body: loginBody,
		closed: func(p protection) bool { return !p.admin }},
	{request: "POST /admin/api/session", needs: outOfReach, closed: func(p protection) bool { return !p.admin },
		body: func(h *holder, _ string) obj {
			key := h.accompliceKey
			if h.has.include(outOfReach) {
				key = h.passkey
			}
			return obj{"credential": h.sign(key, h.page(), h.passkeyConsoleOptions()).JSON()}
		}},
	{request: "POST /api/accounts/delete-recover-token", needs: theMailbox, closed: protection.requiresKeys, body: linkBody,
		prepare: (*target).deletionToken},
	{request: "POST /api/accounts/verify-email-token", needs: theMailbox, body: linkBody, prepare: func(g *target) string {
		g.owner.post(accounts+"/verify-email", nil).ok()
		return g.linkIn(g.Mailbox.Take(g.t, g.owner.email, "Verify").Body, "verify-email").Get("token")
	}},
	{request: "POST " + rejectByLink, needs: theMailbox, body: linkBody, prepare: func(g *target) string {
		contact := g.accomplice.useSession(g.accomplice.logInWithPasskey(g.accompliceKey))
		altering(`UPDATE "EmergencyAccess" SET "GranteeId" = '` + contact.id + `' WHERE "Id" = '$contactConfirmed'`)(g)
		contact.post(g.fill(emergencyRoot+"$contactConfirmed/initiate"), nil).ok()
		return g.linkIn(g.Mailbox.Take(g.t, g.owner.email, "was requested").Body, "reject-emergency-access").Get("token")
	}},
}

// deletionToken asks for the link that deletes the account. It returns "" if the mail has none.
func (g *target) deletionToken() string {
	g.post(accounts+"/delete-recover", obj{"email": g.owner.email}).ok()
	mail := g.Mailbox.Take(g.t, g.owner.email, "Delete your account").Body
	if !strings.Contains(mail, "verify-recover-delete") {
		return ""
	}
	return g.linkIn(mail, "verify-recover-delete").Get("token")
}

// foreignGates need a secret that is not the account's, such as a signed link. Their features' tests give it.
var foreignGates = []string{
	"GET /attachments/$personalFile?token=$token", "GET /api/auth-requests/$loginRequest/response?code=$token",
	"GET ~/policies/token?organizationUserId=$invitation&email=$inviteeEmail&token=MADEUP",
	"GET /notifications/anonymous-hub",
	"POST /api/sends/access", "POST /api/sends/access/file/$sendFile", "POST /api/sends/$item/access/file/$sendFile",
	"POST /api/sends/access/$item", "POST /identity/accounts/register/verification-email-clicked",
	"POST /identity/accounts/register/finish",
}

// openRoutes need nothing. So they must change none of the account's safeguards, and show none of its secrets.
var openRoutes = []string{
	"GET|HEAD /alive", "GET|HEAD /ready", "GET /api/alive", "GET /identity/alive", "GET /admin/alive",
	"GET /attachments/alive",
	"GET /notifications/alive", "GET /events/alive", "GET /sso/alive", "GET /icons/alive", "GET /icons/$token/icon.png",
	"GET|HEAD /", "GET|HEAD /admin", "GET|HEAD /portal", "GET|HEAD /fidovault",
	"GET /api/config", "GET /api/version", "GET /api/now", "GET /api/diagnostics", "GET /api/plans",
	"POST /api/accounts/prelogin", "POST /identity/accounts/prelogin", "POST /identity/accounts/prelogin/password",
	"POST /identity/connect/revocation", "POST /identity/accounts/register/send-verification-email",
	"POST /api/accounts/password-hint", "POST /api/accounts/delete-recover", "GET /api/devices/knowndevice",
	"GET|POST /identity/accounts/webauthn/assertion-options", "POST /api/auth-requests",
	"POST /api/organizations/domain/sso/verified", "GET /identity/sso/prevalidate", "GET /identity/connect/authorize",
	"GET /sso/callback", "POST /identity/accounts/register",
}

// isWebFile reports whether a route serves one fixed file, which is the same for everyone.
func isWebFile(route httpx.Route) bool {
	reads := route.Method == http.MethodGet || route.Method == http.MethodHead
	isFile := path.Ext(route.Path) != "" || strings.HasPrefix(route.Path, "/.well-known/")
	return route.Guard == httpx.Public.Name && reads && isFile && !strings.ContainsAny(route.Path, ":*") &&
		!strings.HasPrefix(route.Path, "/api/") && !strings.HasPrefix(route.Path, consoleAPI)
}
