// Package acme keeps nginx's certificate file filled from an ACME authority such as Let's Encrypt.
package acme

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"github.com/fidovault/fidovault/internal/ops/certfile"
	"github.com/fidovault/fidovault/internal/ops/localcert"
)

const (
	// issuerFile names the authority of the present certificate, so that one from a staging authority is not kept.
	issuerFile = "directory-url"
	// Let's Encrypt allows five failed validations an hour.
	firstRetry = 2 * time.Minute
	// longestSleep is short enough for a machine that was suspended, or whose clock was set.
	longestSleep = time.Hour
)

// Renewer gets a certificate for one host and renews it.
type Renewer struct {
	Host      string
	Directory string // the authority's directory URL
	Email     string // optional
	Dir       string
	// WaitFor is the address of the proxy that passes challenges on. No order is placed until it listens.
	WaitFor string
	Log     *slog.Logger

	challenges challenges
}

// Run answers challenges and /alive on listener, and keeps the certificate fresh until ctx ends.
func (r *Renewer) Run(ctx context.Context, listener net.Listener) error {
	if err := r.ensureTemporaryCertificate(); err != nil {
		return errors.Join(err, listener.Close())
	}
	server := &http.Server{Handler: r.challenges.handler(), ReadHeaderTimeout: 10 * time.Second}
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go func() { stop(server.Serve(listener)) }()

	if due := r.due(); due.After(time.Now()) {
		r.Log.Info("the certificate is good", "host", r.Host, "renew_at", due)
	}
	for retry := firstRetry; running.Err() == nil; {
		wait := time.Until(r.due())
		if wait > 0 {
			sleep(running, min(wait, longestSleep))
			continue
		}
		r.waitForProxy(running)
		if err := r.renew(running); err == nil {
			retry = firstRetry
		} else if running.Err() == nil {
			r.Log.Error("got no certificate; the host name must point to this machine, and port 80 must be open",
				"host", r.Host, "error", err, "retry_in", retry)
			sleep(running, retry)
			retry = min(2*retry, longestSleep)
		}
	}
	if ctx.Err() == nil {
		return context.Cause(running)
	}
	return server.Close()
}

// due returns when two thirds of the certificate's life are over, or a time long past if there is no fitting one.
func (r *Renewer) due() time.Time {
	certificate, err := certfile.Load(r.Dir)
	issuer, _ := os.ReadFile(filepath.Join(r.Dir, issuerFile))
	if err != nil || string(issuer) != r.Directory || certificate.Leaf.VerifyHostname(r.Host) != nil {
		return time.Time{}
	}
	return certificate.Leaf.NotAfter.Add(-certificate.Leaf.NotAfter.Sub(certificate.Leaf.NotBefore) / 3)
}

func (r *Renewer) renew(ctx context.Context) error {
	certificate, err := r.order(ctx)
	if err != nil {
		return err
	}
	if err := r.save(certificate); err != nil {
		return fmt.Errorf("save the certificate: %w", err)
	}
	if err := certfile.Replace(filepath.Join(r.Dir, issuerFile), []byte(r.Directory), 0o600); err != nil {
		return fmt.Errorf("save the authority's URL: %w", err)
	}
	// Without this, a wrong clock would order certificates until the authority's limit is used up.
	if !r.due().After(time.Now()) {
		return fmt.Errorf("the new certificate expires on %s and is already due for renewal: check this machine's clock",
			certificate.Leaf.NotAfter)
	}
	r.Log.Info("got a certificate", "host", r.Host, "expires", certificate.Leaf.NotAfter, "renew_at", r.due())
	return nil
}

// ensureTemporaryCertificate writes a self-signed certificate if there is none: the first challenge needs nginx.
func (r *Renewer) ensureTemporaryCertificate() error {
	if _, err := certfile.Load(r.Dir); err == nil {
		return nil
	}
	if err := os.Remove(filepath.Join(r.Dir, issuerFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	certificate, _, err := localcert.Ensure(filepath.Join(r.Dir, "stopgap"), []string{r.Host}, time.Now())
	if err != nil {
		return fmt.Errorf("create a temporary certificate: %w", err)
	}
	return r.save(certificate)
}

func (r *Renewer) save(certificate tls.Certificate) error {
	content, err := certfile.Encode(certificate)
	if err != nil {
		return err
	}
	return certfile.Replace(filepath.Join(r.Dir, certfile.Name), content, 0o600)
}

func (r *Renewer) waitForProxy(ctx context.Context) {
	dialer := net.Dialer{Timeout: 2 * time.Second}
	for tries := 0; r.WaitFor != "" && ctx.Err() == nil; tries++ {
		connection, err := dialer.DialContext(ctx, "tcp", r.WaitFor)
		if err == nil {
			_ = connection.Close()
			return
		}
		if tries == 0 {
			r.Log.Info("waiting for the proxy", "address", r.WaitFor)
		}
		sleep(ctx, time.Second)
	}
}

func sleep(ctx context.Context, duration time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(duration):
	}
}
