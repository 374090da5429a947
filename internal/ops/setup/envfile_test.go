package setup

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

// Setting one variable keeps its value exactly, and leaves all others as they were.
func FuzzEnvFile(f *testing.F) {
	f.Add("A=1\nexport B = 'two words' # note\r\n#NAME=\n", "plain")
	f.Add("\uFEFFNAME=old\nNAME=\"new \\\" one\"\n", `it's a "pass\word" #1`)
	f.Add("NAME=old", "")
	f.Add("", " $spaced ")
	f.Add("no assignment", "x")
	path := filepath.Join(f.TempDir(), ".env")
	f.Fuzz(func(t *testing.T, text, value string) {
		if !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl) {
			return
		}
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
		file, err := readEnvFile(path)
		if err != nil {
			require.ErrorContains(t, err, path)
			return
		}
		others := file.values()
		file.set("NAME", value)
		require.NoError(t, os.WriteFile(path, file.bytes(), 0o600))
		file, err = readEnvFile(path)
		require.NoError(t, err)
		require.Equal(t, value, file.get("NAME"))
		after := file.values()
		delete(others, "NAME")
		delete(after, "NAME")
		require.Equal(t, others, after)
	})
}
