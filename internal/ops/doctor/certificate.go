package doctor

import (
	"bytes"
	"crypto/x509"
	"errors"
	"fmt"
	"strings"
	"time"
)

const (
	dateLayout = "2 January 2006, 15:04 MST"
	// expiryWarning is past the point at which ACME clients renew. Short-lived certificates get a fifth of their life.
	expiryWarning = 14 * 24 * time.Hour
)

func (c *checker) checkCertificate(chain []*x509.Certificate) {
	leaf, now := chain[0], time.Now()
	if leaf.VerifyHostname(c.URL.Hostname()) != nil {
		c.fail("certificate.name", fmt.Sprintf("The certificate is for %s, not for %s.", namesIn(leaf), c.URL.Hostname()),
			"Get a certificate that has "+c.URL.Hostname()+" among its subject alternative names, "+
				"and make the proxy serve it for that name.")
	}

	// Trust is checked for a time when the certificate is valid, so that an expiry is not reported twice.
	validAt, ends := now, leaf.NotAfter.UTC().Format(dateLayout)
	switch left := leaf.NotAfter.Sub(now); {
	case left < 0:
		validAt = leaf.NotAfter
		c.fail("certificate.expired", "The certificate expired on "+ends+".",
			"Renew it, then reload the proxy or restart the server.")
	case now.Before(leaf.NotBefore):
		validAt = leaf.NotBefore
		c.fail("certificate.early", "The certificate is not valid before "+leaf.NotBefore.UTC().Format(dateLayout)+".",
			"Correct the clock of this machine, or of the one that made the certificate.")
	case left < min(expiryWarning, leaf.NotAfter.Sub(leaf.NotBefore)/5):
		c.warn("certificate.expiring", "The certificate expires on "+ends+".",
			"Renew it. If renewal is automatic, find out why it fails, and check that the proxy is reloaded afterwards.")
	}
	c.checkTrust(chain, validAt)
	c.pass("certificate", "It is trusted, names %s and is valid until %s.", c.URL.Hostname(), ends)
}

func (c *checker) checkTrust(chain []*x509.Certificate, at time.Time) {
	intermediates := x509.NewCertPool()
	for _, certificate := range chain[1:] {
		intermediates.AddCert(certificate)
	}
	_, err := chain[0].Verify(x509.VerifyOptions{Roots: c.Roots, Intermediates: intermediates, CurrentTime: at})
	if err == nil {
		return
	}
	const trustIt = "Browsers do not allow security keys on a site with a certificate warning. " +
		"Get a certificate from a public authority, or install your own on every device and pass it here with --ca-file."
	leaf := chain[0]
	_, unknown := errors.AsType[x509.UnknownAuthorityError](err)
	switch {
	case !unknown:
		c.fail("certificate.invalid", fmt.Sprintf("The certificate chain is not valid: %v.", err),
			"Get a new server certificate, and serve it with its current chain.")
	case bytes.Equal(leaf.RawIssuer, leaf.RawSubject):
		c.fail("certificate.self-signed", "The certificate is self-signed, and this machine does not trust it.", trustIt)
	case len(chain) == 1 && len(leaf.IssuingCertificateURL) > 0: // public authorities always say where their intermediate is
		message := fmt.Sprintf("The certificate is served without the certificate of its issuer, %q. "+
			"Browsers may accept that, but Android and the CLI do not.", leaf.Issuer)
		c.fail("certificate.chain", message, "Serve the full chain: fullchain.pem, not cert.pem.")
	default:
		c.fail("certificate.untrusted", fmt.Sprintf("This machine does not trust the issuer %q.", chain[len(chain)-1].Issuer),
			trustIt+" If the issuer is an intermediate, append its certificate to the server's.")
	}
}

func namesIn(certificate *x509.Certificate) string {
	names := append([]string{}, certificate.DNSNames...)
	for _, address := range certificate.IPAddresses {
		names = append(names, address.String())
	}
	if len(names) == 0 {
		return "no name (clients ignore the common name)"
	}
	return strings.Join(names[:min(len(names), 5)], ", ")
}
