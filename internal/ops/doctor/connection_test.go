package doctor_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/ops/doctor"
)

func TestSoundDeployment(t *testing.T) {
	for _, address := range []string{publicURL, publicURL + ":8443/vault"} {
		report := deploy(t, env{"FIDOVAULT_URL": address}).check()
		expect(t, report)
		assert.Equal(t, []string{"certificate", "services", "url", "clock", "proxy", "assetlinks", "framing"}, passed(report))
	}
	t.Run("without a proxy", func(t *testing.T) {
		d := deploy(t, env{"FIDOVAULT_TRUSTED_PROXIES": ""})
		expect(t, d.checkHandler(d.server))
	})
}

func TestConnection(t *testing.T) {
	d := deploy(t, nil)
	expect(t, d.checkAt(closedAddress()), "failed connection.refused")
	expect(t, d.checkAt(d.serverAddress()), "failed connection.not-tls")
	hangUp := http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	expect(t, d.checkHandler(hangUp), "failed connection.no-answer")

	outdated := httptest.NewUnstartedServer(d.server)
	outdated.TLS = &tls.Config{MinVersion: tls.VersionTLS10, MaxVersion: tls.VersionTLS10}
	outdated.StartTLS()
	defer outdated.Close()
	expect(t, d.checkAt(outdated.Listener.Addr().String()), "failed connection.handshake")

	d.url = "http://" + host
	expect(t, d.check(), "failed connection.needs-tls")

	noDNS := &net.Resolver{PreferGo: true, Dial: func(context.Context, string, string) (net.Conn, error) {
		return nil, errors.New("no name server")
	}}
	expect(t, doctor.Run(t.Context(), doctor.Options{URL: parse(t, publicURL), Resolver: noDNS}), "failed connection.dns")
}

func TestCertificate(t *testing.T) {
	d := deploy(t, nil)
	valid := func(from, to time.Duration) func(*x509.Certificate) {
		return func(c *x509.Certificate) { c.NotBefore, c.NotAfter = time.Now().Add(from), time.Now().Add(to) }
	}
	intermediate := issue(t, d.authority, asAuthority)
	alone := issue(t, intermediate, func(c *x509.Certificate) {
		c.IssuingCertificateURL = []string{"http://ca.invalid/issuer.der"}
	})
	for want, certificate := range map[string]*tls.Certificate{
		"failed certificate.name": issue(t, d.authority, func(c *x509.Certificate) {
			c.DNSNames = []string{"other.example.com"}
		}),
		"failed certificate.expired":     issue(t, d.authority, valid(-70*day, -day)),
		"failed certificate.early":       issue(t, d.authority, valid(day, 70*day)),
		"warning certificate.expiring":   issue(t, d.authority, valid(-80*day, 10*day)),
		"failed certificate.self-signed": issue(t, nil, nil),
		"failed certificate.untrusted":   issue(t, issue(t, nil, asAuthority), nil),
		"failed certificate.chain":       alone,
		"failed certificate.invalid": issue(t, d.authority, func(c *x509.Certificate) {
			c.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}
		}),
	} {
		d.certificate = certificate
		report := d.check()
		expect(t, report, want)
		assert.Contains(t, passed(report), "framing", "a bad certificate must not hide the other checks")
	}

	alone.Certificate = append(alone.Certificate, intermediate.Leaf.Raw)
	for _, sound := range []*tls.Certificate{alone, issue(t, d.authority, valid(-2*day, 4*day))} {
		d.certificate = sound
		expect(t, d.check())
	}
}
