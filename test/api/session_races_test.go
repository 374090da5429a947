package api_test

import (
	"io"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// afterGuard is a request body that calls a function when the server first asks for it.
type afterGuard struct {
	io.Reader
	asked <-chan struct{}
	then  func()
}

func (b *afterGuard) Read(data []byte) (int, error) {
	if b.then != nil {
		<-b.asked
		b.then()
		b.then = nil
	}
	return b.Reader.Read(data)
}

// postAround sends the headers, waits until the server has accepted the session, calls between, and sends the body.
func (u *user) postAround(path string, body obj, between func()) int {
	u.t.Helper()
	asked := make(chan struct{})
	ctx := httptrace.WithClientTrace(u.t.Context(), &httptrace.ClientTrace{Got100Continue: func() { close(asked) }})
	text := toJSON(body)
	held := &afterGuard{strings.NewReader(text), asked, between}
	request := must(http.NewRequestWithContext(ctx, http.MethodPost, u.base+path, held))
	request.Header = u.withHeader("Expect", "100-continue").withHeader("Content-Type", "application/json").header
	request.Host, request.ContentLength = u.header.Get("Host"), int64(len(text))
	response, err := http.DefaultTransport.RoundTrip(request)
	require.NoError(u.t, err)
	defer response.Body.Close()
	return response.StatusCode
}

func (u *user) revokeSession() reply {
	return u.server.post("/identity/connect/revocation", url.Values{"token": {u.refreshToken}})
}

func TestAWriteBegunBeforeSignOutDoesNotCompleteAfterIt(t *testing.T) {
	ada := start(t).signUp("ada")
	for path, body := range map[string]obj{
		"/api/ciphers": loginItem(nil), "/api/folders": {"name": enc("folder")}, accounts + "/profile": {"name": "Thief"},
		"/api/organizations":   {"name": "Name", "key": sharedKey()},
		accounts + "/password": ada.proof(obj{"newMasterPasswordHash": "new", "key": ada.wrapped}),
	} {
		thief := ada.elsewhere().logIn()
		ada.unchangedBy(func() {
			assert.Equal(t, http.StatusUnauthorized, thief.postAround(path, body, func() { thief.revokeSession() }), path)
		})
	}
	assert.Equal(t, http.StatusOK, ada.postAround("/api/ciphers", loginItem(nil), func() {}))
}

func TestNoRacingWriteCommitsAfterSignOutHasReturned(t *testing.T) {
	ada := start(t).signUp("ada")
	for range 5 {
		thief := ada.elsewhere().logIn()
		var atSignOut reply
		statuses := race(9, func(i int) reply {
			if i != 4 {
				return thief.post("/api/folders", obj{"name": enc("folder")})
			}
			revoked := thief.revokeSession()
			atSignOut = ada.get("/api/folders")
			return revoked
		})
		assert.Equal(t, 9, statuses[http.StatusOK]+statuses[http.StatusUnauthorized], statuses)
		assert.Len(t, ada.get("/api/folders").list("data"), len(atSignOut.ok().list("data")))
	}
}

func TestNoRacingLoginOutlivesItsPasskey(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	for range 5 {
		passkey := &securityKey{UserVerified: true, BackupEligible: true} // synced, so the order of its answers is free
		id, grants := ada.addPasskey(passkey), make([]reply, 4)
		answers := []signedPasskey{s.touch(passkey), s.touch(passkey), s.touch(passkey), s.touch(passkey)}
		statuses := race(5, func(i int) reply {
			if i == len(grants) {
				return ada.post(passkeyRoutes+"/"+id+"/delete", ada.proof(nil))
			}
			grants[i] = ada.elsewhere().passkeyGrant(answers[i])
			return grants[i]
		})
		require.Equal(t, 5, statuses[http.StatusOK]+statuses[http.StatusBadRequest], statuses)
		require.Empty(t, ada.passkeyList().list("data"))
		for _, grant := range grants {
			if token, ok := grant.at("access_token").(string); ok {
				s.withHeader("Authorization", "Bearer "+token).get("/api/sync").is(http.StatusUnauthorized)
			}
		}
	}
}

func TestNoRacingLoginOutlivesAnEnrolment(t *testing.T) {
	s := start(t, "POLICY_REQUIRE=fido2")
	for _, name := range []string{"ada", "bob", "eve"} {
		owner, grants := s.signUpToEnrol(name), make([]reply, 4)
		credential := s.create(new(securityKey), s.page(), owner.creationOptions()).JSON()
		var enrolment reply
		race(5, func(i int) reply {
			if i == len(grants) {
				enrolment = owner.registerKey("key", credential)
				return enrolment
			}
			grants[i] = owner.elsewhere().grant(inWebVault)
			return grants[i]
		})
		for _, grant := range grants {
			if token, ok := grant.at("access_token").(string); ok && enrolment.status == http.StatusOK {
				s.withHeader("Authorization", "Bearer "+token).get(accounts + "/profile").is(http.StatusUnauthorized)
			}
		}
	}
}
