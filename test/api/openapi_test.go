package api_test

import (
	"encoding/json"
	"io/fs"
	"maps"
	"mime"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/web"
)

// describedRoutes validates docs/openapi.yaml and returns its operations, named as the route table names them.
func describedRoutes(t *testing.T) map[string]*openapi3.Operation {
	t.Helper()
	description, err := openapi3.NewLoader().LoadFromFile("../../docs/openapi.yaml")
	require.NoError(t, err)
	require.NoError(t, description.Validate(t.Context()))
	operations, toTableForm := map[string]*openapi3.Operation{}, strings.NewReplacer("{", ":", "}", "")
	for path, item := range description.Paths.Map() {
		for method, operation := range item.Operations() {
			operations[method+" "+toTableForm.Replace(path)] = operation
		}
	}
	return operations
}

func bitwardenRoutes(t *testing.T) []string {
	t.Helper()
	text, err := os.ReadFile("testdata/bitwarden-routes.txt")
	require.NoError(t, err)
	return regexp.MustCompile(`(?m)^[A-Z]+ \S+`).FindAllString(string(text), -1)
}

// interfaceRoutes is the route table without the web vault's files, and without each HEAD that repeats a GET.
func (s *server) interfaceRoutes() (patterns []string) {
	for _, route := range s.Routes() {
		_, err := fs.Stat(web.Files(), strings.TrimPrefix(route.Path[1:], "admin/"))
		isPage := route.Path == "/" || route.Path == "/admin" || strings.HasPrefix(route.Path, config.SecondPath) ||
			err == nil
		repeats := route.Method == http.MethodHead &&
			slices.Contains(s.Routes(),
				httpx.Route{Method: http.MethodGet, Path: route.Path, Guard: route.Guard, Level: route.Level})
		if !isPage && !repeats {
			patterns = append(patterns, pattern(route))
		}
	}
	return patterns
}

func TestEveryRouteIsDescribedOrBitwardens(t *testing.T) {
	served := start(t).interfaceRoutes()
	listed := slices.AppendSeq(bitwardenRoutes(t), maps.Keys(describedRoutes(t)))
	for _, route := range served {
		assert.True(t, slices.Contains(listed, route),
			"%s is in neither docs/openapi.yaml nor testdata/bitwarden-routes.txt", route)
	}
	for i, route := range listed {
		assert.True(t, slices.Contains(served, route), "%s is listed but not served", route)
		assert.Equal(t, i, slices.Index(listed, route), "%s is listed twice", route)
	}
}

func TestTheDescriptionSaysWhichRoutesArePublic(t *testing.T) {
	described := describedRoutes(t)
	for _, route := range start(t).Routes() {
		if operation := described[pattern(route)]; operation != nil {
			needsNoToken := operation.Security != nil && len(*operation.Security) == 0
			assert.Equal(t, route.Guard == httpx.Public.Name, needsNoToken, pattern(route))
		}
	}
}

// describedCalls holds real requests and their replies to the description.
type describedCalls struct {
	t          *testing.T
	operations map[string]*openapi3.Operation
	succeeded  map[string]bool
}

// call sends a request to a route that has no parameters.
func (d describedCalls) call(from caller, route string, body any) reply {
	d.t.Helper()
	method, path, _ := strings.Cut(route, " ")
	return d.check(route, body, from.do(method, path, body))
}

func (d describedCalls) check(route string, sent any, answer reply) reply {
	d.t.Helper()
	operation := d.operations[route]
	require.NotNil(d.t, operation, route)
	switch sent := sent.(type) {
	case obj:
		d.conforms(route, operation.RequestBody.Value.Content, "application/json", []byte(toJSON(sent)))
	case nil:
		assert.Nil(d.t, operation.RequestBody, route)
	}
	response := operation.Responses.Status(answer.status)
	if response == nil {
		response = operation.Responses.Default()
	}
	require.NotNil(d.t, response, "%s answered %d", route, answer.status)
	if len(answer.body) > 0 || len(response.Value.Content) > 0 {
		d.conforms(route, response.Value.Content, answer.header.Get("Content-Type"), answer.body)
	}
	d.succeeded[route] = d.succeeded[route] || answer.status == http.StatusOK
	return answer
}

func (d describedCalls) conforms(route string, content openapi3.Content, contentType string, body []byte) {
	d.t.Helper()
	mediaType, _, err := mime.ParseMediaType(contentType)
	require.NoError(d.t, err, route)
	require.Contains(d.t, content, mediaType, route)
	var value any = string(body)
	if strings.HasSuffix(mediaType, "json") {
		require.NoError(d.t, json.Unmarshal(body, &value), route)
	}
	assert.NoError(d.t, content[mediaType].Schema.Value.VisitJSON(value, openapi3.MultiErrors()), route)
}

func TestRealRepliesFitTheDescription(t *testing.T) {
	s := start(t)
	d, ada := describedCalls{t, describedRoutes(t), map[string]bool{}}, s.signUp("ada")

	options := d.call(ada.caller, "POST /api/two-factor/get-fido2-regist-challenge", ada.proof(nil)).ok().object("")
	blueKey := new(securityKey)
	credential := s.create(blueKey, s.page(), options).JSON()
	registration := ada.proof(obj{"name": "Blue key", "authenticatorAttestationRaw": credential})
	key := d.call(ada.caller, "POST /api/two-factor/fido2-regist", registration).ok().text("fido2Keys.0.id")
	d.call(ada.caller, "POST /api/two-factor/fido2-regist", registration).failsCheck("challenge")
	d.call(s.caller, "POST /api/two-factor/get-fido2-auth-challenge", ada.proof(obj{"email": ada.email})).ok()
	d.call(ada.caller, "POST /api/two-factor/get-fido2", ada.proof(nil)).ok()
	d.call(ada.caller, "PUT /api/two-factor/fido2", ada.proof(obj{"id": key, "name": "Red key"})).ok()
	touched := s.signPasskey(blueKey, s.page(), d.call(ada.caller, "POST /api/webauthn/key-verification-options", nil))
	d.call(ada.caller, "POST /api/webauthn/key-verify", touched.body()).ok()
	d.call(ada.caller, "POST /api/two-factor/rotate-recover", ada.proof(nil)).ok()
	d.call(ada.caller, "DELETE /api/two-factor/fido2", ada.proof(obj{"id": key})).ok()

	passkey := newPasskey()
	passkeyID := ada.addPasskey(passkey)
	signed := s.signPasskey(passkey, s.page(), d.call(ada.caller, "POST /api/webauthn/verification-options", nil))
	renaming := obj{"name": "Phone", "passkeyToken": d.call(ada.caller, "POST /api/webauthn/verify", signed.body()).ok().
		text("passkeyToken")}
	d.check("PUT /api/webauthn/:id", renaming, ada.put(passkeyRoutes+"/"+passkeyID, renaming)).ok()

	item := ada.addItem(nil)
	link := ada.get(attachmentPath(item, ada.attach(item, []byte("ciphertext")))).ok().text("url")
	d.check("GET /attachments/:id", nil, s.get(strings.TrimPrefix(link, s.URL))).ok()

	acme := ada.foundTeam()
	invitation := acme.path + "/users/" + acme.addMember(s.newUser("bob"), store.RoleUser, isInvited).memberID
	d.check("POST /api/organizations/:org/users/:id/invitation-link", nil, ada.post(invitation+"/invitation-link", nil)).ok()

	assert.NotEmpty(t, d.call(ada.caller, "GET /api/accounts/activity", nil).ok().list("data"))
	assert.NotEmpty(t, d.call(ada.caller, "GET /api/accounts/memberships", nil).ok().list("data"))
	d.call(s.caller, "POST /identity/connect/revocation", url.Values{"token": {ada.refreshToken}}).ok()
	d.call(ada.caller, "GET /api/accounts/activity", nil).is(http.StatusUnauthorized)

	d.call(s.caller, "GET /portal", nil).is(http.StatusFound)
	d.succeeded["GET /portal"] = true

	d.describeSSO()
	overseen := s.signUp("overseer").foundTeam()
	for _, path := range []string{"/events/export", "/policies/shortfalls"} {
		d.check("GET /api/organizations/:org"+path, nil, overseen.owner.get(overseen.path+path)).ok()
	}

	mailing := launch(t, withMail)
	_, _, rejection := mailing.requestEmergencyAccess()
	d.call(mailing.caller, "POST "+rejectByLink, obj{"token": rejection}).ok()

	d.console(s)

	for route := range d.operations {
		if !d.succeeded[route] { // the rest take no token and no input, and a new route that does fails here
			d.call(s.caller, route, nil).ok()
		}
	}
}
