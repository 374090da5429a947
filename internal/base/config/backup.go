package config

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // a schedule may name a zone, and a container has no files for them

	"filippo.io/age"
	"github.com/robfig/cron/v3"

	"github.com/fidovault/fidovault/internal/base/textfile"
)

// Backup says when backups are taken. Without a Schedule, none is.
type Backup struct {
	Schedule   cron.Schedule
	Dir        string
	Keep       int
	Recipients []age.Recipient
}

var backupSettings = []Setting{
	{
		Key: "backup_schedule", Help: "when to take backups: daily, 03:30, 6h or a cron line (default: never)",
		apply: func(c *Config, v string) (err error) {
			c.Backup.Dir = cmp.Or(c.Backup.Dir, filepath.Join(c.DataDir, "backups"))
			c.Backup.Schedule, err = parseSchedule(v)
			return
		},
	},
	{
		Key: "backup_dir", Help: "folder for scheduled backups (default: backups in the data folder)",
		apply: func(c *Config, v string) error { c.Backup.Dir = v; return nil },
	},
	{
		Key: "backup_keep", Default: "14", Help: "how many scheduled backups to keep",
		apply: func(c *Config, v string) (err error) { c.Backup.Keep, err = parseNumber(v, 1, 100_000); return },
	},
	{
		Key: "backup_recipients", Help: "age public keys, or files of them, to encrypt backups to (default: do not encrypt)",
		apply: func(c *Config, v string) (err error) { c.Backup.Recipients, err = ParseRecipients(v); return },
	},
}

func parseSchedule(value string) (cron.Schedule, error) {
	zone, line := "", value
	if strings.HasPrefix(value, "TZ=") || strings.HasPrefix(value, "CRON_TZ=") {
		zone, line, _ = strings.Cut(value, " ")
	}
	line = strings.ToLower(strings.TrimSpace(line))
	if slices.Contains([]string{"off", "none", "never", "false"}, line) {
		return nil, nil
	}
	if slices.Contains([]string{"hourly", "daily", "weekly", "monthly"}, line) {
		line = "@" + line
	} else if at, err := time.Parse("15:04", line); err == nil {
		line = fmt.Sprintf("%d %d * * *", at.Minute(), at.Hour())
	} else if every, err := time.ParseDuration(line); err == nil && every > 0 {
		line = "@every " + line
	}
	if zone != "" {
		line = zone + " " + line
	}
	schedule, err := cron.ParseStandard(line)
	if err == nil && schedule.Next(time.Now()).IsZero() {
		err = errors.New("no date matches it")
	}
	if err != nil {
		return nil, fmt.Errorf("%q is not a schedule such as daily, 03:30, 6h or \"30 3 * * 1-5\": %w", value, err)
	}
	return schedule, nil
}

// ParseRecipients reads a list of age public keys and of files that hold such keys.
func ParseRecipients(value string) ([]age.Recipient, error) {
	lists, err := parseList(value, readRecipients)
	recipients := slices.Concat(lists...)
	if len(recipients) > 0 {
		// age refuses some mixtures of keys, and would say so only when the backup is due.
		_, err = age.Encrypt(io.Discard, recipients...)
	}
	return recipients, err
}

func readRecipients(entry string) (recipients []age.Recipient, err error) {
	text := entry
	if !strings.Contains(entry, "AGE-SECRET-KEY-") && !strings.HasPrefix(entry, "ssh-") {
		if text, err = textfile.Read(entry); err != nil && strings.HasPrefix(entry, "age1") {
			text = entry
		} else if errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%q is neither an age public key (age1…) nor a file", entry)
		} else if err != nil {
			return nil, err
		}
	}
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(line, "#")
		for key := range strings.FieldsSeq(line) {
			if strings.HasPrefix(key, "AGE-SECRET-KEY-") {
				return nil, errors.New("that is a secret key: give the public one, which `age-keygen -y` prints")
			}
			parsed, err := age.ParseRecipients(strings.NewReader(key))
			if err != nil {
				const advice = "check it for typing errors, or make one with age-keygen"
				return nil, fmt.Errorf("%.16q… is not an age public key: %s", key, advice)
			}
			recipients = append(recipients, parsed...)
		}
	}
	if len(recipients) == 0 {
		return nil, fmt.Errorf("%s holds no key", entry)
	}
	return recipients, nil
}
