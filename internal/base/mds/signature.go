package mds

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

const revocationTimeout = 5 * time.Second

var signingMethods = []string{"RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512", "EdDSA"}

// decode checks a blob's signature and reads it. The decoder of go-webauthn is not used, because it
// fetches the revocation lists of certificates that it has not verified yet, and with a client of its own.
func (c *Catalog) decode(ctx context.Context, signed []byte) (*blob, error) {
	var (
		content  payload
		chain    []*x509.Certificate
		chainErr error
	)
	_, err := jwt.ParseWithClaims(withoutSpace(string(signed)), &content, func(token *jwt.Token) (any, error) {
		if chain, chainErr = c.signerChain(token.Header); chainErr != nil {
			return nil, chainErr
		}
		return chain[0].PublicKey, nil
	}, jwt.WithValidMethods(signingMethods), jwt.WithoutClaimsValidation())
	switch {
	case chainErr != nil:
		return nil, chainErr
	case errors.Is(err, jwt.ErrTokenMalformed):
		return nil, fmt.Errorf("this is not a metadata blob, which is a signed JWT: %w", err)
	case err != nil:
		return nil, fmt.Errorf("the blob's signature is wrong: %w", err)
	}
	if err := c.checkRevocation(ctx, chain); err != nil {
		return nil, err
	}
	return content.index(c.options.Log)
}

// signerChain returns the verified path from the blob's signer to the root.
func (c *Catalog) signerChain(header map[string]any) ([]*x509.Certificate, error) {
	listed, _ := header["x5c"].([]any)
	if len(listed) == 0 {
		return nil, errors.New("the blob does not carry its signer's certificate (x5c)")
	}
	certificates := make([]*x509.Certificate, len(listed))
	for i, value := range listed {
		text, _ := value.(string)
		var err error
		if certificates[i], err = parseBase64Certificate(text); err != nil {
			return nil, fmt.Errorf("certificate %d of the blob's signer is unreadable: %w", i+1, err)
		}
	}
	chain, err := c.verifyChain(certificates, c.roots)
	if err != nil {
		return nil, fmt.Errorf("the blob's signer cannot be traced to the root certificate: %w", err)
	}
	return chain, nil
}

// verifyChain finds a path from the first certificate, through the others, to a root.
func (c *Catalog) verifyChain(certificates []*x509.Certificate, roots *x509.CertPool) ([]*x509.Certificate, error) {
	intermediates := x509.NewCertPool()
	for _, certificate := range certificates[1:] {
		intermediates.AddCert(certificate)
	}
	chains, err := certificates[0].Verify(x509.VerifyOptions{
		Roots: roots, Intermediates: intermediates, CurrentTime: c.options.Clock(),
		KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageAny},
	})
	if err != nil {
		return nil, err
	}
	return chains[0], nil
}

// checkRevocation only warns if a list cannot be downloaded, so that a blob in a file works without internet access.
func (c *Catalog) checkRevocation(ctx context.Context, chain []*x509.Certificate) error {
	for i, certificate := range chain[:len(chain)-1] {
		for _, address := range certificate.CRLDistributionPoints {
			list, err := c.revocationList(ctx, address, chain[i+1])
			if err != nil {
				c.options.Log.Warn("cannot check whether the FIDO metadata's signer is revoked", "list", address, "error", err)
				continue
			}
			for _, revoked := range list.RevokedCertificateEntries {
				if revoked.SerialNumber.Cmp(certificate.SerialNumber) == 0 {
					return fmt.Errorf("the certificate %q in the blob's signature is revoked", certificate.Subject.CommonName)
				}
			}
		}
	}
	return nil
}

func (c *Catalog) revocationList(ctx context.Context, address string, issuer *x509.Certificate) (*x509.RevocationList, error) {
	der, err := c.download(ctx, address, revocationTimeout)
	if err != nil {
		return nil, err
	}
	list, err := x509.ParseRevocationList(der)
	if err != nil {
		return nil, err
	}
	return list, list.CheckSignatureFrom(issuer)
}
