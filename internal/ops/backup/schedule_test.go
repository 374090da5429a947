package backup

import (
	"log/slog"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/gofrs/flock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
)

func TestTheScheduleTakesAndKeepsBackups(t *testing.T) {
	now, dir, identity := time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC), t.TempDir(), newIdentity(t)
	cfg, err := config.Load(nil, []string{
		"FIDOVAULT_BACKUP_SCHEDULE=TZ=UTC 03:30", "FIDOVAULT_BACKUP_KEEP=2", "FIDOVAULT_BACKUP_DIR=" + dir,
		"FIDOVAULT_BACKUP_RECIPIENTS=" + identity.Recipient().String(),
	})
	require.NoError(t, err)
	db := storetest.Open(t, store.Options{DataDir: t.TempDir(), Clock: func() time.Time { return now }})
	files := memoryFiles{}
	scheduler, err := NewScheduler(Source{DB: db, Files: files}, cfg.Backup, slog.New(slog.DiscardHandler))
	require.NoError(t, err)
	after := func(wait time.Duration, expected ...string) {
		t.Helper()
		now = now.Add(wait)
		require.NoError(t, scheduler.RunIfDue(t.Context()))
		var stamps []string
		for _, name := range namesIn(t, dir, "*-scheduled-2030*") {
			stamps = append(stamps, scheduledName.FindStringSubmatch(name)[1][4:13])
		}
		assert.Equal(t, expected, stamps)
	}
	strangers := []string{"fidovault-20200101T000000Z.tar.gz", "fidovault-scheduled-20990101T000000Z.tar.gz", "notes.txt"}
	for _, name := range append(strangers, ".fidovault-scheduled-20200101T000000Z.tar.gz.1.partial") {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}

	after(0) // an empty installation has nothing to keep
	addRows(t, db, 1)
	after(0, "0101T1200")
	after(15*time.Hour+29*time.Minute, "0101T1200")
	after(time.Minute, "0101T1200", "0102T0330")
	after(time.Minute, "0101T1200", "0102T0330")
	after(3*24*time.Hour, "0102T0330", "0105T0331") // one makes up for those that were missed

	other := flock.New(filepath.Join(dir, lockFile))
	require.NoError(t, other.Lock())
	after(24*time.Hour, "0102T0330", "0105T0331") // another process is at it
	require.NoError(t, other.Unlock())

	files["../unfit"] = nil
	require.Error(t, scheduler.RunIfDue(t.Context()))
	kept := namesIn(t, dir, "*-scheduled-2030*")
	require.Len(t, kept, 2, "a failure deletes nothing")
	assert.ElementsMatch(t, append(strangers, kept[0], kept[1], lockFile), namesIn(t, dir, "*"))
	backup, err := os.ReadFile(filepath.Join(dir, kept[1]))
	require.NoError(t, err)
	assert.NoError(t, verify(t.Context(), backup, identity))
	assert.ErrorIs(t, verify(t.Context(), backup), ErrNeedsIdentity)
}

func TestSchedulesAsPeopleWriteThem(t *testing.T) {
	tuesday := time.Date(2030, 1, 1, 12, 10, 0, 0, time.UTC)
	for value, expected := range map[string]string{
		"Daily": "Wed 00:00", "@hourly": "Tue 13:00", "3:30": "Wed 03:30", "6h": "Tue 18:10", `"30  3 * * SAT"`: "Sat 03:30",
		"CRON_TZ=Europe/Lisbon daily": "Wed 00:00", "TZ=Asia/Tokyo 03:00": "Tue 18:00",
	} {
		cfg, err := config.Load(nil, []string{"FIDOVAULT_BACKUP_SCHEDULE=" + value})
		require.NoError(t, err)
		assert.Equal(t, expected, cfg.Backup.Schedule.Next(tuesday).UTC().Format("Mon 15:04"), value)
		assert.Equal(t, filepath.Join("data", "backups"), cfg.Backup.Dir)
	}
	for _, value := range []string{"nightly", "25:00", "0 0 30 2 *", "TZ=Asia/Tokyo", "TZ=Nowhere daily", "0", "0 0 3 * * *"} {
		_, err := config.Load(nil, []string{"FIDOVAULT_BACKUP_SCHEDULE=" + value})
		assert.ErrorContains(t, err, "FIDOVAULT_BACKUP_SCHEDULE", value)
	}
}

func TestRecipientsAsPeopleWriteThem(t *testing.T) {
	identity, file := newIdentity(t), filepath.Join(t.TempDir(), "the keys.txt")
	public := identity.Recipient().String()
	require.NoError(t, os.WriteFile(file, []byte("\uFEFF# Ada\r\n "+public+" \r\n\r\n"+public+" # Bob"), 0o600))
	for _, value := range []string{public + ", " + public, public + " " + public, file} {
		recipients, err := config.ParseRecipients(value)
		require.NoError(t, err)
		assert.Len(t, recipients, 2)
	}
	for value, message := range map[string]string{
		identity.String(): "that is a secret key", public[:40]: "is not an age public key", "missing.txt": "nor a file",
	} {
		_, err := config.ParseRecipients(value)
		require.ErrorContains(t, err, message)
		assert.NotContains(t, err.Error(), identity.String())
	}
}
