package api_test

import (
	"net/http"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const rejectByLink = "/api/emergency-access/reject-by-link"

// requestEmergencyAccess returns the token of the link that the owner is mailed about a request.
func (s *server) requestEmergencyAccess() (contact *user, path, token string) {
	t := s.t
	owner, contact := s.signUp("owner"), s.signUp("contact")
	path = emergencyRoot + owner.inviteContact(contact.email, 0)
	invitation := regexp.MustCompile(`eyJ[\w.-]+`).FindString(s.Mailbox.Take(t, contact.email, "").Body)
	contact.post(path+"/accept", obj{"token": invitation}).ok()
	owner.post(path+"/confirm", obj{"key": sharedKey()}).ok()
	contact.post(path+"/initiate", nil).ok()
	return contact, path, s.linkIn(s.Mailbox.Take(t, owner.email, "was requested").Body, "reject-emergency-access").Get("token")
}

func TestTheMailedLinkRejectsEmergencyAccessWithoutALogin(t *testing.T) {
	s := start(t, withMail)
	contact, path, token := s.requestEmergencyAccess()
	s.post(rejectByLink, obj{"token": contact.refresh().ok().text("access_token")}).refused("no open request")
	s.post(rejectByLink, obj{"token": token}).ok()
	s.post(rejectByLink, obj{"token": token}).refused("no open request")
	s.Advance(400 * 24 * time.Hour)
	require.NoError(t, s.RunJobs(t.Context()))
	contact.logIn().post(path+"/view", nil).is(http.StatusBadRequest)
}

func TestAnInviteeCanDeclineEmergencyAccess(t *testing.T) {
	s := start(t)
	owner, contact := s.signUp("owner"), s.signUp("contact")
	contact.delete(emergencyRoot+owner.inviteContact(contact.email, 0), nil).ok()
	require.Empty(t, owner.get(emergencyRoot+"trusted").ok().list("data"))
}

func TestAnEmergencyViewerCanFetchAttachments(t *testing.T) {
	s := start(t)
	owner, contact := s.signUp("owner"), s.signUp("contact")
	item := owner.addItem(nil)
	file := "/" + item + "/attachment/" + owner.attach(item, []byte("a will"))
	path := owner.entrust(contact, 0, 3)
	contact.get(path + file).is(http.StatusBadRequest)
	owner.post(path+"/approve", nil).ok()
	require.Equal(t, "a will", string(s.follow(contact.get(path+file).ok().text("url")).ok().body))
}
