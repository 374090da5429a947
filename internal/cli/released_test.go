package cli

import (
	"archive/zip"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
	"github.com/fidovault/fidovault/internal/server/servertest"
	"github.com/fidovault/fidovault/pkg/client"
	migrations "github.com/fidovault/fidovault/sql"
)

// Each schema has left a backup in testdata, and from firstFullSchema on a whole data folder too, both with the
// household of released_household_test.go. They are never changed once their schema is released.
const (
	keptAs          = "testdata/backups/schema-%d"
	firstFullSchema = 6
	keepAdvice      = "for a new or unreleased schema, run: go test ./internal/cli -run ReleasedSchema -keep-backup"
)

var keepBackup = flag.Bool("keep-backup", false, "write a backup and a data folder of the current schema to testdata")

// passingTables hold only what expires within minutes.
var passingTables = []string{"Fido2Challenge", "LoginRequest", "OutgoingMail", "SsoFlow"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestBackupsAndDataFoldersOfEveryReleasedSchemaOpen(t *testing.T) {
	latest := must(store.LatestVersion(migrations.Migrations))
	if *keepBackup {
		keep(t, fmt.Sprintf(keptAs, latest))
	}
	for _, schema := range []int64{2, 5} {
		t.Run(fmt.Sprintf("backup of schema %d", schema), func(t *testing.T) {
			kept, restored := fmt.Sprintf(keptAs, schema), newInstallation(t, "")
			restored.must(t, "restore", kept+".tar.gz")
			recoveryCode := string(must(os.ReadFile(kept + ".recovery-code")))
			requireTheVault(t, restored.start(t), client.WithCode(client.RecoveryCode, recoveryCode))
		})
	}

	fresh := schemaOf(t, storetest.Open(t, store.Options{DataDir: t.TempDir()}))
	for schema := int64(firstFullSchema); schema <= latest; schema++ {
		kept := fmt.Sprintf(keptAs, schema)
		require.FileExists(t, kept+".tar.gz", keepAdvice)
		require.FileExists(t, kept+".data.zip", keepAdvice)
		check := func(t *testing.T, i installation) {
			server := i.start(t)
			if schema == latest {
				requireRowsInEveryTable(t, server.Core.DB)
			}
			requireTheHousehold(t, server, string(must(os.ReadFile(kept+".recovery-code"))))
		}
		t.Run(fmt.Sprintf("data folder of schema %d", schema), func(t *testing.T) {
			upgraded, folder := newInstallation(t, ""), must(zip.OpenReader(kept+".data.zip"))
			defer folder.Close()
			dir := upgraded["FIDOVAULT_DATA_DIR"]
			require.NoError(t, os.CopyFS(dir, folder))
			migrated := schemaOf(t, storetest.Open(t, store.Options{DataDir: dir}))
			require.Equal(t, fresh, migrated, "a migration was edited; "+keepAdvice)
			check(t, upgraded)
		})
		t.Run(fmt.Sprintf("backup of schema %d", schema), func(t *testing.T) {
			storetest.Each(t, func(t *testing.T, opts store.Options) {
				restored := newInstallation(t, opts.URL)
				_, _, err := restored.run(t, nil, "restore", kept+".tar.gz")
				require.NoError(t, err, keepAdvice)
				check(t, restored)
			})
		})
	}
}

func keep(t *testing.T, path string) {
	old := newInstallation(t, "")
	server := old.start(t)
	require.NoError(t, os.WriteFile(path+".recovery-code", []byte(settle(t, server)), 0o600))
	require.NoError(t, server.Stop())
	old.must(t, "backup", "--overwrite", path+".tar.gz")

	file := must(os.Create(path + ".data.zip"))
	archive := zip.NewWriter(file)
	require.NoError(t, archive.AddFS(os.DirFS(old["FIDOVAULT_DATA_DIR"])))
	require.NoError(t, archive.Close())
	require.NoError(t, file.Close())
}

func schemaOf(t *testing.T, db *store.DB) (statements []string) {
	query := `SELECT sql FROM sqlite_master WHERE name GLOB '[A-Z]*' ORDER BY name`
	require.NoError(t, db.Read(t.Context()).Raw(query).Scan(&statements).Error)
	return statements
}

func requireRowsInEveryTable(t *testing.T, db *store.DB) {
	for _, table := range must(db.Tables()) {
		if !slices.Contains(passingTables, table.Name) {
			assert.NotZero(t, must(table.Count(db.Read(t.Context()))), "settle must put a row into %s", table.Name)
		}
	}
}

// requireTheHousehold logs in as both people, and decrypts what settle has stored.
func requireTheHousehold(t *testing.T, server *servertest.Server, recoveryCode string) {
	ctx, c := t.Context(), must(client.New(server.URL, client.Options{}))
	server.Advance(time.Minute) // past the code that was spent, if the files are new
	_, err := c.Login(ctx, ownerEmail, ownerPassword, nil)
	require.ErrorIs(t, err, client.ErrSecondFactorRequired)
	appCode := must(totp.GenerateCode(appKey, server.Now()))
	ada := must(c.Login(ctx, ownerEmail, ownerPassword, client.WithCode(authenticatorApp, appCode)))
	assert.Equal(t, recoveryCode, must(ada.RecoveryCode(ctx, ownerPassword)))
	assert.Equal(t, "Key", must(ada.FIDO2Keys(ctx, ownerPassword))[0].Name)
	assert.Equal(t, client.PRFEnabled, must(ada.Passkeys(ctx))[0].PRFStatus)
	assert.Len(t, must(ada.EmergencyContacts(ctx)), 1)

	vault, items := must(ada.Sync(ctx)), map[string]client.Item{}
	require.Empty(t, vault.Unreadable)
	for _, item := range vault.Items {
		items[item.Name] = item
	}
	require.Len(t, items, 2)
	assert.Equal(t, []any{"hunter2", "Money", vault.Folders[0].ID},
		[]any{items["Bank"].Login.Password, vault.Folders[0].Name, items["Bank"].FolderID})
	assert.True(t, items["Router"].Favorite)

	userKey, organization := must(ada.UserKey()), items["Router"].OrganizationID
	var raw struct {
		Ciphers []struct {
			Key            string
			OrganizationID string
			Attachments    []struct{ URL, Key string }
		}
		Sends []struct {
			ID, Key string
			File    *struct{ ID string }
			Text    *struct{ Text string }
		}
		Policies []struct{ Enabled bool }
	}
	require.NoError(t, ada.Do(ctx, http.MethodGet, "/api/sync", nil, &raw))
	for _, item := range raw.Ciphers {
		require.Len(t, item.Attachments, 1)
		fileKey := must(itemKey(t, ada, item.OrganizationID, item.Key).Unwrap(item.Attachments[0].Key))
		assert.Equal(t, fileText, string(must(fileKey.Decrypt(download(t, item.Attachments[0].URL)))))
	}
	require.Len(t, raw.Sends, 2)
	for _, send := range raw.Sends {
		sendKey := must(userKey.Unwrap(send.Key))
		if send.File == nil {
			assert.Equal(t, fileText, string(must(sendKey.Decrypt(send.Text.Text))))
			continue
		}
		var link struct{ URL string }
		require.NoError(t, c.Do(ctx, http.MethodPost, "/api/sends/"+send.ID+"/access/file/"+send.File.ID, object{}, &link))
		assert.Equal(t, fileText, string(must(sendKey.Decrypt(download(t, link.URL)))))
	}
	assert.Len(t, raw.Policies, 1)

	bob := must(c.Login(ctx, memberEmail, ownerPassword, nil))
	shared := must(bob.Sync(ctx)).Items
	require.Len(t, shared, 1)
	assert.Equal(t, []any{"swordfish", false}, []any{shared[0].Login.Password, shared[0].Favorite})
	assert.Equal(t, "Shared", must(bob.Collections(ctx, organization))[0].Name)
	_, err = bob.SaveItem(ctx, client.Item{Name: "Written by a later release"})
	require.NoError(t, err)
}

func download(t *testing.T, link string) string {
	request := must(http.NewRequestWithContext(t.Context(), http.MethodGet, link, nil))
	response := must(http.DefaultClient.Do(request)) //nolint:bodyclose // it is, below
	defer response.Body.Close()
	return string(must(io.ReadAll(response.Body)))
}
