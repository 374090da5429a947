package faults_test

import (
	"bytes"
	"io"
	"net/http"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestStalledSyncsStopNobodyAndArriveWhole(t *testing.T) {
	t.Parallel()
	underCap(t, smallCap, nil, func(p *process) {
		var (
			unread []io.Reader
			a      *account
		)
		for range 3 {
			a = p.signUp()
			a.post(importPath, batch(secret, 10, 1e6)).ok() // more than the connection's buffers take
			for range 4 {
				response := must(a.open(http.MethodGet, "/api/sync", nil)) //nolint:bodyclose // the clean-up closes it
				t.Cleanup(func() { _ = response.Body.Close() })
				require.Equal(t, http.StatusOK, response.StatusCode)
				unread = append(unread, response.Body)
			}
		}
		p.signUp().sync()
		whole := a.get("/api/sync").ok().body
		require.Empty(t, must(filepath.Glob(filepath.Join(p.dir, ".spool-*"))), "the files have no name")
		require.True(t, bytes.Equal(whole, must(io.ReadAll(unread[len(unread)-1]))))
	})
}

func TestStalledBodiesStopOnlyTheirSender(t *testing.T) {
	t.Parallel()
	underCap(t, smallCap, nil, func(p *process) {
		a, large := p.signUp(), item(obj{"notes": filler(200_000)})
		for range 64 {
			a.hold(importPath, bytes.Repeat([]byte(" "), 100_000))
		}
		// The server may still be reading the last of them.
		require.Eventually(t, func() bool { return a.post(itemsPath, large).status == http.StatusServiceUnavailable },
			patience, patience/1000)
		a.logIn().addItem()
		p.signUp().post(importPath, obj{"ciphers": []obj{large}}).ok()
	})
}
