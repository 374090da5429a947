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

func (c *checker) checkRedis(ctx context.Context) {
	if c.Settings.RedisURL == "" {
		c.skip("redis", "Redis is not configured. A single process does not need it.")
		return
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	client, err := redis.Open(ctx, c.Settings.RedisURL)
	switch {
	case err == nil:
		_ = client.Close()
		c.pass("redis", "It answers.")
	case isUnreachable(err) || ctx.Err() != nil:
		c.fail("redis.unreachable", fmt.Sprintf("Redis does not answer: %v.", err),
			"Start it, and check the host and port in FIDOVAULT_REDIS_URL.")
	default:
		c.fail("redis.refused", fmt.Sprintf("Redis refuses the connection (%v).", err),
			"Check the password and database number in FIDOVAULT_REDIS_URL. For TLS, use rediss://.")
	}
}

func (c *checker) checkMail(ctx context.Context) {
	smtp := c.Settings.SMTP
	if smtp.Host == "" && c.TestMailTo == "" {
		c.skip("mail", "No mail server is set, so users get no mail when their keys or password change.")
		return
	} else if smtp.Host == "" {
		c.fail("mail.unset", "No test mail can be sent, since no mail server is set.",
			"Set FIDOVAULT_SMTP_HOST and FIDOVAULT_SMTP_FROM.")
		return
	}
	address := net.JoinHostPort(smtp.Host, strconv.Itoa(smtp.Port))
	if err := c.greetMailServer(ctx); err != nil {
		code, fix := mailFault(err)
		c.fail(code, fmt.Sprintf("The mail server at %s cannot be used: %v.", address, err), fix)
		return
	}
	if c.TestMailTo == "" {
		c.pass("mail", "%s accepts the connection. Add --mail-to to send a test mail.", address)
		return
	}
	err := mail.Deliver(ctx, smtp, mail.Message{
		To: c.TestMailTo, Subject: "fidovault test mail", Body: "The mail settings of " + c.Settings.URL.String() + " work.",
	})
	if err != nil {
		c.fail("mail.rejected", fmt.Sprintf("The test mail was not accepted: %v.", err),
			"Check the recipient, and that this login may send as FIDOVAULT_SMTP_FROM.")
	}
	c.pass("mail", "%s accepted a test mail to %s. Check that it arrives.", address, c.TestMailTo)
}

// greetMailServer connects and logs in, but sends no mail.
func (c *checker) greetMailServer(ctx context.Context) error {
	client, err := mail.NewClient(c.Settings.SMTP)
	if err != nil {
		return err
	}
	if err := client.DialWithContext(ctx); err != nil {
		return err
	}
	_ = client.Close() // a server that closes the connection abruptly can still accept mail
	return nil
}

func mailFault(err error) (code, fix string) {
	_, badCertificate := errors.AsType[*tls.CertificateVerificationError](err)
	refusal, refused := errors.AsType[*textproto.Error](err)
	switch {
	case isUnreachable(err):
		return "mail.unreachable", "Check FIDOVAULT_SMTP_HOST and FIDOVAULT_SMTP_PORT. " +
			"Many hosting providers block outgoing mail ports."
	case badCertificate:
		return "mail.certificate", "Set FIDOVAULT_SMTP_HOST to the name in the mail server's certificate, " +
			"and make this machine trust its issuer."
	case refused && refusal.Code/10 == 53, strings.Contains(err.Error(), "AUTH"):
		return "mail.login", "Check FIDOVAULT_SMTP_USERNAME and FIDOVAULT_SMTP_PASSWORD. Some providers require an app password."
	}
	return "mail.security", "Set FIDOVAULT_SMTP_SECURITY to match the port: tls for 465, starttls for 587. " +
		"Check that no firewall drops the connection."
}
