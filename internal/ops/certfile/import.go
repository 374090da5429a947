package certfile

import (
	"bytes"
	"crypto"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fidovault/fidovault/internal/base/textfile"
)

var (
	indentation = regexp.MustCompile(`(?m)^[ \t\x{A0}\x{FEFF}]+|[ \t\x{A0}]+$`)
	// Files joined with cat lack a line end between them if the first had none.
	joinedBlocks = strings.NewReplacer("-----BEGIN ", "\n-----BEGIN ")
)

// contents is what was found in an operator's files.
type contents struct {
	certificates []*x509.Certificate
	keys         []crypto.Signer
}

// Import finds a key, its certificate and the chain above it in PEM or DER files, in whatever order they come.
func Import(paths ...string) (tls.Certificate, error) {
	var found contents
	for _, path := range paths {
		if err := found.read(path); err != nil {
			return tls.Certificate{}, err
		}
	}
	files := strings.Join(paths, ", ")
	if len(found.certificates) == 0 {
		return tls.Certificate{}, fmt.Errorf("no certificate in %s", files)
	}
	if len(found.keys) == 0 {
		return tls.Certificate{}, fmt.Errorf("no private key in %s", files)
	}
	for _, key := range found.keys {
		for _, leaf := range found.certificates {
			if public, ok := key.Public().(interface{ Equal(crypto.PublicKey) bool }); ok && public.Equal(leaf.PublicKey) {
				return tls.Certificate{Certificate: found.chain(leaf), PrivateKey: key, Leaf: leaf}, nil
			}
		}
	}
	return tls.Certificate{}, fmt.Errorf("the private key does not belong to the certificate (%s)", files)
}

// Check says why a certificate cannot serve host at the given time.
func Check(leaf *x509.Certificate, host string, now time.Time) error {
	switch {
	case leaf.VerifyHostname(host) != nil:
		return fmt.Errorf("the certificate is not for %s: its names are %v", host, leaf.DNSNames)
	case now.After(leaf.NotAfter):
		return fmt.Errorf("the certificate expired on %s", leaf.NotAfter.Format(time.DateOnly))
	case now.Before(leaf.NotBefore):
		return fmt.Errorf("the certificate is not valid before %s; is this machine's clock right?",
			leaf.NotBefore.Format(time.RFC3339))
	}
	return nil
}

func (c *contents) read(path string) error {
	raw, err := os.ReadFile(filepath.Clean(path))
	if err != nil {
		return err
	}
	if certificates, err := x509.ParseCertificates(raw); err == nil && len(certificates) > 0 {
		c.certificates = append(c.certificates, certificates...)
		return nil
	}
	if key, err := parseKey(raw); err == nil {
		c.keys = append(c.keys, key)
		return nil
	}
	// PEM is ASCII, so the notes around it may be in any code page.
	text, err := textfile.Read(path)
	if err != nil {
		text = string(bytes.ReplaceAll(raw, []byte("\r"), nil))
	}
	if err := c.readPEM(text); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func (c *contents) readPEM(text string) error {
	expected := strings.Count(text, "-----BEGIN ")
	if expected == 0 {
		return errors.New("this is neither PEM nor DER; " +
			"convert a .pfx or .p12 file with: openssl pkcs12 -nodes -in FILE -out both.pem")
	}
	rest := []byte(indentation.ReplaceAllString(joinedBlocks.Replace(strings.ReplaceAll(text, "\uFEFF", "")), ""))
	for range expected {
		var block *pem.Block
		if block, rest = pem.Decode(rest); block == nil {
			return errors.New("a PEM block is damaged or cut off")
		}
		switch {
		case block.Type == "ENCRYPTED PRIVATE KEY" || block.Headers["DEK-Info"] != "":
			return errors.New("the key has a passphrase; remove it with: openssl pkey -in FILE -out plain.key")
		case block.Type == "CERTIFICATE":
			certificate, err := x509.ParseCertificate(block.Bytes)
			if err != nil {
				return err
			}
			c.certificates = append(c.certificates, certificate)
		case strings.HasSuffix(block.Type, "PRIVATE KEY"):
			key, err := parseKey(block.Bytes)
			if err != nil {
				return err
			}
			c.keys = append(c.keys, key)
		}
	}
	return nil
}

func parseKey(der []byte) (crypto.Signer, error) {
	if key, err := x509.ParsePKCS1PrivateKey(der); err == nil {
		return key, nil
	}
	if key, err := x509.ParseECPrivateKey(der); err == nil {
		return key, nil
	}
	key, _ := x509.ParsePKCS8PrivateKey(der)
	if signer, ok := key.(crypto.Signer); ok {
		return signer, nil
	}
	return nil, errors.New("the private key is not an RSA, ECDSA or Ed25519 key for TLS")
}

// chain orders the certificates from leaf upwards. Any left over follow, since they may be cross-signed issuers.
func (c *contents) chain(leaf *x509.Certificate) (chain [][]byte) {
	rest := slices.Clone(c.certificates)
	for next := leaf; ; {
		chain = append(chain, next.Raw)
		if rest = slices.DeleteFunc(rest, next.Equal); len(rest) == 0 {
			return chain
		}
		issuedNext := func(other *x509.Certificate) bool { return bytes.Equal(other.RawSubject, next.RawIssuer) }
		issuer := slices.IndexFunc(rest, issuedNext)
		next = rest[max(issuer, 0)]
	}
}
