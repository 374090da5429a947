package vaultwarden_test

import (
	"crypto"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"database/sql"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store/storetest"
	"github.com/fidovault/fidovault/internal/base/testenv"
	"github.com/fidovault/fidovault/internal/ops/vaultwarden"
	"github.com/fidovault/fidovault/internal/server"
	"github.com/fidovault/fidovault/internal/server/servertest"
	"github.com/fidovault/fidovault/pkg/client"
)

const fixtures = "../../../test/fixtures/vaultwarden/"

// move is a copy of data that Vaultwarden wrote, and a server at the time of that writing.
type move struct {
	*servertest.Server
	t        *testing.T
	opts     vaultwarden.Options
	expected struct {
		Written  time.Time
		Sends    struct{ Text, File string }
		File     string
		Ada, Bob person
	}
}

// person is an account, and what the official CLI read from it on Vaultwarden.
type person struct {
	Email, Password, AppKey, RecoveryCode string
	Keys                                  []securityKey
	Items                                 []struct {
		ID, Name, Notes, FolderID string
		Favorite                  bool
		Login                     struct{ Password string }
	}
	APIKey struct {
		ID     string `json:"BW_CLIENTID"`
		Secret string `json:"BW_CLIENTSECRET"`
	}
}

func prepare(t *testing.T, database string) *move {
	m := &move{Server: servertest.Start(t, servertest.Options{}), t: t, opts: vaultwarden.Options{DataDir: t.TempDir()}}
	require.NoError(t, os.CopyFS(m.opts.DataDir, os.DirFS(fixtures+database)))
	expected, err := os.ReadFile(fixtures + database + ".json")
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(expected, &m.expected))
	m.Advance(time.Until(m.expected.Written) + 5*time.Minute)
	if database == "postgres" {
		m.opts.DatabaseURL = loadDump(t, filepath.Join(m.opts.DataDir, "dump.sql"))
	}
	return m
}

func loadDump(t *testing.T, path string) string {
	url := storetest.NewDatabase(t, testenv.Postgres(t)[0])
	dump, err := os.ReadFile(path)
	require.NoError(t, err)
	execute(t, "pgx", url, string(dump))
	return url
}

func execute(t *testing.T, driver, address, statements string) {
	db, err := sql.Open(driver, address)
	require.NoError(t, err)
	defer db.Close()
	_, err = db.ExecContext(t.Context(), statements)
	require.NoError(t, err)
}

// alter changes the copy of the SQLite database, for what Vaultwarden could not be brought to write here.
func (m *move) alter(statements string) {
	execute(m.t, "sqlite", filepath.Join(m.opts.DataDir, "db.sqlite3"), statements)
}

func (m *move) run() (*vaultwarden.Report, error) {
	return server.ImportVaultwarden(m.t.Context(), m.Core, m.opts)
}

func (m *move) mustRun() *vaultwarden.Report {
	report, err := m.run()
	require.NoError(m.t, err)
	return report
}

func (m *move) client() *client.Client {
	made, err := client.New(m.URL, client.Options{})
	require.NoError(m.t, err)
	return made
}

func (m *move) count(table string) (rows int64) {
	require.NoError(m.t, m.Core.DB.Read(m.t.Context()).Table(table).Count(&rows).Error)
	return rows
}

func digestOf(t *testing.T, dir string) map[string][32]byte {
	digests := map[string][32]byte{}
	require.NoError(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var content []byte
			content, err = os.ReadFile(path)
			digests[path] = sha256.Sum256(content)
		}
		return err
	}))
	return digests
}

type securityKey struct{ CredentialID, PrivateKey []byte }

// signer answers a challenge with that counter. The keys were registered with 7.
func (k securityKey) signer(origin string, counter byte) client.SecondFactor {
	return client.WithKey(func(options json.RawMessage) (json.RawMessage, error) {
		var request struct{ Challenge string }
		if err := json.Unmarshal(options, &request); err != nil {
			return nil, err
		}
		clientData := fmt.Appendf(nil, `{"type":"webauthn.get","challenge":%q,"origin":%q}`, request.Challenge, origin)
		domain, clientHash := sha256.Sum256([]byte("localhost")), sha256.Sum256(clientData)
		const userPresent = 1
		authenticatorData := append(domain[:], userPresent, 0, 0, 0, counter)
		private, err := x509.ParsePKCS8PrivateKey(k.PrivateKey)
		if err != nil {
			return nil, err
		}
		signed := slices.Concat(authenticatorData, clientHash[:])
		signature, err := crypto.SignMessage(private.(crypto.Signer), rand.Reader, signed, crypto.SHA256)
		if err != nil {
			return nil, err
		}
		text := base64.RawURLEncoding.EncodeToString
		return json.Marshal(map[string]any{"id": text(k.CredentialID), "response": map[string]string{
			"authenticatorData": text(authenticatorData), "clientDataJSON": text(clientData), "signature": text(signature),
		}})
	})
}
