package acme

import (
	"context"
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/mholt/acmez/v3"
	"github.com/mholt/acmez/v3/acme"

	"github.com/fidovault/fidovault/internal/base/version"
	"github.com/fidovault/fidovault/internal/ops/certfile"
)

const (
	accountKeyFile = "account-key.der"
	orderTimeout   = 5 * time.Minute
)

// order gets a certificate with a new key.
func (r *Renewer) order(ctx context.Context) (none tls.Certificate, _ error) {
	ctx, cancel := context.WithTimeout(ctx, orderTimeout)
	defer cancel()
	client := acmez.Client{
		Client:           &acme.Client{Directory: r.Directory, UserAgent: "fidovault/" + version.String()},
		ChallengeSolvers: map[string]acmez.Solver{acme.ChallengeTypeHTTP01: &r.challenges},
	}
	accountKey, err := r.accountKey()
	if err != nil {
		return none, fmt.Errorf("%s: %w", accountKeyFile, err)
	}
	account := acme.Account{PrivateKey: accountKey, TermsOfServiceAgreed: true}
	if r.Email != "" {
		account.Contact = []string{"mailto:" + r.Email}
	}
	// For a key that it knows, the authority returns the existing account.
	if account, err = client.NewAccount(ctx, account); err != nil {
		return none, fmt.Errorf("register at %s: %w", r.Directory, err)
	}

	key, keyDER, err := newKey()
	if err != nil {
		return none, fmt.Errorf("create the certificate's key: %w", err)
	}
	chains, err := client.ObtainCertificateForSANs(ctx, account, key, []string{r.Host})
	if err != nil {
		return none, fmt.Errorf("order the certificate: %w", err)
	}
	if len(chains) == 0 {
		return none, errors.New("the authority sent no certificate")
	}
	return tls.X509KeyPair(chains[0].ChainPEM, pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: keyDER}))
}

func (r *Renewer) accountKey() (crypto.Signer, error) {
	path := filepath.Join(r.Dir, accountKeyFile)
	der, err := os.ReadFile(filepath.Clean(path))
	if errors.Is(err, fs.ErrNotExist) {
		if _, der, err = newKey(); err == nil {
			err = certfile.Replace(path, der, 0o600)
		}
	}
	if err != nil {
		return nil, err
	}
	return x509.ParseECPrivateKey(der)
}

func newKey() (key *ecdsa.PrivateKey, der []byte, err error) {
	if key, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader); err != nil {
		return nil, nil, err
	}
	der, err = x509.MarshalECPrivateKey(key)
	return key, der, err
}

// challenges holds the answers to open HTTP challenges, by token.
type challenges struct{ answers sync.Map }

func (c *challenges) Present(_ context.Context, challenge acme.Challenge) error {
	c.answers.Store(challenge.Token, challenge.KeyAuthorization)
	return nil
}

func (c *challenges) CleanUp(_ context.Context, challenge acme.Challenge) error {
	c.answers.Delete(challenge.Token)
	return nil
}

func (c *challenges) handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /alive", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "alive") })
	mux.HandleFunc("GET /.well-known/acme-challenge/{token}", func(w http.ResponseWriter, request *http.Request) {
		answer, open := c.answers.Load(request.PathValue("token"))
		if !open {
			http.NotFound(w, request)
			return
		}
		w.Header().Set("Content-Type", "text/plain")
		_, _ = fmt.Fprint(w, answer) //nolint:gosec // the answer is our own, not text from the request
	})
	return mux
}
