package api_test

import (
	"crypto/rand"
	"encoding/base64"
	"net/http"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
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
	"POST /api/sends/access", "POST /api/sends/access/:id", "POST /api/sends/access/file/:fileId", "POST /api/sends/:id/access/file/:fileId",
	"POST /api/emergency-access/reject-by-link", "GET /api/plans", "POST /api/organizations/domain/sso/verified", "GET /identity/sso/prevalidate",
	"GET /identity/connect/authorize",
	"GET /api/organizations/:org/policies/token",
	"GET /api/devices/knowndevice", "POST /api/two-factor/recover", "POST /api/two-factor/get-fido2-auth-challenge",
}

func pattern(route httpx.Route) string { return route.Method + " " + route.Path }

// guardedRoutes leaves out the admin console's, which no vault session opens. admin_entry_test.go walks those.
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

func TestNoGuardedRouteAnswersAStranger(t *testing.T) {
	s := start(t)
	expired := s.signUp("expired")
	s.Advance(61 * time.Minute)
	loggedOut := s.signUp("gone")
	loggedOut.post("/api/accounts/security-stamp", loggedOut.proof(nil)).ok()
	owner := s.furnish()

	parts := strings.Split(owner.refresh().ok().text("access_token"), ".")
	bearer := func(token string) caller { return s.withHeader("Authorization", "Bearer "+token) }
	unsigned := base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none"}`))
	strangers := []caller{
		s.caller, expired.caller, loggedOut.caller,
		bearer(parts[0] + "." + parts[1] + "." + b64url(make([]byte, 32))),
		bearer(unsigned + "." + parts[1] + "."),
		bearer(owner.refreshToken),
		bearer(owner.post(twoFactor+"/get-webauthn", owner.proof(nil)).ok().text("userVerificationToken")),
	}
	before := owner.rows()
	for _, route := range s.guardedRoutes() {
		for _, stranger := range strangers {
			stranger.do(route.Method, owner.fill(route), owner.bodyWith(owner, route)).is(http.StatusUnauthorized)
		}
	}
	assert.Equal(t, before, owner.rows())
}

// idsInBody lists the routes that take ids in their body. The walk sends such a body to every route, and of these
// it also requires a refusal.
var idsInBody = []string{
	"POST /api/ciphers", "POST /api/ciphers/create",
	"PUT /api/ciphers/delete", "PUT /api/ciphers/restore", "PUT /api/ciphers/archive", "PUT /api/ciphers/unarchive",
	"PUT /api/ciphers/move", "POST /api/ciphers/move", "DELETE /api/ciphers", "POST /api/ciphers/delete",
	"DELETE /api/folders", "PUT /api/two-factor/fido2", "DELETE /api/two-factor/fido2",
}

func TestNoRouteServesAnotherUsersID(t *testing.T) {
	s := start(t)
	victim := s.furnish()
	before := victim.rows()
	for _, route := range s.guardedRoutes() {
		if strings.Contains(route.Path, "/:org") {
			continue // these ids are an organization's, not a user's
		}
		intruder := s.furnish()
		send := func(inPath, inBody *furnished) reply {
			path := inPath.fill(route) + "?userId=" + inBody.id + "&id=" + inBody.itemID
			if isUpload(route) {
				return intruder.upload(path, walkFile)
			}
			return intruder.do(route.Method, path, intruder.bodyWith(inBody, route))
		}
		takesID := strings.Contains(route.Path, ":") || slices.Contains(idsInBody, pattern(route))
		replies := []reply{send(victim, victim)}
		if strings.Contains(route.Path, ":") {
			replies = append(replies, send(victim, intruder))
		}
		for _, answer := range replies {
			for _, id := range []string{victim.id, victim.email, victim.itemID, victim.folderID, victim.deviceID, victim.keyID, victim.passkeyID, victim.attachmentID, victim.sendID, victim.sendFileID, victim.loginRequestID, victim.contactID} {
				assert.NotContains(t, string(answer.body), id, pattern(route))
			}
			assert.Less(t, answer.status, http.StatusInternalServerError, pattern(route))
			if takesID {
				assert.Contains(t, []int{http.StatusBadRequest, http.StatusNotFound}, answer.status, pattern(route))
			}
		}
		if strings.Contains(route.Path, "/ciphers/:id") && route.Method != http.MethodGet {
			send(intruder, victim) // the intruder's own item, in the victim's folder
			intruder = s.furnish()
		}
		// Each step of emergency access needs its own party and status, which emergency_test.go walks.
		if takesID && !strings.HasPrefix(route.Path, "/api/emergency-access") && !needsSharedItem.MatchString(route.Path) {
			send(intruder, intruder).ok() // so the refusals were for the ids, and not for a malformed request
		}
		require.Equal(t, before, victim.rows(), pattern(route))
	}
	var filed int64
	require.NoError(t, s.Core.DB.Read(t.Context()).Model(&store.Cipher{}).Where(`"FolderId" = ?`, victim.folderID).Count(&filed).Error)
	assert.EqualValues(t, 1, filed)
}

// needsSharedItem matches the routes that refuse a personal item even to its owner. The sharing tests use them rightly.
var needsSharedItem = regexp.MustCompile(`^/api/ciphers/.*(admin|share|collections)`)

var walkFile = []byte("file")

func isUpload(route httpx.Route) bool {
	return route.Method == http.MethodPost && (strings.HasSuffix(route.Path, "/:attachment") || strings.HasSuffix(route.Path, "/:fileId"))
}

// furnished is a user who owns one of everything.
type furnished struct {
	*user
	itemID, folderID, deviceID, keyID, passkeyID string
	attachmentID, pendingID                      string
	sendID, fileSendID, sendFileID               string
	loginRequestID, contactID                    string
}

func (s *server) furnish() *furnished {
	u, _ := s.signUpWithKey(strings.ToLower(rand.Text()))
	f := &furnished{user: u, folderID: u.addFolder(), keyID: u.keys().text("fido2Keys.0.id")}
	f.itemID = u.addItem(obj{"folderId": f.folderID})
	f.attachmentID, f.pendingID = u.attach(f.itemID, walkFile), u.beginAttachment(f.itemID, len(walkFile)).ok().text("attachmentId")
	f.sendID, f.loginRequestID, f.contactID = u.addSend(nil), u.addLoginRequest(), u.addEmergencyContact()
	f.fileSendID, f.sendFileID = u.addFileSend(nil)
	f.deviceID = u.get("/api/devices").ok().text("data.0.id")
	options := u.post("/api/webauthn/attestation-options", u.proof(nil)).ok().object("options")
	passkey := s.create(&securityKey{UserVerified: true}, s.page(), options)
	f.passkeyID = u.post("/api/webauthn", obj{"name": "passkey", "deviceResponse": passkey.JSON()}).ok().text("id")
	return f
}

// fill puts the user's ids into a route's path. A new kind of parameter fails here until it is added.
func (f *furnished) fill(route httpx.Route) string {
	if strings.Contains(route.Path, "/:org") {
		return regexp.MustCompile(`:\w+`).ReplaceAllString(route.Path, f.id)
	}
	attachment := f.attachmentID
	if isUpload(route) || strings.HasSuffix(route.Path, "/renew") {
		attachment = f.pendingID
	}
	path := strings.NewReplacer(
		":attachmentId", attachment, ":attachment", attachment, ":itemId", f.itemID,
		"/sends/:id/file/:fileId", "/sends/"+f.fileSendID+"/file/"+f.sendFileID,
		"/sends/:id", "/sends/"+f.sendID,
		"/auth-requests/:id", "/auth-requests/"+f.loginRequestID,
		"/emergency-access/:id", "/emergency-access/"+f.contactID,
		"/users/:id", "/users/"+f.id,
		"/ciphers/:id", "/ciphers/"+f.itemID,
		"/folders/:id", "/folders/"+f.folderID,
		"/webauthn/:id", "/webauthn/"+f.passkeyID,
		"/devices/:id", "/devices/"+f.deviceID,
		"/identifier/:identifier", "/identifier/"+f.device,
	).Replace(route.Path)
	require.NotContains(f.t, path, ":", "teach fill this route's parameter")
	return path
}

// bodyWith returns one body that suits every route: f's own password, and other's ids.
func (f *furnished) bodyWith(other *furnished, route httpx.Route) obj {
	id := other.itemID
	switch {
	case strings.HasPrefix(route.Path, "/api/sends"):
		return textSend(obj{"id": other.sendID})
	case strings.HasPrefix(route.Path, "/api/auth-requests"), strings.HasPrefix(route.Path, "/api/emergency-access"):
		return obj{"key": sharedKey(), "requestApproved": true, "deviceIdentifier": f.device, "type": 0, "waitTimeDays": 3, "userId": other.id}
	case strings.HasPrefix(route.Path, "/api/folders"):
		id = other.folderID
	case strings.HasPrefix(route.Path, twoFactor):
		id = other.keyID
	}
	item := loginItem(obj{"id": id, "attachments2": obj{other.attachmentID: obj{"fileName": enc("file"), "key": enc("key")}}, "folderId": other.folderID})
	return f.proof(with(item, obj{
		"key": enc("key"), "fileName": enc("file"), "fileSize": 1,
		"ids": []string{id}, "userId": other.id, "cipher": item, "ciphers": []obj{item},
		"folders": []obj{{"id": other.folderID, "name": enc("folder")}}, "folderRelationships": []obj{{"key": 0, "value": 0}},
		"name": "2.AAAAAAAAAAAAAAAAAAAAAA==|AAAAAAAAAAAAAAAAAAAAAA==|" + base64.StdEncoding.EncodeToString(make([]byte, 32)),
	}))
}

// rows returns everything that the database holds for the user, from every table.
func (f *furnished) rows() (rows []any) {
	for _, model := range store.Models() {
		kind, owner := reflect.TypeOf(model).Elem(), "UserId"
		if _, owned := kind.FieldByName("UserID"); kind.Name() == "User" {
			owner = "Id"
		} else if !owned {
			continue
		}
		found := reflect.New(reflect.SliceOf(kind)).Interface()
		require.NoError(f.t, f.server.Core.DB.Read(f.t.Context()).Where(`"`+owner+`" = ?`, f.id).Find(found).Error)
		rows = append(rows, found)
	}
	return rows
}
