package doctor

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/textproto"
	"strconv"
	"strings"

	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/redis"
)

func isUnreachable(err error) bool {
	failure, ok := errors.AsType[*net.OpError](err)
	_, unresolved := errors.AsType[*net.DNSError](err)
	return unresolved || (ok && failure.Op == "dial")
}

func (e *checker) checkRedis(ctx context.Context) {
	if e.Settings.RedisURL == "" {
		e.skip("redis", "None is set. A single process needs none.")
		return
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	client, err := redis.Open(ctx, e.Settings.RedisURL)
	switch {
	case err == nil:
		_ = client.Close()
		e.pass("redis", "It answers.")
	case isUnreachable(err) || ctx.Err() != nil:
		e.fail("redis.unreachable", fmt.Sprintf("Redis does not answer: %v.", err), "Start it, and check the host and port in FIDOVAULT_REDIS_URL.")
	default:
		e.fail("redis.refused", fmt.Sprintf("Redis refuses the connection (%v).", err), "Check the password and database number in FIDOVAULT_REDIS_URL. For TLS, use rediss://.")
	}
}

func (e *checker) checkMail(ctx context.Context) {
	smtp := e.Settings.SMTP
	if smtp.Host == "" && e.TestMailTo == "" {
		e.skip("mail", "No mail server is set, so nobody is told of changes to their keys or password.")
		return
	} else if smtp.Host == "" {
		e.fail("mail.unset", "No test mail can be sent, since no mail server is set.", "Set FIDOVAULT_SMTP_HOST and FIDOVAULT_SMTP_FROM.")
		return
	}
	place := net.JoinHostPort(smtp.Host, strconv.Itoa(smtp.Port))
	if err := e.greetMailServer(ctx); err != nil {
		code, fix := mailFault(err)
		e.fail(code, fmt.Sprintf("The mail server at %s cannot be used: %v.", place, err), fix)
		return
	}
	if e.TestMailTo == "" {
		e.pass("mail", "%s accepts the connection. Add --mail-to to send a test mail.", place)
		return
	}
	err := mail.Deliver(ctx, smtp, mail.Message{
		To: e.TestMailTo, Subject: "fidovault test mail", Body: "The mail settings of " + e.Settings.URL.String() + " work.",
	})
	if err != nil {
		e.fail("mail.rejected", fmt.Sprintf("The test mail was not accepted: %v.", err),
			"Check the recipient, and that this login may send as FIDOVAULT_SMTP_FROM.")
	}
	e.pass("mail", "%s accepted a test mail to %s. See that it arrives.", place, e.TestMailTo)
}

// greetMailServer goes as far as the login.
func (e *checker) greetMailServer(ctx context.Context) error {
	client, err := mail.NewClient(e.Settings.SMTP)
	if err != nil {
		return err
	}
	if err := client.DialWithContext(ctx); err != nil {
		return err
	}
	_ = client.Close() // a server that hangs up rudely still takes mail
	return nil
}

func mailFault(err error) (code, fix string) {
	_, badCertificate := errors.AsType[*tls.CertificateVerificationError](err)
	refusal, refused := errors.AsType[*textproto.Error](err)
	switch {
	case isUnreachable(err):
		return "mail.unreachable", "Check FIDOVAULT_SMTP_HOST and FIDOVAULT_SMTP_PORT. Many hosting providers block outgoing mail ports."
	case badCertificate:
		return "mail.certificate", "Set FIDOVAULT_SMTP_HOST to the name in its certificate, and have this machine trust the issuer."
	case refused && refusal.Code/10 == 53, strings.Contains(err.Error(), "AUTH"):
		return "mail.login", "Check FIDOVAULT_SMTP_USERNAME and FIDOVAULT_SMTP_PASSWORD. Some providers want an app password."
	}
	return "mail.security", "Make FIDOVAULT_SMTP_SECURITY fit the port: tls for 465, starttls for 587. Check that no firewall drops the connection."
}
