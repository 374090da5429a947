package vaultwarden_test

import (
	"database/sql"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
)

func idOf(name string) string {
	return `(SELECT uuid FROM users WHERE email = '` + name + `@example.com')`
}

func (m *move) user(name string) *store.User {
	user, err := m.Core.DB.UserByEmail(m.t.Context(), name+"@example.com")
	require.NoError(m.t, err)
	require.NotNil(m.t, user)
	return user
}

func TestADryRunReportsTheSameAndKeepsNothing(t *testing.T) {
	m := prepare(t, "sqlite")
	m.opts.DryRun = true
	rehearsed := m.mustRun()
	assert.Zero(t, m.count("User")+m.count("File"))
	assert.NoDirExists(t, filepath.Join(m.Core.Config.DataDir, "files"))

	m.opts.DryRun = false
	assert.Equal(t, rehearsed, m.mustRun())
	_, err := m.run()
	assert.ErrorContains(t, err, "exist here already: ada@example.com, bob@example.com")
}

func TestAFailureKeepsNothingAndCanBeRetried(t *testing.T) {
	m := prepare(t, "sqlite")
	m.alter(`ALTER TABLE sends RENAME TO one; CREATE VIEW sends AS SELECT * FROM one UNION ALL SELECT * FROM one`)
	_, err := m.run()
	require.ErrorContains(t, err, "store the Sends")
	assert.Zero(t, m.count("User")+m.count("Cipher")+m.count("Organization"))

	m.alter(`DROP VIEW sends; ALTER TABLE one RENAME TO sends`)
	m.mustRun()
	assert.EqualValues(t, 9, m.count("Cipher"))
}

func TestWritesThatAreOnlyInTheLogAreRead(t *testing.T) {
	m := prepare(t, "sqlite")
	killed, err := sql.Open("sqlite", filepath.Join(m.opts.DataDir, "db.sqlite3"))
	require.NoError(t, err)
	defer killed.Close()
	rename := `PRAGMA journal_mode = WAL; UPDATE users SET name = 'Renamed' WHERE email = 'cy@example.com'`
	_, err = killed.ExecContext(t.Context(), rename)
	require.NoError(t, err)

	before := digestOf(t, m.opts.DataDir)
	m.mustRun()
	assert.Equal(t, "Renamed", m.user("cy").Name)
	assert.Equal(t, before, digestOf(t, m.opts.DataDir))
}

func TestWhatCannotBeImportedIsListed(t *testing.T) {
	m := prepare(t, "sqlite")
	require.NoError(t, os.RemoveAll(filepath.Join(m.opts.DataDir, "sends")))
	m.alter(`UPDATE ciphers SET notes = '0.AAAAAAAAAAAAAAAAAAAAAA==|AAAAAAAAAAAAAAAAAAAAAA==' WHERE atype = 4;
		UPDATE ciphers SET data = '{"PasswordRevisionDate":"never","Uris":[{"Match":"3"},{"match":"x"}]}',
			fields = '[{"Type":"text"}]' WHERE atype = 1;
		UPDATE org_policies SET atype = 99;
		UPDATE users SET name = 'two' || char(10) || 'lines' WHERE email = 'ada@example.com';
		INSERT INTO twofactor VALUES
			('1', ` + idOf("cy") + `, 2, 1, '', 0),
			('2', ` + idOf("dee") + `, 1, 1, '{"email":"Other@example.com"}', 0),
			('3', ` + idOf("dee") + `, 3, 1, '{"keys":["cccccccccccb"],"nfc":true}', 0),
			('4', ` + idOf("dee") + `, 2, 1, '{"host":"api-1.duosecurity.com","ik":"` + strings.Repeat("I", 20) +
		`","sk":"` + strings.Repeat("s", 40) + `"}', 0),
			('5', ` + idOf("dee") + `, 7, 1, 'damaged', 0)`)
	report := m.mustRun()

	skipped, notes := strings.Join(report.Skipped, "\n"), strings.Join(report.Notes, "\n")
	reasons := []string{
		"without a MAC", "its file is not in", "Policy 99", "the server's Duo keys", "security keys cannot be read",
	}
	for _, expected := range reasons {
		assert.Contains(t, skipped, expected)
	}
	assert.Contains(t, notes, "FIDOVAULT_SMTP_HOST")
	assert.EqualValues(t, 8, m.count("Cipher"), "what old clients left malformed is mended")
	assert.EqualValues(t, 1+3, m.count("SecondFactor"))
	assert.Equal(t, "two lines", m.user("ada").Name)
	assert.True(t, m.user("cy").Disabled, "an account that loses its only second factor must not open to its password")
	assert.False(t, m.user("dee").Disabled)
}

func TestASourceThatCannotWorkIsRefusedWithItsCause(t *testing.T) {
	for cause, spoil := range map[string]func(m *move){
		"is not a folder":         func(m *move) { m.opts.DataDir = filepath.Join(m.opts.DataDir, "db.sqlite3") },
		"with --from-database":    func(m *move) { m.opts.DataDir = m.t.TempDir() },
		"only SQLite and Postgre": func(m *move) { m.opts.DatabaseURL = "mysql://localhost/vaultwarden" },
		"start Vaultwarden 1.37":  func(m *move) { m.alter(`DELETE FROM __diesel_schema_migrations WHERE version > '2026'`) },
		"not a database of":       func(m *move) { m.alter(`DROP TABLE __diesel_schema_migrations`) },
		"with --from-attachments": func(m *move) { m.opts.AttachmentsDir = filepath.Join(m.opts.DataDir, "elsewhere") },
		"path escapes":            func(m *move) { m.alter(`UPDATE attachments SET id = '../../' || id`) },
		"cannot work on localhost": func(m *move) {
			settings := []byte("\uFEFF" + `{"domain": "https://vault.example.com"}`)
			require.NoError(m.t, os.WriteFile(filepath.Join(m.opts.DataDir, "config.json"), settings, 0o600))
		},
	} {
		t.Run(cause, func(t *testing.T) {
			m := prepare(t, "sqlite")
			spoil(m)
			_, err := m.run()
			assert.ErrorContains(t, err, cause)
			assert.Zero(t, m.count("User")+m.count("File"))
		})
	}
}

func TestNobodyGainsByTheMove(t *testing.T) {
	m := prepare(t, "sqlite")
	m.alter(`UPDATE devices SET updated_at = created_at WHERE user_uuid = ` + idOf("cy") + `;
		UPDATE users_collections SET manage = 1, read_only = 0, hide_passwords = 0;
		UPDATE emergency_access SET status = 3, recovery_initiated_at = '2020-01-01 00:00:00'`)
	m.mustRun()
	count := func(table, condition string, value any) (rows int64) {
		require.NoError(t, m.Core.DB.Read(t.Context()).Table(table).Where(condition, value).Count(&rows).Error)
		return rows
	}
	assert.Zero(t, count("Device", `"UserId" = ?`, m.user("cy").ID), "a device that never finished a login")
	assert.Positive(t, count("Device", `"UserId" = ?`, m.user("dee").ID))
	managesWithRole := `"Manage" AND "MembershipId" IN (SELECT "Id" FROM "Membership" WHERE "Role" = ?)`
	assert.Zero(t, count("CollectionMember", managesWithRole, store.RoleUser))
	assert.EqualValues(t, 1, count("EmergencyAccess", `"RequestDate" > ?`, m.expected.Written))
}
