package certfile_test

import (
	"encoding/pem"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/fidovault/fidovault/internal/ops/certfile"
	"github.com/fidovault/fidovault/internal/ops/localcert"
)

func issue(t *testing.T) (leaf, authority, key string) {
	dir := t.TempDir()
	_, _, err := localcert.Ensure(dir, []string{"vault.test"}, time.Now())
	require.NoError(t, err)
	read := func(name string) string {
		content, err := os.ReadFile(filepath.Join(dir, name))
		require.NoError(t, err)
		return string(content)
	}
	return read(localcert.CertFile), read(localcert.AuthorityFile), read(localcert.KeyFile)
}

func save(t *testing.T, contents []string) (paths []string) {
	for _, content := range contents {
		paths = append(paths, filepath.Join(t.TempDir(), "file"))
		require.NoError(t, os.WriteFile(paths[len(paths)-1], []byte(content), 0o600))
	}
	return paths
}

func der(text string) string {
	block, _ := pem.Decode([]byte(text))
	return string(block.Bytes)
}

func TestImportTakesFilesAsPeopleHaveThem(t *testing.T) {
	leaf, authority, key := issue(t)
	all := leaf + authority + key
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(all)
	require.NoError(t, err)
	for name, contents := range map[string][]string{
		"full chain and key": {leaf + authority, key},
		"backwards":          {key + authority + leaf},
		"leaf twice":         {leaf, leaf + authority, key},
		"DER":                {der(authority), der(key), der(leaf)},
		"BOM and CRLF":       {"\uFEFF" + strings.ReplaceAll(all, "\n", "\r\n")},
		"UTF-16":             {utf16},
		"joined by cat":      {strings.TrimSpace(leaf) + "\uFEFF" + strings.TrimSpace(authority) + key},
		"indented":           {strings.ReplaceAll("\n"+all, "\n", " \n\t ")},
		"notes in Latin-1":   {"Bag Attributes\n  friendlyName: M\xfcller\n" + all},
	} {
		t.Run(name, func(t *testing.T) {
			certificate, err := certfile.Import(save(t, contents)...)
			require.NoError(t, err)
			encoded, err := certfile.Encode(certificate)
			require.NoError(t, err)
			assert.Equal(t, all, string(encoded))
		})
	}
}

func TestImportNamesWhatIsWrong(t *testing.T) {
	leaf, authority, key := issue(t)
	_, _, otherKey := issue(t)
	for message, contents := range map[string][]string{
		"no private key":      {leaf},
		"no certificate":      {key},
		"does not belong":     {leaf, otherKey},
		"has a passphrase":    {leaf, strings.ReplaceAll(key, "PRIVATE KEY", "ENCRYPTED PRIVATE KEY")},
		"damaged or cut off":  {leaf + authority[:200], key},
		"neither PEM nor DER": {"", key},
	} {
		_, err := certfile.Import(save(t, contents)...)
		assert.ErrorContains(t, err, message)
	}
}
