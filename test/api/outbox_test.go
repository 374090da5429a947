package api_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/emersion/go-smtp"
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/server/servertest"
)

func deferAll(string) error { return &smtp.SMTPError{Code: 451, Message: "try again later"} }

func (s *server) outbox() (rows []store.OutgoingMail) {
	s.t.Helper()
	require.NoError(s.t, s.Core.DB.Read(s.t.Context()).Find(&rows).Error)
	return rows
}

func (s *server) enqueue(cause string, messages ...mail.Message) {
	s.t.Helper()
	require.NoError(s.t, s.Core.DB.Write(mail.CausedBy(s.t.Context(), cause), func(tx *gorm.DB) (err error) {
		for _, message := range messages {
			err = errors.Join(err, s.Core.Mail.Enqueue(tx, message))
		}
		return err
	}))
}

func mailTo(count int, name string) (messages []mail.Message) {
	for i := range count {
		messages = append(messages, mail.Message{To: fmt.Sprintf("%s%d@example.com", name, i), Subject: name})
	}
	return messages
}

// another runs one more server on the same data, which sends to the same mailbox.
func (s *server) another() *server {
	settings := []string{"DATA_DIR=" + s.Core.Config.DataDir, "DATABASE_URL=" + s.Core.Config.DatabaseURL}
	for name, value := range s.Mailbox.Env() {
		settings = append(settings, strings.TrimPrefix(name, "FIDOVAULT_")+"="+value)
	}
	return launch(s.t, settings...)
}

func (s *server) sendMailAfter(pause time.Duration) {
	s.t.Helper()
	s.Advance(pause)
	require.NoError(s.t, s.Core.Mail.Sweep(s.t.Context()))
	s.Core.Mail.Flush(s.t.Context())
}

func TestOutboxOutlivesTheAccountAnOutageAndARestart(t *testing.T) {
	s := start(t, withMail)
	ada := s.signUp("ada")
	s.Mailbox.Filter(deferAll)
	ada.post(accounts+"/email-token", ada.proof(obj{"newEmail": "new@example.com"})).ok()
	ada.delete(accounts, ada.proof(nil)).ok()
	require.Empty(t, s.Mailbox.All())
	require.Len(t, s.outbox(), 2)
	assert.NotRegexp(t, "example.com|deleted", toJSON(s.outbox()))
	require.NoError(t, s.Stop())

	next := s.another()
	next.sendMailAfter(8 * time.Hour)
	mails, oldest, err := next.Core.Mail.Backlog(t.Context())
	require.NoError(t, err)
	assert.EqualValues(t, 1, mails, "the code has expired")
	assert.GreaterOrEqual(t, oldest, 8*time.Hour)

	s.Mailbox.Filter(nil)
	next.sendMailAfter(time.Hour)
	s.Mailbox.Take(t, ada.email, "was deleted")
	assert.Empty(t, s.Mailbox.All())
	assert.Empty(t, next.outbox())
}

func TestOutboxTakesNoMailOfAFailedChange(t *testing.T) {
	s := start(t, withMail)
	require.ErrorIs(t, s.Core.DB.Write(t.Context(), func(tx *gorm.DB) error {
		return errors.Join(s.Core.Mail.Enqueue(tx, mailTo(1, "ada")[0]), assert.AnError)
	}), assert.AnError)
	s.sendMailAfter(0)
	assert.Empty(t, s.Mailbox.All())
}

func TestOutboxIsSentOnceByTwoServers(t *testing.T) {
	s := start(t, withMail)
	other := s.another()
	s.enqueue("admin", mailTo(30, "member")...)
	other.sendMailAfter(0)
	assert.Len(t, s.Mailbox.All(), 30)
	assert.Empty(t, s.outbox())
}

func TestOutboxPassesAStalledOrRefusedRecipient(t *testing.T) {
	s := start(t, withMail)
	stalled, resume := make(chan struct{}, 2), make(chan struct{})
	defer close(resume)
	s.Mailbox.Filter(func(to string) error {
		switch to {
		case "member0@example.com":
			stalled <- struct{}{}
			<-resume
		case "member1@example.com":
			return &smtp.SMTPError{Code: 550, Message: "no such user"}
		}
		return nil
	})
	s.enqueue("admin", mailTo(3, "member")...)
	<-stalled
	s.Mailbox.Take(t, "member2@example.com", "")

	// To another server, a stalled delivery looks like one whose process was killed.
	s.Mailbox.Filter(nil)
	other := s.another()
	require.Eventually(t, func() bool { return len(s.outbox()) == 1 }, time.Minute, 5*time.Millisecond)
	other.sendMailAfter(0)
	require.Len(t, s.outbox(), 1, "the claim still holds")
	other.sendMailAfter(3 * time.Minute)
	s.Mailbox.Take(t, "member0@example.com", "")
}

func TestOutboxLetsNoFloodDropOrDelayAWarning(t *testing.T) {
	s := start(t, withMail)
	ada := s.signUp("ada")
	s.Mailbox.Filter(deferAll)
	s.enqueue("mallory", mailTo(30, "flood")...)
	var flood []mail.Message
	for i := range 50 {
		flood = append(flood, mail.Message{To: ada.email, Subject: "By a stranger"},
			mail.Message{To: ada.email, Subject: "By her session", Body: fmt.Sprint(i, "."), Warns: uuid.MustParse(ada.id)})
	}
	s.Mailbox.All()
	s.enqueue("stranger", flood...)
	ada.post(accounts+"/security-stamp", ada.proof(nil)).ok()
	require.Empty(t, s.Mailbox.All())
	require.Len(t, s.outbox(), 30+20+20+1)

	s.Mailbox.Filter(nil)
	s.sendMailAfter(time.Hour)
	var warnings []servertest.Mail
	for place, sent := range s.Mailbox.All() {
		switch sent.Subject {
		case "All your devices were logged out":
			assert.Less(t, place, 4, "each of the three floods may have one turn first")
		case "By her session":
			warnings = append(warnings, sent)
		}
	}
	s.Mailbox.Take(t, ada.email, "logged out")
	require.Len(t, warnings, 20)
	assert.Regexp(t, `^0\.`, warnings[0].Body)
	assert.Regexp(t, `(?s)^49\..* 30 more mails`, warnings[19].Body)
}

func TestOutboxThatIsFullTakesFromItsLargestCause(t *testing.T) {
	s := start(t, withMail)
	later := s.Core.DB.Now().Add(time.Hour)
	rows := make([]store.OutgoingMail, 20_000)
	for i := range rows {
		rows[i] = store.OutgoingMail{
			ID: uuid.New(), Cause: fmt.Sprint(i % 5), Recipient: fmt.Sprint(i), Topic: fmt.Sprint(i), Turn: int64(i),
			CreationDate: later, DueDate: later, ExpirationDate: later,
		}
	}
	require.NoError(t, s.Core.DB.Write(t.Context(), func(tx *gorm.DB) error { return tx.CreateInBatches(rows, 20).Error }))
	s.enqueue("ada", mailTo(1, "friend")...)
	assert.Len(t, s.Mailbox.All(), 1)
	mails, _, err := s.Core.Mail.Backlog(t.Context())
	require.NoError(t, err)
	assert.EqualValues(t, len(rows)-1, mails)
}

func TestMailAllowancesOfStrangersAccountsAndLoginsAreApart(t *testing.T) {
	s := start(t, withMail, limiterOn, behindProxy)
	ada, mallory := s.signUp("ada").verified(), s.signUp("mallory")
	ada.put(accounts+"/verify-devices", ada.proof(obj{"verifyDevices": true})).ok()
	useUp := func(try func() reply) {
		t.Helper()
		for range 25 {
			try()
		}
		try().is(http.StatusTooManyRequests)
	}
	move := func(u *user) reply {
		return u.post(accounts+"/email-token", u.proof(obj{"newEmail": "new@example.com"}))
	}

	useUp(func() reply { return s.post(accounts+"/password-hint", obj{"email": ada.email}) })
	useUp(func() reply { return move(mallory) })
	for host := range 3 { // someone who has the password
		useUp(func() reply { return s.from(fmt.Sprint("192.0.2.", host)).token(ada.elsewhere().loginForm()) })
	}
	move(ada).ok()
	ada.elsewhere().grant(nil).refused("new device verification required")
	s.from("192.0.2.0").post(accounts+"/delete-recover", obj{"email": ada.email}).ok()
}
