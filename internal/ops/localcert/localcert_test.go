package localcert_test

import (
	"crypto/x509"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/ops/localcert"
)

func TestACertificateIsKeptWhileItServes(t *testing.T) {
	dir, now := t.TempDir(), time.Now()
	for _, step := range []struct {
		host  string
		at    time.Time
		fresh bool
	}{
		{"localhost", now, true},
		{"localhost", now.AddDate(1, 0, 0), false},
		{"::1", now, true},
		{"::1", now.AddDate(0, 0, 800), true},
	} {
		certificate, fresh, err := localcert.Ensure(dir, []string{step.host}, step.at)
		require.NoError(t, err)
		assert.Equal(t, step.fresh, fresh, step)

		authority, err := os.ReadFile(filepath.Join(dir, localcert.AuthorityFile))
		require.NoError(t, err)
		roots := x509.NewCertPool()
		require.True(t, roots.AppendCertsFromPEM(authority))
		_, err = certificate.Leaf.Verify(x509.VerifyOptions{Roots: roots, DNSName: step.host, CurrentTime: step.at})
		require.NoError(t, err)
	}
}
