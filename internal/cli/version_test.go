package cli

import (
	"bytes"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/version"
)

// typeCommand runs a command line in this process.
func typeCommand(t *testing.T, stdin string, args ...string) (stdout, stderr string, err error) {
	t.Helper()
	var out, errOut bytes.Buffer
	root := newRoot()
	root.SetArgs(args)
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(&out)
	root.SetErr(&errOut)
	err = root.ExecuteContext(t.Context())
	return out.String(), errOut.String(), err
}

func TestVersionFlag(t *testing.T) {
	stdout, _, err := typeCommand(t, "", "--version")
	require.NoError(t, err)
	assert.Equal(t, "fidovault version "+version.String()+"\n", stdout)
}

func TestCompletionScripts(t *testing.T) {
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		t.Run(shell, func(t *testing.T) {
			script, _, err := typeCommand(t, "", "completion", shell)
			require.NoError(t, err)
			require.Contains(t, script, "__complete")
			if shell != "bash" {
				return
			}
			if _, err := exec.LookPath("bash"); err != nil {
				t.Skip("needs bash, to load the script")
			}
			bash := exec.CommandContext(t.Context(), "bash")
			bash.Stdin = strings.NewReader(script + "\ncomplete -p fidovault")
			output, err := bash.CombinedOutput()
			require.NoError(t, err, "%s", output)
			assert.Contains(t, string(output), "-F __start_fidovault fidovault")
		})
	}
}

// The scripts ask the binary itself, through the hidden __complete command.
func TestCompletionOffers(t *testing.T) {
	for typed, want := range map[string]string{
		"doc": "doctor", "serve id": "identity", "serve --data": "--data-dir",
		"doctor --ca": "--ca-file", "assetlinks ch": "check",
	} {
		stdout, _, err := typeCommand(t, "", append([]string{"__completeNoDesc"}, strings.Fields(typed)...)...)
		require.NoError(t, err)
		assert.Equal(t, want, strings.Fields(stdout)[0], typed)
	}
}
