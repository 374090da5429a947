package api_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
)

// TestPushThroughARelay plays the relay, whose every answer waits for the test: no request can have waited for one.
func TestPushThroughARelay(t *testing.T) {
	installation, calls, answers := uuid.NewString(), make(chan obj, 10), make(chan int)
	relay := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/connect/token" {
			assert.Equal(t, []string{"installation." + installation, "key", "api.push"},
				[]string{r.PostFormValue("client_id"), r.PostFormValue("client_secret"), r.PostFormValue("scope")})
			_, _ = w.Write([]byte(`{"access_token":"granted","expires_in":3600}`))
			return
		}
		assert.Equal(t, "Bearer granted", r.Header.Get("Authorization"))
		call := obj{"path": r.URL.Path}
		assert.NoError(t, json.NewDecoder(r.Body).Decode(&call))
		calls <- call
		select {
		case status := <-answers:
			w.WriteHeader(status)
		case <-t.Context().Done():
		}
	}))
	t.Cleanup(relay.Close)
	expect := func(status int, want obj) obj {
		t.Helper()
		select {
		case call := <-calls:
			require.Subset(t, call, want)
			answers <- status
			return call
		case <-time.After(10 * time.Second):
			require.FailNow(t, "the relay was not called", "%v", want)
			return nil
		}
	}
	s := start(t, "PUSH_INSTALLATION_ID="+installation, "PUSH_INSTALLATION_KEY=key", "PUSH_RELAY_URL="+relay.URL+"/",
		"PUSH_IDENTITY_URL="+relay.URL)
	ada := s.signUp("ada")
	phone := ada.elsewhere().logIn()
	path := "/api/devices/identifier/" + phone.device
	device := ada.get(path).text("id")
	registration := obj{"path": "/push/register", "deviceId": device, "pushToken": "abc", "userId": ada.id,
		"identifier": phone.device}

	phone.put(path+"/token", obj{"pushToken": "abc"}).ok()
	expect(http.StatusUnauthorized, registration)
	expect(http.StatusOK, registration)

	phone.addFolder() // no other phone, so no push
	item := ada.addItem(nil)
	sent := expect(http.StatusInternalServerError, obj{"path": "/push/send", "userId": ada.id, "type": 1.0})
	require.Equal(t, item, dig(sent, "payload.id"))

	o := s.signUp("owner").foundTeam()
	o.grant(o.collectionID, o.addMember(ada, store.RoleUser, isConfirmed), canView)
	shared := o.addShared(o.collectionID, o.addCollection())
	require.Subset(t, expect(http.StatusOK, obj{"path": "/push/send", "userId": ada.id, "type": 1.0})["payload"],
		obj{"id": shared, "userId": ada.id, "organizationId": o.id, "collectionIds": []any{o.collectionID}})

	phone.put(path+"/clear-token", nil).ok()
	expect(http.StatusOK, obj{"path": "/push/delete", "id": device})
	phone.put(path+"/token", obj{"pushToken": "abc"}).ok()
	expect(http.StatusOK, registration)

	ada.delete("/api/devices/"+device, nil).ok()
	expect(http.StatusBadGateway, obj{"path": "/push/delete", "id": device})
	swept := make(chan error, 1)
	go func() { swept <- s.RunJobs(t.Context()) }()
	expect(http.StatusOK, obj{"path": "/push/delete", "id": device})
	require.NoError(t, <-swept)
}
