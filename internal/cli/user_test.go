package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/ops/admin"
	"github.com/fidovault/fidovault/internal/ops/backup"
	"github.com/fidovault/fidovault/pkg/authenticator"
)

func (i installation) prints(t *testing.T, args ...string) string {
	t.Helper()
	stdout, _, err := i.run(t, nil, args...)
	require.NoError(t, err)
	return stdout
}

func printedJSON[Value any](t *testing.T, i installation, args ...string) (value Value) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(i.prints(t, append(args, "--json")...)), &value))
	return value
}

func TestUserCommands(t *testing.T) {
	here := newInstallation(t, "")
	server := here.start(t)
	assert.Equal(t, "[]\n", here.prints(t, "user", "list", "--json"))
	assert.True(t, strings.HasPrefix(here.prints(t, "user", "invite"), server.URL+"/#/signup?invite="))
	here.fails(t, "not set up to send mail", "user", "invite", "new@example.com", "--mail")
	moveIn(t, server, new(authenticator.Authenticator))
	show := func() admin.Account { return printedJSON[admin.Account](t, here, "user", "show", ownerEmail) }

	here.fails(t, `no account has the address "nobody@example.com"`, "user", "reset-second-factors", "nobody@example.com")
	here.fails(t, "not linked to single sign-on", "user", "unlink-sso", ownerEmail)
	here.fails(t, "name one account", "user", "disable")
	here.fails(t, "unknown command", "user", "disabel", ownerEmail)
	assert.Contains(t, here.must(t, "user", "grant-admin", " Ada@Example.com "), server.URL+"/admin/")
	admins := here.prints(t, "user", "list", "--filter", "admin")
	assert.Regexp(t, `(?m)^ada@example.com .* enabled, admin +security-key +20`, admins)
	assert.Regexp(t, `(?m)^security-key +1$`, here.prints(t, "user", "keys"))

	here.fails(t, "last admin", "user", "disable", ownerEmail)
	here.fails(t, "last admin", "user", "revoke-admin", ownerEmail)
	here.must(t, "user", "disable", ownerEmail, "--force")
	assert.True(t, show().Disabled)
	here.must(t, "user", "rescue", ownerEmail)
	assert.Len(t, show().Keys, 1)
	here.must(t, "user", "rescue", ownerEmail, "--lost-keys")
	rescued := show()
	assert.Equal(t, []any{false, true, 0}, []any{rescued.Disabled, rescued.Admin, len(rescued.Keys)})
	assert.Contains(t, here.must(t, "user", "grant-admin", rescued.ID.String()), "no working key")

	team := store.Organization{ID: uuid.New(), Name: "Team\x1b[2J", CreationDate: time.Now(), RevisionDate: time.Now()}
	require.NoError(t, server.Core.DB.Write(t.Context(), func(tx *gorm.DB) error { return tx.Create(&team).Error }))
	assert.Regexp(t, team.ID.String()+"  Team\uFFFD", here.prints(t, "user", "organizations"))
	here.fails(t, "is not an id", "user", "delete-organization", "Team")
	here.fails(t, "add --yes", "user", "delete-organization", team.ID.String())
	here.must(t, "user", "delete-organization", team.ID.String(), "--yes")
	here.fails(t, "add --yes", "user", "delete", ownerEmail)
	here.must(t, "user", "delete", ownerEmail, "--yes")
	assert.Empty(t, printedJSON[[]admin.Account](t, here, "user", "list"))

	assert.Equal(t, []string{
		"account-deleted", "organization-deleted", "admin-granted", "account-factors-reset", "account-unlocked",
		"account-enabled", "account-unlocked", "account-disabled", "admin-granted", "account-invited",
	}, wire.Map(printedJSON[[]admin.Entry](t, here, "user", "log"), func(entry admin.Entry) string { return entry.Name }))
	assert.Regexp(t, `^DATE.*\n.* account-deleted +shell +- +ada@example.com\n$`, here.prints(t, "user", "log", "--last", "1"))
	exported := here.prints(t, "user", "log", "--csv")
	assert.Equal(t, 12, strings.Count(exported, "\n"), "the heads, ten entries and the export itself")
}

func TestTheConsoleLearnsOfBackupsThatOthersTake(t *testing.T) {
	here, folder := newInstallation(t, ""), t.TempDir()
	here["FIDOVAULT_BACKUP_SCHEDULE"], here["FIDOVAULT_BACKUP_DIR"] = "@daily", folder
	server := here.start(t)
	status := func() backup.Status {
		status, err := backup.ReadStatus(t.Context(), server.Core.DB)
		require.NoError(t, err)
		return status
	}
	here.prints(t, "user", "invite")
	here.fails(t, "no backup was made", "backup", filepath.Join(folder, "missing", "vault.tar.gz"))
	assert.Zero(t, status())

	file := filepath.Join(folder, "vault.tar.gz")
	here.must(t, "backup", file)
	assert.Equal(t, []any{file, false}, []any{status().Last.File, status().Last.Scheduled})
	restored := newInstallation(t, "")
	waiting := restored.start(t)
	restored.prints(t, "user", "invite")
	begun := &store.SsoFlow{ID: uuid.New(), Hash: []byte("state"), ExpirationDate: time.Now().Add(time.Hour)}
	require.NoError(t, waiting.Core.DB.Write(t.Context(), func(tx *gorm.DB) error { return tx.Create(begun).Error }))
	require.NoError(t, waiting.Stop())
	// A log entry and an unfinished single sign-on do not count as data, so the installation is still empty.
	restored.must(t, "restore", file)

	moveIn(t, server, new(authenticator.Authenticator))
	source := backup.Source{DB: server.Core.DB, Key: server.Core.Auth.ServerKey()}
	scheduler, err := backup.NewScheduler(source, server.Core.Config.Backup, server.Core.Log)
	require.NoError(t, err)
	require.NoError(t, source.RecordAttempt(t.Context(), backup.Attempt{Scheduled: true}, backup.Progress{}, os.ErrPermission))
	assert.Equal(t, "permission denied", status().Failure.Error)
	require.NoError(t, scheduler.RunIfDue(t.Context()))
	assert.Nil(t, status().Failure)
	assert.FileExists(t, status().Last.File)
	assert.True(t, status().Last.Scheduled && status().Last.Next.After(status().Last.Date))
}
