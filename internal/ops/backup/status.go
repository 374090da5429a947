package backup

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/fidovault/fidovault/internal/base/store"
)

const lastSetting, failureSetting = "LastBackup", "LastBackupFailure"

// Attempt is a backup that was taken, or failed. It is noted in the database, which is all that the process
// that takes backups is sure to share with the one that shows them.
type Attempt struct {
	Date time.Time `json:"date"`
	// File is a path on the machine that took the backup, or empty for standard output.
	File      string `json:"file"`
	Scheduled bool   `json:"scheduled"`
	Encrypted bool   `json:"encrypted"`
	Rows      int64  `json:"rows"`
	Files     int64  `json:"files"`
	Error     string `json:"error,omitempty"`
	// Next is when the schedule comes round again, if this attempt was a scheduled one.
	Next time.Time `json:"next,omitzero"`
}

// Status says how backups are doing.
type Status struct {
	Last *Attempt `json:"last"`
	// Failure is the latest scheduled attempt, if it failed and no backup has been taken since.
	Failure *Attempt `json:"failure"`
}

// RecordAttempt records an attempt and its outcome.
func (s Source) RecordAttempt(ctx context.Context, attempt Attempt, result Progress, failure error) error {
	attempt.Date, attempt.Encrypted = s.DB.Now(), len(s.Recipients) > 0
	attempt.Rows, attempt.Files = result.Rows, result.Files
	name := lastSetting
	if failure != nil {
		name, attempt.Error = failureSetting, failure.Error()
	}
	value, err := json.Marshal(attempt)
	if err != nil {
		return err
	}
	return s.DB.SetSetting(ctx, name, string(value))
}

// ReadStatus returns what RecordAttempt has recorded.
func ReadStatus(ctx context.Context, db *store.DB) (status Status, err error) {
	read := func(name string, into **Attempt) error {
		value, err := db.Setting(ctx, name)
		if value == "" {
			return err
		}
		return json.Unmarshal([]byte(value), into)
	}
	err = errors.Join(read(lastSetting, &status.Last), read(failureSetting, &status.Failure))
	if status.Last != nil && status.Failure != nil && !status.Failure.Date.After(status.Last.Date) {
		status.Failure = nil
	}
	return status, err
}
