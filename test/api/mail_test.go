package api_test

import (
	"net/http"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func (u *user) emailCode(newEmail string) string {
	u.t.Helper()
	u.post(accounts+"/email-token", u.proof(obj{"newEmail": newEmail})).ok()
	return regexp.MustCompile(`(?m)^\w+$`).FindString(u.server.Mailbox.Take(u.t, newEmail, "email address").Body)
}

func (u *user) mailedLink(route, screen string) obj {
	u.t.Helper()
	u.post(accounts+route, obj{"email": u.email}).ok()
	link := u.server.linkIn(u.server.Mailbox.Take(u.t, u.email, "").Body, screen)
	return obj{"userId": link.Get("userId"), "token": link.Get("token")}
}

func TestEmailChangeNeedsTheCodeForThatAddress(t *testing.T) {
	s := start(t, withMail)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	next := ada.rekeyed()
	next.email = "new@example.com"
	change := func(email, code string) reply {
		return ada.post(accounts+"/email", ada.flatChange(next, obj{"newEmail": email, "token": code}))
	}

	expired := ada.emailCode(next.email)
	s.Advance(31 * time.Minute)
	change(next.email, expired).refused("code")
	code := ada.emailCode(next.email)
	ada.unchangedBy(func() {
		change(next.email, "").refused("code")
		change(next.email, bob.emailCode(next.email)).refused("code")
		change("other@example.com", code).refused("code")
	})

	change(next.email, " "+code+"\n").ok()
	assert.Contains(t, s.Mailbox.Take(t, ada.email, "was changed").Body, next.email)
	next.logIn().profile().has(obj{"id": ada.id, "email": next.email, "emailVerified": true})
	next.grant(obj{"username": ada.email}).refused("incorrect")
}

func TestATakenAddressCannotBeMovedTo(t *testing.T) {
	s := start(t, withMail)
	ada := s.signUp("ada")
	code := ada.emailCode("bob@example.com")
	bob := s.signUp("bob").verified()
	ada.unchangedBy(func() {
		ada.post(accounts+"/email", ada.flatChange(ada.rekeyed(), obj{"newEmail": bob.email, "token": code})).
			refused("already exists")
	})
	assert.Empty(t, ada.emailCode(bob.email), "the request looks the same, but no code is sent")
	ada.grant(nil).ok()
	bob.grant(nil).ok()
}

func TestEmailVerificationLink(t *testing.T) {
	s := start(t, withMail)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	ada.profile().has(obj{"emailVerified": false})
	link := ada.mailedLink("/verify-email", "verify-email")

	s.post(accounts+"/verify-email-token", with(link, obj{"userId": bob.id})).refused("link")
	s.post(accounts+"/delete-recover-token", link).refused("link")
	s.post(accounts+"/verify-email-token", link).ok()
	ada.profile().has(obj{"emailVerified": true})
	bob.profile().has(obj{"emailVerified": false})
}

func TestALinkToAFormerAddressStopsWorking(t *testing.T) {
	s := start(t, withMail)
	ada := s.signUp("ada")
	link := ada.mailedLink("/delete-recover", "verify-recover-delete")
	ada.post(accounts+"/email",
		ada.flatChange(ada, obj{"newEmail": "new@example.com", "token": ada.emailCode("new@example.com")})).ok()
	s.post(accounts+"/delete-recover-token", link).refused("link")
}

func TestDeletionByMailedLink(t *testing.T) {
	s := start(t, withMail)
	ada, bob := s.signUp("ada").verified(), s.signUp("bob")
	expired := ada.mailedLink("/delete-recover", "verify-recover-delete")
	s.Advance(2 * time.Hour)
	s.post(accounts+"/delete-recover-token", expired).refused("expired")

	link := ada.logIn().mailedLink("/delete-recover", "verify-recover-delete")
	s.post(accounts+"/delete-recover-token", with(link, obj{"userId": bob.id})).refused("link")
	s.post(accounts+"/delete-recover-token", link).ok()
	s.post(accounts+"/delete-recover-token", link).refused("link")
	ada.requireLoggedOut()
	bob.grant(nil).ok()
}

func TestTheHintGoesOnlyToTheMailbox(t *testing.T) {
	s := start(t, withMail)
	ada := s.newUser("ada")
	s.post(register, with(ada.registration(), obj{"masterPasswordHint": "the <b>usual</b> ü"})).ok()

	unknown := s.post(accounts+"/password-hint", obj{"email": "nobody@example.com"}).ok()
	known := s.post(accounts+"/password-hint", obj{"email": ada.email}).ok()
	assert.Equal(t, unknown.body, known.body)
	mail := s.Mailbox.Take(t, ada.email, "hint")
	assert.Contains(t, mail.Body, "the <b>usual</b> ü")
	assert.Contains(t, mail.Header.Get("Content-Type"), "text/plain")
	assert.Empty(t, s.Mailbox.All())

	ada.logIn().post(accounts+"/password", ada.flatChange(ada, obj{"masterPasswordHint": "another"})).ok()
	s.post(accounts+"/password-hint", obj{"email": ada.email}).ok()
	assert.Contains(t, s.Mailbox.Take(t, ada.email, "hint").Body, "another")
}

func TestWithoutMailTheseRoutesSaySo(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	s.get("/api/config").has(obj{"fidovault.mail": false})
	for _, route := range []string{"/password-hint", "/delete-recover", "/verify-email"} {
		ada.post(accounts+route, obj{"email": ada.email}).refused("mail")
	}
}

func TestAMailboxCannotBeFlooded(t *testing.T) {
	s := start(t, withMail, limiterOn)
	ada := s.signUp("ada")
	statuses := race(30, func(int) reply { return s.post(accounts+"/password-hint", obj{"email": ada.email}) })
	require.NoError(t, s.Stop())
	assert.Equal(t, map[int]int{http.StatusOK: 10, http.StatusTooManyRequests: 20}, statuses)
	assert.Len(t, s.Mailbox.All(), 10)
}
