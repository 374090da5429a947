package servertest

import (
	"io"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/emersion/go-smtp"
	"github.com/stretchr/testify/require"
)

// Mail is a received message.
type Mail struct {
	To, Subject, Body string
	Header            mail.Header
}

// Mailbox is an SMTP server on loopback that keeps what it receives.
type Mailbox struct {
	address  string
	mu       sync.Mutex
	received []Mail
	filter   func(to string) error
	// flush waits until the server has sent what is due.
	flush func()
}

// StartMailbox runs a mailbox until the test ends.
func StartMailbox(t testing.TB) *Mailbox {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	mailbox := &Mailbox{address: listener.Addr().String()}
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &delivery{mailbox: mailbox}, nil }))
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { _, _ = server.Close(), listener.Close() })
	return mailbox
}

// Env returns the settings that send mail here.
func (m *Mailbox) Env() map[string]string {
	host, port, _ := net.SplitHostPort(m.address)
	return map[string]string{
		"FIDOVAULT_SMTP_HOST": host, "FIDOVAULT_SMTP_PORT": port,
		"FIDOVAULT_SMTP_SECURITY": "none", "FIDOVAULT_SMTP_FROM": "vault@example.com",
	}
}

// Filter has check called for each recipient, who is refused if it returns an error. It may block. Nil accepts all.
func (m *Mailbox) Filter(check func(to string) error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.filter = check
}

// All returns the messages that have arrived and were not taken. For the mailbox of Options.Mail, it first waits
// until that server has sent what is due.
func (m *Mailbox) All() []Mail {
	if m.flush != nil {
		m.flush()
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.received)
}

// Take waits for a message to that address whose subject contains the text, and removes it.
func (m *Mailbox) Take(t testing.TB, to, subject string) (taken Mail) {
	t.Helper()
	require.Eventually(t, func() bool {
		m.mu.Lock()
		defer m.mu.Unlock()
		index := slices.IndexFunc(m.received, func(mail Mail) bool {
			return mail.To == to && strings.Contains(mail.Subject, subject)
		})
		if index >= 0 {
			taken = m.received[index]
			m.received = slices.Delete(m.received, index, index+1)
		}
		return index >= 0
	}, time.Minute, 5*time.Millisecond, "no mail to %s with %q in its subject", to, subject)
	return taken
}

type delivery struct {
	mailbox *Mailbox
	to      string
}

func (*delivery) Reset()                               {}
func (*delivery) Logout() error                        { return nil }
func (*delivery) Mail(string, *smtp.MailOptions) error { return nil }

func (d *delivery) Rcpt(to string, _ *smtp.RcptOptions) error {
	d.to = to
	d.mailbox.mu.Lock()
	check := d.mailbox.filter
	d.mailbox.mu.Unlock()
	if check == nil {
		return nil
	}
	return check(to)
}

func (d *delivery) Data(data io.Reader) error {
	message, err := mail.ReadMessage(data)
	if err != nil {
		return err
	}
	body, err := io.ReadAll(quotedprintable.NewReader(message.Body))
	if err != nil {
		return err
	}
	subject, err := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	d.mailbox.mu.Lock()
	defer d.mailbox.mu.Unlock()
	d.mailbox.received = append(d.mailbox.received,
		Mail{d.to, subject, strings.ReplaceAll(string(body), "\r\n", "\n"), message.Header})
	return err
}
