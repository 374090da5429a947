package api_test

import (
	"net/http"
	"testing"

	"github.com/fidovault/fidovault/internal/ops/admin"
)

func TestSendsOfADisabledAccountWaitUntilItIsEnabled(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	id, file := ada.addFileSend(nil)
	ada.upload("/api/sends/"+id+"/file/"+file, []byte("data")).ok()
	recipient := s.sendRecipient(id, nil)
	link := recipient.post("/api/sends/access/file/"+file, nil).ok().text("url")
	everyWayIn := func(status int) {
		t.Helper()
		recipient.post("/api/sends/access", nil).is(status)
		recipient.post("/api/sends/access/file/"+file, nil).is(status)
		s.post("/api/sends/access/"+id, obj{}).is(status)
		s.post("/api/sends/"+id+"/access/file/"+file, obj{}).is(status)
		s.follow(link).is(status)
	}

	s.fromShell(admin.Disable, ada)
	everyWayIn(http.StatusNotFound)
	s.sendGrant(id, nil).sendRefusal("send_id_invalid")

	s.fromShell(admin.Enable, ada)
	everyWayIn(http.StatusOK)
	s.sendGrant(id, nil).ok()
}
