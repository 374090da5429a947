package cli

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"filippo.io/age"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
	"github.com/fidovault/fidovault/internal/server/servertest"
	"github.com/fidovault/fidovault/pkg/authenticator"
	"github.com/fidovault/fidovault/pkg/client"
)

const ownerEmail, ownerPassword = "ada@example.com", "correct horse battery staple"

// installation is the settings of one.
type installation map[string]string

func newInstallation(t *testing.T, databaseURL string) installation {
	return installation{"FIDOVAULT_DATA_DIR": t.TempDir(), "FIDOVAULT_DATABASE_URL": databaseURL, "FIDOVAULT_SERVER_KEY": ""}
}

func (i installation) start(t *testing.T) *servertest.Server {
	return servertest.Start(t, servertest.Options{Env: i})
}

// run returns what a command printed for programs, and for people.
func (i installation) run(t *testing.T, stdin io.Reader, args ...string) (stdout, stderr string, err error) {
	t.Helper()
	for name, value := range i {
		t.Setenv(name, value)
	}
	var out, messages bytes.Buffer
	root := newRoot()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(&out)
	root.SetErr(&messages)
	err = root.ExecuteContext(t.Context())
	return out.String(), messages.String(), err
}

func (i installation) must(t *testing.T, args ...string) (messages string) {
	t.Helper()
	stdout, stderr, err := i.run(t, nil, args...)
	require.NoError(t, err)
	require.Empty(t, stdout)
	return stderr
}

func (i installation) fails(t *testing.T, message string, args ...string) {
	t.Helper()
	_, _, err := i.run(t, nil, args...)
	require.ErrorContains(t, err, message)
}

// moveIn signs up, saves a login and adds a key. It returns the recovery code, which is sealed under the server key.
func moveIn(t *testing.T, server *servertest.Server, key *authenticator.Authenticator) (recoveryCode string) {
	t.Helper()
	c, err := client.New(server.URL, client.Options{})
	require.NoError(t, err)
	require.NoError(t, c.Register(t.Context(), client.Registration{Email: ownerEmail, Password: ownerPassword}))
	session, err := c.Login(t.Context(), ownerEmail, ownerPassword, nil)
	require.NoError(t, err)
	_, err = session.SaveItem(t.Context(), client.Item{Name: "Bank", Login: &client.Login{Password: "hunter2"}})
	require.NoError(t, err)
	_, err = session.AddFIDO2Key(t.Context(), ownerPassword, "Key", func(options json.RawMessage) (json.RawMessage, error) {
		attestation, err := key.Create(authenticator.Caller{Origin: server.URL}, options)
		require.NoError(t, err)
		return attestation.JSON(), nil
	})
	require.NoError(t, err)
	recoveryCode, err = session.RecoveryCode(t.Context(), ownerPassword)
	require.NoError(t, err)
	return recoveryCode
}

func requireTheVault(t *testing.T, server *servertest.Server, factor client.SecondFactor) *client.Session {
	t.Helper()
	c, err := client.New(server.URL, client.Options{})
	require.NoError(t, err)
	_, err = c.Login(t.Context(), ownerEmail, ownerPassword, nil)
	require.ErrorIs(t, err, client.ErrSecondFactorRequired)
	session, err := c.Login(t.Context(), ownerEmail, ownerPassword, factor)
	require.NoError(t, err)
	vault, err := session.Sync(t.Context())
	require.NoError(t, err)
	require.Len(t, vault.Items, 1)
	require.Equal(t, "hunter2", vault.Items[0].Login.Password)
	return session
}

func TestABackupMadeOnSQLiteRestoresAnywhereAndTheSameKeyLogsIn(t *testing.T) {
	old, key, file := newInstallation(t, ""), new(authenticator.Authenticator), filepath.Join(t.TempDir(), "vault.tar.gz")
	recoveryCode := moveIn(t, old.start(t), key)
	assert.Contains(t, old.must(t, "backup", file), "Wrote and verified "+file+": 1 account, 1 item, 1 security key.")

	storetest.Each(t, func(t *testing.T, opts store.Options) {
		moved := newInstallation(t, opts.URL)
		moved["FIDOVAULT_SIGNUPS"] = "invite" // so that its first start leaves an invitation
		fresh := moved.start(t)
		moved.fails(t, "stop every fidovault service", "restore", file)
		require.NoError(t, fresh.Stop())
		assert.Contains(t, moved.must(t, "restore", file), "Restored 1 account, 1 item, 1 security key")
		moved.fails(t, "not empty", "restore", file)

		server := moved.start(t)
		session := requireTheVault(t, server, client.WithKey(func(options json.RawMessage) (json.RawMessage, error) {
			assertion, err := key.Get(authenticator.Caller{Origin: server.URL}, options)
			require.NoError(t, err)
			return assertion.JSON(), nil
		}))
		code, err := session.RecoveryCode(t.Context(), ownerPassword)
		require.NoError(t, err)
		assert.Equal(t, recoveryCode, code)
	})
}

// smallInstallation has been started once, which is enough to be backed up.
func smallInstallation(t *testing.T) installation {
	small := newInstallation(t, "")
	require.NoError(t, small.start(t).Stop())
	return small
}

func TestBackupThroughPipesIntoADeploymentWithItsOwnKey(t *testing.T) {
	old, moved := smallInstallation(t), newInstallation(t, "")
	stream, _, err := old.run(t, nil, "backup", "-")
	require.NoError(t, err)

	moved["FIDOVAULT_SERVER_KEY"] = seal.NewKey().Encode()
	_, _, err = moved.run(t, strings.NewReader(stream), "restore", "-")
	require.ErrorContains(t, err, "--print-key")
	moved["FIDOVAULT_SERVER_KEY"], _, err = moved.run(t, strings.NewReader(stream), "restore", "--print-key", "-")
	require.NoError(t, err)
	_, _, err = moved.run(t, strings.NewReader(stream[:len(stream)-9]), "restore", "-")
	require.ErrorContains(t, err, "the backup is damaged: it is cut short\nNothing was restored.")
	_, _, err = moved.run(t, strings.NewReader(stream), "restore", "-")
	require.NoError(t, err)
	moved.start(t)
}

func TestEncryptedBackupsWithFilesAsEditorsSaveThem(t *testing.T) {
	old, dir := smallInstallation(t), t.TempDir()
	save := func(name, text string) string {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
		return filepath.Join(dir, name)
	}
	identity, err := age.GenerateX25519Identity()
	require.NoError(t, err)
	assert.NotContains(t, old.must(t, "backup", "-r", identity.Recipient().String(), dir), "not encrypted")
	files, err := filepath.Glob(filepath.Join(dir, "fidovault-*.tar.gz.age"))
	require.NoError(t, err)
	require.Len(t, files, 1)
	old.fails(t, "--identity", "restore", "--check", files[0])
	pastedKey := save("key", "\uFEFF# mine\r\n"+identity.String()+" \r\n")
	assert.Contains(t, old.must(t, "restore", "--check", "-i", pastedKey, files[0]), "is valid")

	old.must(t, "backup", "--overwrite", "--passphrase-file", save("typed", "\uFEFFopen sesame\r\n"), files[0])
	newInstallation(t, "").must(t, "restore", "--passphrase-file", save("again", "open sesame"), files[0])
}

func TestBackupAndRestoreRefuseMistakes(t *testing.T) {
	old, empty, file := smallInstallation(t), newInstallation(t, ""), filepath.Join(t.TempDir(), "vault.tar.gz")
	empty.fails(t, "no database in", "backup", file)
	old.fails(t, "name one file", "backup")
	old.fails(t, "cannot write to the folder", "backup", filepath.Join(file, "deeper"))
	old.fails(t, "--recipient: it is empty", "backup", "--recipient", "", file)
	old.fails(t, "--passphrase-file", "backup", "--passphrase-file", "", file)
	old.must(t, "backup", file)
	old.fails(t, "exists", "backup", file)

	require.NoError(t, os.Truncate(file, 900))
	empty.fails(t, "damaged", "restore", file)
	entries, err := os.ReadDir(empty["FIDOVAULT_DATA_DIR"])
	require.NoError(t, err)
	assert.Empty(t, entries)

	old["FIDOVAULT_SERVER_KEY"] = seal.NewKey().Encode()
	old.fails(t, "wrong server key", "backup", "--overwrite", file)
}
