package api_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/server/servertest"
)

// slowSites is iconSites with sites that do not answer until they are released.
type slowSites struct {
	iconSites
	asked, released chan struct{}
}

func (sites *slowSites) RoundTrip(request *http.Request) (*http.Response, error) {
	if strings.HasPrefix(request.URL.Host, "slow") {
		select {
		case sites.asked <- struct{}{}:
		case <-sites.released:
		}
		<-sites.released
	}
	return sites.iconSites.RoundTrip(request)
}

func TestOneCallersSlowSitesLeaveRoomForOtherIcons(t *testing.T) {
	t.Parallel()
	sites := &slowSites{asked: make(chan struct{}), released: make(chan struct{})}
	running := servertest.Start(t, servertest.Options{
		Transport: sites, Env: map[string]string{"FIDOVAULT_ICONS_ENABLED": "true", "FIDOVAULT_TRUSTED_PROXIES": "127.0.0.1"},
	})
	s := &server{running, caller{t, running.Address, http.Header{}}}
	var group sync.WaitGroup
	defer group.Wait()
	defer close(sites.released)
	for i := range 40 {
		group.Go(func() { s.from("192.0.2.1").get(fmt.Sprintf("/icons/slow%d.example/icon.png", i)) })
	}
	for range 8 {
		<-sites.asked
	}
	s.icon("plain.example").ok()
	select {
	case <-sites.asked:
		assert.Fail(t, "one caller fetches from more than 8 sites at once")
	default:
	}
}

func TestOneAccountsPushesDoNotHoldUpAnothers(t *testing.T) {
	recipients := make(chan string)
	relay := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var call struct{ UserID string }
		if r.URL.Path == "/push/send" && assert.NoError(t, json.NewDecoder(r.Body).Decode(&call)) {
			select {
			case recipients <- call.UserID:
			case <-t.Context().Done():
			}
		}
		_, _ = w.Write([]byte(`{"access_token":"granted","expires_in":3600}`))
	}))
	t.Cleanup(relay.Close)
	s := start(t, "PUSH_INSTALLATION_ID="+uuid.NewString(), "PUSH_INSTALLATION_KEY=key", "PUSH_RELAY_URL="+relay.URL,
		"PUSH_IDENTITY_URL="+relay.URL)
	busy, ada := s.signUp("busy"), s.signUp("ada")
	for _, u := range []*user{busy, ada} {
		phone := u.elsewhere().logIn()
		phone.put("/api/devices/identifier/"+phone.device+"/token", obj{"pushToken": "abc"}).ok()
	}
	for range 10 {
		busy.addFolder()
	}
	ada.addFolder()
	// Her registration may still be in the queue, and takes a turn too.
	assert.Contains(t, []string{<-recipients, <-recipients, <-recipients, <-recipients, <-recipients}, ada.id)
}

func TestAnotherAccountsSendCannotUseUpARecipientsCodes(t *testing.T) {
	s := start(t, limiterOn, withMail)
	forBob, asBob := obj{"authType": 0, "emails": "bob@example.com"}, obj{"email": "bob@example.com"}
	flooded := s.signUp("eve").addSend(forBob)
	triesUntilLimited(t, func(int) reply { return s.sendGrant(flooded, asBob) })
	s.sendGrant(s.signUp("ada").addSend(forBob), asBob).sendRefusal("email_and_otp_required")
}
