// Package mds knows authenticator models from a FIDO Metadata Service blob:
// their names, their certification, and their attestation root certificates.
package mds

import (
	"cmp"
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
)

const (
	downloadInterval = 24 * time.Hour // the FIDO Alliance throttles those who ask much more often
	firstRetry       = 5 * time.Minute
	longestRetry     = 6 * time.Hour
)

// Options says where the blob comes from and whom to trust for it.
type Options struct {
	Source    string            // a file, or an http(s) URL
	RootFile  string            // PEM or DER; empty means the FIDO Alliance's root
	CacheDir  string            // keeps the last download; empty means no cache
	Transport http.RoundTripper // carries the download and revocation look-ups
	Clock     func() time.Time
	Log       *slog.Logger
}

// Catalog is the newest valid blob seen so far. It is safe for concurrent use, and a nil Catalog knows nothing.
type Catalog struct {
	options Options
	client  *http.Client
	roots   *x509.CertPool
	current atomic.Pointer[blob]

	reloading sync.Mutex // guards the fields below
	due       time.Time
	retry     time.Duration
	loaded    fs.FileInfo // of a source file, when it was last taken
}

// Open loads the blob. It uses the cached download if the source gives nothing valid, or only something older.
func Open(ctx context.Context, options Options) (*Catalog, error) {
	if options.Clock == nil {
		options.Clock = time.Now
	}
	options.Log = cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	roots, err := readRoots(options.RootFile)
	if err != nil {
		return nil, fmt.Errorf("root certificate of the FIDO metadata: %w", err)
	}
	c := &Catalog{options: options, client: &http.Client{Transport: options.Transport}, roots: roots}
	if err := c.loadCache(ctx); err != nil && !errors.Is(err, fs.ErrNotExist) {
		options.Log.Warn("ignoring the cached FIDO metadata", "error", err)
	}
	if err := c.Refresh(ctx); err != nil {
		if c.current.Load() == nil {
			return nil, err
		}
		options.Log.Warn("using the cached FIDO metadata", "number", c.Serial(), "error", err)
	}
	return c, nil
}

// Refresh reloads the blob if that is due: a URL daily, a file once it has changed. It is cheap to call often.
// After a failure the last good blob stays, and the pause before the next try doubles.
func (c *Catalog) Refresh(ctx context.Context) error {
	if c == nil {
		return nil
	}
	c.reloading.Lock()
	defer c.reloading.Unlock()
	now := c.options.Clock()
	if now.Before(c.due) {
		return nil
	}
	reload, pause := c.reloadFile, time.Duration(0)
	if c.isRemote() {
		reload, pause = c.reloadURL, downloadInterval
	}
	if err := reload(ctx); err != nil {
		c.retry = min(max(2*c.retry, firstRetry), longestRetry)
		c.due = now.Add(c.retry)
		return fmt.Errorf("FIDO metadata from %s: %w", c.sourceName(), err)
	}
	c.retry, c.due = 0, now.Add(pause)
	return nil
}

// activate makes a signed blob the current one. An older one is rejected, since replaying it would hide a compromise.
func (c *Catalog) activate(ctx context.Context, signed []byte) error {
	next, err := c.decode(ctx, signed)
	if err != nil {
		return err
	}
	if next.number < c.Serial() {
		return fmt.Errorf("blob number %d is older than number %d, which is in use", next.number, c.Serial())
	}
	if !next.nextUpdate.IsZero() && c.options.Clock().After(next.nextUpdate.Add(downloadInterval)) {
		due := next.nextUpdate.Format(time.DateOnly)
		c.options.Log.Warn("the FIDO metadata is out of date", "number", next.number, "due", due)
	}
	c.current.Store(next)
	return nil
}

// Serial returns the blob's number, which rises with each edition.
func (c *Catalog) Serial() int {
	if c == nil {
		return 0
	}
	if current := c.current.Load(); current != nil {
		return current.number
	}
	return 0
}

// Lookup finds a model by its AAGUID. U2F models have none, and go by what VerifyAttestation returned.
func (c *Catalog) Lookup(aaguid uuid.UUID, attestationKeyID string) (Model, bool) {
	found := c.find(aaguid, attestationKeyID)
	if found == nil {
		return Model{}, false
	}
	return found.modelAt(c.options.Clock()), true
}

func (c *Catalog) find(aaguid uuid.UUID, attestationKeyID string) *entry {
	switch {
	case c == nil:
		return nil
	case aaguid != uuid.Nil:
		return c.current.Load().byAAGUID[aaguid]
	default:
		return c.current.Load().byKeyID[attestationKeyID]
	}
}
