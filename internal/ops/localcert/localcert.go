// Package localcert makes a certificate for a server that has no public one.
//
// The authority's key signs one certificate and is thrown away, so trusting the authority trusts that
// server and nothing else.
package localcert

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"net"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// The files in a certificate folder.
const (
	AuthorityFile = "local-ca.pem"
	CertFile      = "local-cert.pem"
	KeyFile       = "local-key.pem"
)

const (
	// lifetime is the longest that Apple's systems accept.
	lifetime    = 825 * 24 * time.Hour
	renewBefore = 30 * 24 * time.Hour
)

// Ensure returns the certificate in dir, and makes a new one if that is missing, near its end, or not for hosts.
func Ensure(dir string, hosts []string, now time.Time) (certificate tls.Certificate, fresh bool, err error) {
	certPath, keyPath := filepath.Join(dir, CertFile), filepath.Join(dir, KeyFile)
	certificate, err = tls.LoadX509KeyPair(certPath, keyPath)
	_, authorityErr := os.Stat(filepath.Join(dir, AuthorityFile))
	if err == nil && authorityErr == nil && now.Add(renewBefore).Before(certificate.Leaf.NotAfter) &&
		!slices.ContainsFunc(hosts, func(host string) bool { return certificate.Leaf.VerifyHostname(host) != nil }) {
		return certificate, false, nil
	}
	if err := generate(dir, hosts, now); err != nil {
		return certificate, false, err
	}
	certificate, err = tls.LoadX509KeyPair(certPath, keyPath)
	return certificate, true, err
}

func generate(dir string, hosts []string, now time.Time) error {
	authorityKey, authorityErr := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	serverKey, serverErr := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err := errors.Join(authorityErr, serverErr, os.MkdirAll(dir, 0o700)); err != nil {
		return err
	}
	begins := now.Add(-time.Hour)
	authority := &x509.Certificate{
		Subject:   pkix.Name{CommonName: "fidovault local authority " + rand.Text()[:8]},
		NotBefore: begins, NotAfter: begins.Add(lifetime),
		IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true, KeyUsage: x509.KeyUsageCertSign,
	}
	server := &x509.Certificate{
		Subject:   pkix.Name{CommonName: "fidovault"},
		NotBefore: begins, NotAfter: begins.Add(lifetime), BasicConstraintsValid: true,
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	for _, host := range hosts {
		if address := net.ParseIP(host); address != nil {
			server.IPAddresses = append(server.IPAddresses, address)
		} else {
			server.DNSNames = append(server.DNSNames, host)
		}
	}
	authorityDER, err := x509.CreateCertificate(rand.Reader, authority, authority, authorityKey.Public(), authorityKey)
	if err != nil {
		return err
	}
	// Parsing fills in the key id, by which strict verifiers link the two.
	if authority, err = x509.ParseCertificate(authorityDER); err != nil {
		return err
	}
	serverDER, serverErr := x509.CreateCertificate(rand.Reader, server, authority, serverKey.Public(), authorityKey)
	keyDER, keyErr := x509.MarshalPKCS8PrivateKey(serverKey)
	if err := errors.Join(serverErr, keyErr); err != nil {
		return err
	}
	return errors.Join(
		writePEM(filepath.Join(dir, KeyFile), "PRIVATE KEY", keyDER, 0o600),
		writePEM(filepath.Join(dir, AuthorityFile), "CERTIFICATE", authorityDER, 0o644),
		writePEM(filepath.Join(dir, CertFile), "CERTIFICATE", serverDER, 0o644),
	)
}

func writePEM(path, kind string, der []byte, mode os.FileMode) error {
	return os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), mode)
}
