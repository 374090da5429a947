package vaultwarden_test

import (
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"strings"
	"testing"

	"github.com/pquerna/otp/totp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/ops/vaultwarden"
	"github.com/fidovault/fidovault/pkg/client"
)

func TestWhatVaultwardenWroteIsImported(t *testing.T) {
	for _, database := range []string{"sqlite", "postgres"} {
		t.Run(database, func(t *testing.T) {
			t.Parallel()
			m := prepare(t, database)
			before := digestOf(t, m.opts.DataDir)
			report := m.mustRun()
			assert.Equal(t, before, digestOf(t, m.opts.DataDir), "the source must stay as it was")
			assert.Subset(t, report.Imported, []vaultwarden.Count{
				{Kind: "account", Number: 4}, {Kind: "item", Number: 9},
				{Kind: "attachment", Number: 2}, {Kind: "Send", Number: 2},
				{Kind: "security key", Number: 2}, {Kind: "member", Number: 5}, {Kind: "policy", Number: 1},
			})
			require.Len(t, report.Skipped, 2)
			assert.Contains(t, report.Skipped[0], "eve@example.com: it never got a master password")
			assert.Contains(t, report.Skipped[1], "open invitation of eve@example.com")

			ada, bob := m.expected.Ada, m.expected.Bob
			owner, err := m.client().Login(t.Context(), ada.Email, ada.Password, ada.Keys[0].signer(m.URL, 8))
			require.NoError(t, err)
			code, err := totp.GenerateCode(bob.AppKey, m.Now())
			require.NoError(t, err)
			member, err := m.client().Login(t.Context(), bob.Email, bob.Password, client.WithCode(0, code))
			require.NoError(t, err)
			checkVault(t, owner, ada, 2) // the CLI lists neither trash nor archive
			checkVault(t, member, bob, 0)
			checkOrganization(t, m, owner, member)
			checkSends(t, m)

			contacts, err := owner.EmergencyContacts(t.Context())
			require.NoError(t, err)
			require.Len(t, contacts, 1)
			assert.Equal(t, bob.Email, contacts[0].Email)
			var rules struct{ EquivalentDomains [][]string }
			require.NoError(t, owner.Do(t.Context(), http.MethodGet, "/api/settings/domains", nil, &rules))
			assert.Equal(t, [][]string{{"a.example", "b.example"}}, rules.EquivalentDomains)
		})
	}
}

func checkVault(t *testing.T, session *client.Session, expected person, unlisted int) {
	vault, err := session.Sync(t.Context())
	require.NoError(t, err)
	require.Empty(t, vault.Unreadable)
	require.Len(t, vault.Items, len(expected.Items)+unlisted)
	synced := map[string]client.Item{}
	for _, item := range vault.Items {
		synced[item.ID] = item
	}
	for _, want := range expected.Items {
		got := synced[want.ID]
		assert.Equal(t, []any{want.Name, want.Notes, want.FolderID, want.Favorite},
			[]any{got.Name, got.Notes, got.FolderID, got.Favorite})
		if want.Login.Password != "" {
			assert.Equal(t, want.Login.Password, got.Login.Password)
		}
	}
}

func checkOrganization(t *testing.T, m *move, owner, member *client.Session) {
	var rows []store.Membership
	require.NoError(t, m.Core.DB.Read(t.Context()).Find(&rows).Error)
	standing := map[string][]any{}
	for _, row := range rows {
		standing[strings.TrimSuffix(row.Email, "@example.com")] = []any{row.Role, row.Status, row.Revoked}
	}
	assert.Equal(t, map[string][]any{
		"ada": {store.RoleOwner, store.MemberConfirmed, false}, "bob": {store.RoleUser, store.MemberConfirmed, false},
		"cy": {store.RoleCustom, store.MemberConfirmed, false}, "dee": {store.RoleUser, store.MemberConfirmed, true},
		"eve": {store.RoleUser, store.MemberInvited, false},
	}, standing)

	var sync struct {
		Ciphers []struct{ Edit, ViewPassword bool }
	}
	require.NoError(t, member.Do(t.Context(), http.MethodGet, "/api/sync", nil, &sync))
	assert.ElementsMatch(t, []struct{ Edit, ViewPassword bool }{{true, true}, {false, false}}, sync.Ciphers)

	var log struct{ Data []struct{ Type int } }
	eventsPath := "/api/organizations/" + rows[0].OrganizationID.String() + "/events"
	require.NoError(t, owner.Do(t.Context(), http.MethodGet, eventsPath, nil, &log))
	const memberRevoked = 1511
	assert.Contains(t, log.Data, struct{ Type int }{memberRevoked})
}

func checkSends(t *testing.T, m *move) {
	open := func(link, password string) error {
		parts := strings.Split(link, "/")
		key, err := base64.RawURLEncoding.DecodeString(parts[len(parts)-1])
		require.NoError(t, err)
		hash, err := pbkdf2.Key(sha256.New, password, key, 100_000, sha256.Size)
		require.NoError(t, err)
		accessPath := "/api/sends/access/" + parts[len(parts)-2]
		return m.client().Do(t.Context(), http.MethodPost, accessPath, map[string]any{"password": hash}, nil)
	}
	assert.Error(t, open(m.expected.Sends.Text, "wrong"))
	assert.NoError(t, open(m.expected.Sends.Text, "open sesame"))
	assert.NoError(t, open(m.expected.Sends.File, ""))
}

func TestSecondFactorsKeepTheirState(t *testing.T) {
	t.Parallel()
	m := prepare(t, "sqlite")
	m.mustRun()
	ada, bob := m.expected.Ada, m.expected.Bob
	_, err := m.client().Login(t.Context(), ada.Email, ada.Password, ada.Keys[0].signer(m.URL, 7))
	require.Error(t, err, "a counter that Vaultwarden has seen marks a clone")
	_, err = m.client().Login(t.Context(), ada.Email, ada.Password, ada.Keys[1].signer(m.URL, 8))
	require.NoError(t, err, "the RSA key")

	_, err = m.client().LoginWithAPIKey(t.Context(), client.APIKey{ClientID: bob.APIKey.ID, ClientSecret: bob.APIKey.Secret})
	require.NoError(t, err)
	const recoveryCode = 8
	_, err = m.client().Login(t.Context(), bob.Email, bob.Password, client.WithCode(recoveryCode, bob.RecoveryCode))
	require.NoError(t, err)
}
