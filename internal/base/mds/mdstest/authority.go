// Package mdstest plays the FIDO Alliance and the makers of authenticators: it signs metadata blobs and
// attestation certificates.
package mdstest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha1" //nolint:gosec // The metadata names keys by SHA-1.
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/hex"
	"encoding/pem"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/authenticator"
)

// Lifetime is how long each certificate is valid.
const Lifetime = 10 * 365 * 24 * time.Hour

// Authority is a certificate with its key.
type Authority struct {
	Certificate *x509.Certificate

	t      testing.TB
	key    *ecdsa.PrivateKey
	issuer *Authority
}

// NewRoot makes a self-signed certificate authority.
func NewRoot(t testing.TB) *Authority {
	t.Helper()
	return issue(t, nil, &x509.Certificate{Subject: pkix.Name{CommonName: "Test root"}, IsCA: true})
}

// Intermediate makes an authority below this one.
func (a *Authority) Intermediate(revocationLists ...string) *Authority {
	name := pkix.Name{CommonName: "Test intermediate"}
	return issue(a.t, a, &x509.Certificate{Subject: name, IsCA: true, CRLDistributionPoints: revocationLists})
}

// Signer makes a certificate that signs blobs.
func (a *Authority) Signer(revocationLists ...string) *Authority {
	return issue(a.t, a, &x509.Certificate{Subject: pkix.Name{CommonName: "Test signer"}, CRLDistributionPoints: revocationLists})
}

// Attester makes what a batch of authenticators attests with.
func (a *Authority) Attester() *authenticator.Attester {
	batch := issue(a.t, a, &x509.Certificate{Subject: pkix.Name{
		Country: []string{"SE"}, Organization: []string{"Test maker"},
		OrganizationalUnit: []string{"Authenticator Attestation"}, CommonName: "Test batch",
	}})
	return &authenticator.Attester{Key: batch.key, Chain: batch.chain()}
}

// U2FAttester makes what a batch of U2F keys attests with, and the identifier under which a blob lists it.
func (a *Authority) U2FAttester() (attester *authenticator.Attester, keyID string) {
	batch := issue(a.t, a, &x509.Certificate{Subject: pkix.Name{CommonName: "Test U2F batch"}})
	point, err := batch.key.PublicKey.Bytes()
	require.NoError(a.t, err)
	digest := sha1.Sum(point) //nolint:gosec // See the import.
	attester = &authenticator.Attester{Key: batch.key, Chain: [][]byte{batch.Certificate.Raw}, U2F: true}
	return attester, hex.EncodeToString(digest[:])
}

// RevocationList returns a CRL in DER.
func (a *Authority) RevocationList(revoked ...*Authority) []byte {
	list := &x509.RevocationList{Number: a.Certificate.SerialNumber, ThisUpdate: time.Now(), NextUpdate: time.Now().Add(Lifetime)}
	for _, holder := range revoked {
		list.RevokedCertificateEntries = append(list.RevokedCertificateEntries,
			x509.RevocationListEntry{SerialNumber: holder.Certificate.SerialNumber, RevocationTime: time.Now()})
	}
	der, err := x509.CreateRevocationList(rand.Reader, list, a.Certificate, a.key)
	require.NoError(a.t, err)
	return der
}

// PEM returns the certificate as text.
func (a *Authority) PEM() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: a.Certificate.Raw})
}

// File writes content to a file that lasts as long as the test, and returns its path.
func File(t testing.TB, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(path, content, 0o600))
	return path
}

// chain returns this certificate and its issuers, without the root.
func (a *Authority) chain() [][]byte {
	chain := [][]byte{a.Certificate.Raw}
	for above := a.issuer; above != nil && above.issuer != nil; above = above.issuer {
		chain = append(chain, above.Certificate.Raw)
	}
	return chain
}

func issue(t testing.TB, issuer *Authority, template *x509.Certificate) *Authority {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	template.NotBefore, template.NotAfter = time.Now().Add(-time.Hour), time.Now().Add(Lifetime)
	template.BasicConstraintsValid, template.KeyUsage = true, x509.KeyUsageDigitalSignature
	if template.IsCA {
		template.KeyUsage |= x509.KeyUsageCertSign | x509.KeyUsageCRLSign
	}
	parent, parentKey := template, key
	if issuer != nil {
		parent, parentKey = issuer.Certificate, issuer.key
	}
	der, err := x509.CreateCertificate(rand.Reader, template, parent, &key.PublicKey, parentKey)
	require.NoError(t, err)
	certificate, err := x509.ParseCertificate(der)
	require.NoError(t, err)
	return &Authority{Certificate: certificate, t: t, key: key, issuer: issuer}
}
