package cli

import (
	"maps"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnInvitationAvoidsACopyOfBitwardensVaultThatOnlyTheServerKnowsOf(t *testing.T) {
	here, dir := newInstallation(t, ""), t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "index.html"), []byte("a copy"), 0o600))
	serving := maps.Clone(here)
	serving["FIDOVAULT_WEB_VAULT_DIR"] = dir
	server := serving.start(t)
	assert.Contains(t, here.prints(t, "user", "invite"), server.URL+"/fidovault#/signup?invite=")
}
