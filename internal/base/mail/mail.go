// Package mail sends plain-text mail over SMTP, off the request path.
package mail

import (
	"context"
	"errors"
	"log/slog"
	"time"

	gomail "github.com/wneessen/go-mail"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/store"
)

const (
	queueLength = 1000
	sendTimeout = 20 * time.Second
)

var retryPauses = []time.Duration{time.Second, 10 * time.Second}

// Message is one mail. It is plain text, so nothing that users wrote can turn into markup.
type Message struct{ To, Subject, Body string }

// Mailer sends mail in the background. Without an SMTP host it drops it.
type Mailer struct {
	config  *config.Config
	log     *slog.Logger
	queue   chan Message
	closing chan struct{}
	done    chan struct{}
	abandon context.CancelFunc
}

// New starts a mailer.
func New(cfg *config.Config, log *slog.Logger) *Mailer {
	ctx, abandon := context.WithCancel(context.Background())
	mailer := &Mailer{
		config: cfg, log: log, abandon: abandon,
		queue: make(chan Message, queueLength), closing: make(chan struct{}), done: make(chan struct{}),
	}
	go mailer.work(ctx)
	return mailer
}

// Enabled reports whether mail is sent.
func (m *Mailer) Enabled() bool { return m.config.SMTP.Host != "" }

// Enqueue has a message sent if the transaction commits.
func (m *Mailer) Enqueue(tx *gorm.DB, message Message) error {
	store.AfterCommit(tx, func() { m.Send(message) })
	return nil
}

// Send queues a message and returns at once. Call it after the commit that the message speaks of.
func (m *Mailer) Send(message Message) {
	if !m.Enabled() {
		return
	}
	message.Body += "\n\n-- \nfidovault at " + m.config.URL.String() + "\n"
	select {
	case m.queue <- message:
	default:
		m.log.Error("mail dropped: the queue is full", "subject", message.Subject)
	}
}

// Close sends what is queued, until ctx ends.
func (m *Mailer) Close(ctx context.Context) {
	defer context.AfterFunc(ctx, m.abandon)()
	close(m.closing)
	<-m.done
	m.abandon()
}

func (m *Mailer) work(ctx context.Context) {
	defer close(m.done)
	for {
		select {
		case message := <-m.queue:
			m.deliver(ctx, message)
		case <-m.closing:
			for len(m.queue) > 0 {
				m.deliver(ctx, <-m.queue)
			}
			return
		}
	}
}

func (m *Mailer) deliver(ctx context.Context, message Message) {
	err := Deliver(ctx, m.config.SMTP, message)
	for _, pause := range retryPauses {
		if err == nil || isPermanent(err) || !m.wait(pause) {
			break
		}
		err = Deliver(ctx, m.config.SMTP, message)
	}
	if err != nil {
		m.log.Error("mail not sent", "subject", message.Subject, "error", err)
	}
}

// wait reports false if the mailer began to close meanwhile.
func (m *Mailer) wait(pause time.Duration) bool {
	select {
	case <-time.After(pause):
		return true
	case <-m.closing:
		return false
	}
}

func isPermanent(err error) bool {
	refused, ok := errors.AsType[*gomail.SendError](err)
	return ok && refused.ErrorCode() >= 500
}

// Deliver sends one message now.
func Deliver(ctx context.Context, smtp config.SMTP, message Message) error {
	composed := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	if err := errors.Join(composed.From(smtp.From), composed.To(message.To)); err != nil {
		return err
	}
	composed.Subject(message.Subject)
	composed.SetGenHeader("Auto-Submitted", "auto-generated")
	composed.SetBodyString(gomail.TypeTextPlain, message.Body)

	client, err := NewClient(smtp)
	if err != nil {
		return err
	}
	return client.DialAndSendWithContext(ctx, composed)
}

// NewClient returns an unconnected SMTP client. It never falls back from TLS to plain text.
func NewClient(smtp config.SMTP) (*gomail.Client, error) {
	options := []gomail.Option{gomail.WithPort(smtp.Port), gomail.WithTimeout(sendTimeout)}
	mechanism := gomail.SMTPAuthAutoDiscover
	switch smtp.Security {
	case "tls":
		options = append(options, gomail.WithSSL())
	case "none":
		options = append(options, gomail.WithTLSPolicy(gomail.NoTLS))
		mechanism = gomail.SMTPAuthPlainNoEnc
	default:
		options = append(options, gomail.WithTLSPolicy(gomail.TLSMandatory))
	}
	if smtp.Username != "" {
		options = append(options,
			gomail.WithSMTPAuth(mechanism), gomail.WithUsername(smtp.Username), gomail.WithPassword(smtp.Password))
	}
	return gomail.NewClient(smtp.Host, options...)
}
