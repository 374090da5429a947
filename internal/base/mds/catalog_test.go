package mds_test

import (
	"bytes"
	"errors"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/fidovault/fidovault/internal/base/mds"
	"github.com/fidovault/fidovault/internal/base/mds/mdstest"
)

var blue = mdstest.Entry{Name: "Blue key", AAGUID: uuid.MustParse("11111111-2222-3333-4444-555555555555")}

// world is a publisher of blobs, and the clock and log of whoever reads them.
type world struct {
	mds.Options
	t            *testing.T
	root, signer *mdstest.Authority
	now          time.Time
	log          bytes.Buffer
}

func newWorld(t *testing.T) *world {
	w := &world{t: t, root: mdstest.NewRoot(t), now: time.Now()}
	w.signer = w.root.Intermediate().Signer()
	w.Options = mds.Options{
		RootFile: mdstest.File(t, w.root.PEM()), CacheDir: filepath.Join(t.TempDir(), "cache"),
		Clock: func() time.Time { return w.now }, Log: slog.New(slog.NewTextHandler(&w.log, nil)),
	}
	return w
}

func (w *world) open(source string) (*mds.Catalog, error) {
	w.Source = source
	return mds.Open(w.t.Context(), w.Options)
}

func (w *world) mustOpen(source string) *mds.Catalog {
	w.t.Helper()
	catalog, err := w.open(source)
	require.NoError(w.t, err)
	return catalog
}

func (w *world) catalogOf(entries ...mdstest.Entry) *mds.Catalog {
	w.t.Helper()
	return w.mustOpen(mdstest.File(w.t, w.signer.Blob(1, entries...)))
}

func TestFilesAreReadAsPeopleSaveThem(t *testing.T) {
	w := newWorld(t)
	blob := string(w.signer.Blob(7, blue))
	utf16 := func(text string) string {
		encoded, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		require.NoError(t, err)
		return encoded
	}
	pem := string(w.root.PEM())
	for name, files := range map[string][2]string{
		"plain":    {blob, pem},
		"DER root": {blob + "\n", string(w.root.Certificate.Raw)},
		"Notepad":  {"\ufeff" + blob + "\r\n", "\ufeff" + strings.ReplaceAll(pem, "\n", "\r\n")},
		"UTF-16":   {utf16(blob + "\r\n"), utf16(pem)},
		"pasted":   {" " + blob[:76] + "\n" + blob[76:], "Root:\n  " + strings.ReplaceAll(pem, "\n", "\n  ")},
		"bundle":   {blob, string(mdstest.NewRoot(t).PEM()) + pem},
	} {
		w.RootFile = mdstest.File(t, []byte(files[1]))
		catalog, err := w.open(mdstest.File(t, []byte(files[0])))
		require.NoError(t, err, name)
		assert.Equal(t, 7, catalog.Serial(), name)
	}
}

func TestABadBlobIsRefusedWithItsCause(t *testing.T) {
	w := newWorld(t)
	parts := strings.Split(string(w.signer.Blob(1, blue)), ".")
	otherPayload := strings.Split(string(w.signer.Blob(2)), ".")[1]
	for _, bad := range []struct{ blob, cause string }{
		{"", "not a metadata blob"},
		{"<html>Too many requests</html>", "not a metadata blob"},
		{parts[0] + "." + parts[1][:40], "not a metadata blob"},
		{parts[0] + "." + otherPayload + "." + parts[2], "signature is wrong"},
		{"eyJhbGciOiJub25lIn0." + parts[1] + ".", "signature is wrong"},
		{"eyJhbGciOiJFUzI1NiJ9." + parts[1] + "." + parts[2], "x5c"},
		{string(mdstest.NewRoot(t).Signer().Blob(1, blue)), "cannot be traced"},
		{string(mdstest.NewRoot(t).Blob(1, blue)), "cannot be traced"},
		{string(w.signer.Sign(map[string]any{"sub": "ada"})), "lacks a number"},
	} {
		_, err := w.open(mdstest.File(t, []byte(bad.blob)))
		require.ErrorContains(t, err, bad.cause)
		assert.ErrorContains(t, err, w.Source)
	}

	good := mdstest.File(t, w.signer.Blob(1, blue))
	_, err := w.open(good + "-missing")
	require.ErrorIs(t, err, os.ErrNotExist)
	w.now = w.now.Add(mdstest.Lifetime + time.Hour)
	_, err = w.open(good)
	require.ErrorContains(t, err, "expired")
	w.now, w.RootFile = time.Now(), ""
	_, err = w.open(good)
	require.ErrorContains(t, err, "cannot be traced", "the default root is the FIDO Alliance's")
	w.RootFile = good
	_, err = w.open(good)
	assert.ErrorContains(t, err, "holds no certificate")
}

type transport func(*http.Request) (*http.Response, error)

func (t transport) RoundTrip(request *http.Request) (*http.Response, error) { return t(request) }

func TestARevokedSignerIsRefused(t *testing.T) {
	w := newWorld(t)
	rootList, intermediateList := mdstest.Serve(t, w.root.RevocationList()), mdstest.Serve(t, nil)
	intermediate := w.root.Intermediate(rootList.URL)
	signer := intermediate.Signer(intermediateList.URL)
	blob := mdstest.File(t, signer.Blob(1))

	intermediateList.Publish(intermediate.RevocationList(intermediate.Signer()))
	w.mustOpen(blob)
	assert.Empty(t, w.log.String())

	intermediateList.Publish(mdstest.NewRoot(t).RevocationList(signer))
	w.mustOpen(blob)
	assert.Contains(t, w.log.String(), "cannot check", "a stranger's list has no say")

	intermediateList.Publish(intermediate.RevocationList(signer))
	_, err := w.open(blob)
	require.ErrorContains(t, err, `"Test signer" in the blob's signature is revoked`)

	intermediateList.Publish(intermediate.RevocationList())
	rootList.Publish(w.root.RevocationList(intermediate))
	_, err = w.open(blob)
	require.ErrorContains(t, err, `"Test intermediate" in the blob's signature is revoked`)

	w.Transport = transport(func(*http.Request) (*http.Response, error) { return nil, errors.New("no internet") })
	w.mustOpen(blob)
	assert.Contains(t, w.log.String(), "no internet")
}

func TestAnUntrustedBlobCausesNoRequest(t *testing.T) {
	w, list := newWorld(t), mdstest.Serve(t, nil)
	_, err := w.open(mdstest.File(t, mdstest.NewRoot(t).Intermediate(list.URL).Signer(list.URL).Blob(1)))
	require.Error(t, err)
	assert.Zero(t, list.Requests.Load())
}

func TestTheCacheStandsInForTheService(t *testing.T) {
	w := newWorld(t)
	service := mdstest.Serve(t, nil)
	_, err := w.open(strings.Replace(service.URL, "//", "//ada:secret@", 1))
	require.ErrorContains(t, err, "503")
	assert.NotContains(t, err.Error(), "secret")

	service.Publish(w.signer.Blob(5, blue))
	assert.Equal(t, 5, w.mustOpen(service.URL).Serial())
	for _, worse := range [][]byte{nil, []byte("garbage"), w.signer.Blob(4), mdstest.NewRoot(t).Signer().Blob(9)} {
		service.Publish(worse)
		assert.Equal(t, 5, w.mustOpen(service.URL).Serial())
	}
	assert.Equal(t, 1, w.mustOpen(mdstest.Serve(t, w.signer.Blob(1)).URL).Serial(), "another source has its own numbers")

	cached, err := filepath.Glob(filepath.Join(w.CacheDir, "*"))
	require.NoError(t, err)
	require.Len(t, cached, 2)
	for _, file := range cached {
		require.NoError(t, os.WriteFile(file, mdstest.NewRoot(t).Signer().Blob(99), 0o600))
	}
	service.Publish(nil)
	_, err = w.open(service.URL)
	require.Error(t, err, "the cache is checked like a download")
	service.Publish(w.signer.Blob(6))
	assert.Equal(t, 6, w.mustOpen(service.URL).Serial())
}

func TestAnUnwritableCacheIsOnlyAWarning(t *testing.T) {
	w := newWorld(t)
	w.CacheDir = filepath.Join(mdstest.File(t, nil), "below a file")
	assert.Equal(t, 3, w.mustOpen(mdstest.Serve(t, w.signer.Blob(3)).URL).Serial())
	assert.Contains(t, w.log.String(), "cannot cache")
}

func TestAURLIsReloadedDailyAndFailuresBackOff(t *testing.T) {
	w := newWorld(t)
	service := mdstest.Serve(t, w.signer.Blob(1))
	catalog := w.mustOpen(service.URL)
	run := func(minutes int) (requests int64, failures int) {
		for range minutes {
			w.now = w.now.Add(time.Minute)
			if catalog.Refresh(t.Context()) != nil {
				failures++
			}
		}
		return service.Requests.Swap(0), failures
	}

	service.Publish(w.signer.Blob(2, blue))
	requests, _ := run(24*60 - 1)
	assert.EqualValues(t, 1, requests, "only that of Open")
	run(1)
	assert.Equal(t, 2, catalog.Serial())

	service.Publish(nil)
	requests, failures := run(25 * 60)
	assert.EqualValues(t, 4, requests, "when due, and 5, 15 and 35 minutes later")
	assert.Equal(t, 4, failures)
	service.Publish(w.signer.Blob(1))
	_, failures = run(15)
	assert.Equal(t, 1, failures)
	_, known := catalog.Lookup(blue.AAGUID, "")
	assert.True(t, known, "the last good blob stays")

	service.Publish(w.signer.Blob(3))
	run(6 * 60)
	assert.Equal(t, 3, catalog.Serial())
}

func TestAFileIsReloadedWhenItChanges(t *testing.T) {
	w := newWorld(t)
	catalog := w.catalogOf()
	require.NoError(t, os.WriteFile(w.Source, w.signer.Blob(2, blue), 0o600))
	require.NoError(t, catalog.Refresh(t.Context()))
	assert.Equal(t, 2, catalog.Serial())

	require.NoError(t, os.WriteFile(w.Source, w.signer.Blob(1), 0o600))
	require.ErrorContains(t, catalog.Refresh(t.Context()), "older than number 2")
	assert.Equal(t, 2, catalog.Serial())
}

func TestAnOutdatedBlobServesWithAWarning(t *testing.T) {
	w := newWorld(t)
	w.now = w.now.AddDate(0, 2, 0)
	assert.Equal(t, 1, w.catalogOf(blue).Serial())
	assert.Contains(t, w.log.String(), "out of date")
}

func TestANilCatalogKnowsNothing(t *testing.T) {
	var catalog *mds.Catalog
	_, known := catalog.Lookup(blue.AAGUID, "")
	assert.False(t, known)
	assert.Zero(t, catalog.Serial())
	require.NoError(t, catalog.Refresh(t.Context()))
	_, err := catalog.VerifyAttestation(nil)
	assert.ErrorContains(t, err, "no FIDO metadata")
}
