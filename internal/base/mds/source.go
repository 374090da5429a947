package mds

import (
	"context"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/go-webauthn/webauthn/metadata"

	"github.com/fidovault/fidovault/internal/base/textfile"
)

const (
	downloadTimeout = time.Minute
	maxDownload     = 64 << 20
)

func (c *Catalog) isRemote() bool {
	source := strings.ToLower(c.options.Source)
	return strings.HasPrefix(source, "https://") || strings.HasPrefix(source, "http://")
}

// sourceName keeps a mirror's password out of the log.
func (c *Catalog) sourceName() string {
	if address, err := url.Parse(c.options.Source); err == nil && c.isRemote() {
		return address.Redacted()
	}
	return c.options.Source
}

func (c *Catalog) reloadFile(ctx context.Context) error {
	info, err := os.Stat(c.options.Source)
	if err != nil {
		return err
	}
	if c.loaded != nil && isUnchanged(c.loaded, info) {
		return nil
	}
	text, err := textfile.Read(c.options.Source)
	if err != nil {
		return err
	}
	if err := c.activate(ctx, []byte(text)); err != nil {
		return err
	}
	c.loaded = info
	return nil
}

func isUnchanged(before, now os.FileInfo) bool {
	return os.SameFile(now, before) && now.Size() == before.Size() && now.ModTime().Equal(before.ModTime())
}

func (c *Catalog) reloadURL(ctx context.Context) error {
	signed, err := c.download(ctx, c.options.Source, downloadTimeout)
	if err != nil {
		return err
	}
	if err := c.activate(ctx, signed); err != nil {
		return err
	}
	if err := c.saveCache(signed); err != nil {
		c.options.Log.Warn("cannot cache the FIDO metadata", "error", err)
	}
	return nil
}

func (c *Catalog) download(ctx context.Context, address string, timeout time.Duration) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	response, err := c.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the server answered %s", response.Status)
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, maxDownload+1))
	if len(body) > maxDownload {
		return nil, fmt.Errorf("the answer is larger than %d MiB", maxDownload>>20)
	}
	return body, err
}

// cacheFile is named after the source, since each publisher numbers its blobs in its own way.
func (c *Catalog) cacheFile() string {
	digest := sha256.Sum256([]byte(c.options.Source))
	return filepath.Join(c.options.CacheDir, fmt.Sprintf("fido-metadata-%x.jwt", digest[:8]))
}

// loadCache checks the cached blob like a fresh one.
func (c *Catalog) loadCache(ctx context.Context) error {
	if c.options.CacheDir == "" || !c.isRemote() {
		return nil
	}
	signed, err := os.ReadFile(c.cacheFile())
	if err != nil {
		return err
	}
	return c.activate(ctx, signed)
}

func (c *Catalog) saveCache(signed []byte) error {
	if c.options.CacheDir == "" {
		return nil
	}
	if err := os.MkdirAll(c.options.CacheDir, 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(c.options.CacheDir, ".fido-metadata-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = draft.Write(signed)
	if err := errors.Join(err, draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), c.cacheFile())
}

func readRoots(path string) (*x509.CertPool, error) {
	roots := x509.NewCertPool()
	if path == "" {
		root, err := parseBase64Certificate(metadata.ProductionMDSRoot)
		if err != nil {
			return nil, err
		}
		roots.AddCert(root)
		return roots, nil
	}
	raw, err := os.ReadFile(filepath.Clean(path))
	if err != nil {
		return nil, err
	}
	if root, err := x509.ParseCertificate(raw); err == nil {
		roots.AddCert(root)
		return roots, nil
	}
	if text, err := textfile.Read(path); err != nil || !roots.AppendCertsFromPEM([]byte(unindent(text))) {
		return nil, fmt.Errorf("%s holds no certificate in PEM or DER form", path)
	}
	return roots, nil
}

// unindent repairs PEM that was pasted from a web page or a YAML file.
func unindent(text string) string {
	var lines []string
	for line := range strings.Lines(text) {
		lines = append(lines, strings.TrimSpace(line))
	}
	return strings.Join(lines, "\n")
}

func parseBase64Certificate(text string) (*x509.Certificate, error) {
	der, err := base64.StdEncoding.DecodeString(withoutSpace(text))
	if err != nil {
		return nil, err
	}
	return x509.ParseCertificate(der)
}

func withoutSpace(text string) string { return strings.Join(strings.Fields(text), "") }
