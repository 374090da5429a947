package mail

import (
	"context"
	"errors"
	"fmt"
	"time"

	gomail "github.com/wneessen/go-mail"

	"github.com/fidovault/fidovault/internal/base/config"
)

const sendTimeout = 20 * time.Second

var errUnsendable = errors.New("the message cannot be sent")

// isPermanent reports whether the fault lies in this message. A refused login or sender is the operator's to mend,
// so mail waits for that.
func isPermanent(err error) bool {
	if refused, ok := errors.AsType[*gomail.SendError](err); ok {
		ofMessage := refused.Reason == gomail.ErrSMTPRcptTo || refused.Reason == gomail.ErrSMTPDataClose
		return ofMessage && refused.ErrorCode() >= 500
	}
	return errors.Is(err, errUnsendable)
}

// isOutage reports whether the mail server could not even be offered the message.
func isOutage(err error) bool {
	_, offered := errors.AsType[*gomail.SendError](err)
	return err != nil && !offered && !isPermanent(err)
}

// Deliver sends one message now.
func Deliver(ctx context.Context, smtp config.SMTP, message Message) error {
	composed := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	if err := errors.Join(composed.From(smtp.From), composed.To(message.To)); err != nil {
		return fmt.Errorf("%w: %w", errUnsendable, err)
	}
	composed.Subject(message.Subject)
	composed.SetGenHeader("Auto-Submitted", "auto-generated")
	composed.SetBodyString(gomail.TypeTextPlain, message.Body)

	client, err := NewClient(smtp)
	if err != nil {
		return err
	}
	if err := client.DialAndSendWithContext(ctx, composed); err != nil && !composed.IsDelivered() {
		return err
	}
	return nil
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
