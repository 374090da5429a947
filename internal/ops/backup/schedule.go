package backup

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/gofrs/flock"

	"github.com/fidovault/fidovault/internal/base/config"
)

const (
	scheduledPrefix = "fidovault-scheduled-"
	lockFile        = ".fidovault.lock"
	retryAfter      = 15 * time.Minute
)

// Only files of this name are ever deleted.
var scheduledName = regexp.MustCompile(`^` + scheduledPrefix + `(\d{8}T\d{6}Z)\.tar\.gz(\.age)?$`)

// Scheduler takes backups on a schedule and deletes old ones. The folder is its only state. So it catches up on a
// backup that was due while it was stopped, and several processes that share the folder take each backup once.
type Scheduler struct {
	source   Source
	settings config.Backup
	log      *slog.Logger
}

// NewScheduler fails if the folder is not writable, so that the operator learns of it at start.
func NewScheduler(source Source, settings config.Backup, log *slog.Logger) (*Scheduler, error) {
	if err := checkWritable(settings.Dir); err != nil {
		return nil, fmt.Errorf("FIDOVAULT_BACKUP_DIR: %w", err)
	}
	source.Recipients = settings.Recipients
	return &Scheduler{source: source, settings: settings, log: log}, nil
}

func checkWritable(dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	probe, err := os.CreateTemp(dir, ".probe")
	if err != nil {
		return err
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// Run works until ctx ends.
func (s *Scheduler) Run(ctx context.Context) {
	s.log.Info("backups are scheduled", "dir", s.settings.Dir, "keep", s.settings.Keep,
		"encrypted", len(s.settings.Recipients) > 0, "next", s.settings.Schedule.Next(s.now()))
	for {
		// Checking every minute keeps the schedule right when the clock is changed or the machine sleeps.
		wait := min(time.Minute, s.settings.Schedule.Next(s.now()).Sub(s.now()))
		if err := s.RunIfDue(ctx); err != nil && ctx.Err() == nil {
			wait = retryAfter
			s.log.Error("the scheduled backup failed", "error", err, "retry_in", wait)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

// RunIfDue takes a backup if the schedule has come round since the last one.
func (s *Scheduler) RunIfDue(ctx context.Context) error {
	lock := flock.New(filepath.Join(s.settings.Dir, lockFile))
	if locked, err := lock.TryLock(); !locked {
		return err
	}
	defer func() { _ = lock.Unlock() }()

	now := s.now()
	earlier, last, err := s.list(now)
	if err != nil || (len(earlier) > 0 && s.settings.Schedule.Next(last).After(now)) {
		return err
	}
	// An empty installation is not backed up: those copies would replace the backup that is about to be restored.
	if err := checkEmpty(s.source.DB, s.source.DB.Read(ctx)); !errors.Is(err, ErrNotEmpty) {
		return err
	}
	path := filepath.Join(s.settings.Dir, s.source.FileName(scheduledPrefix, now))
	result, err := s.source.Save(ctx, path)
	attempt := Attempt{File: path, Scheduled: true, Next: s.settings.Schedule.Next(now).UTC()}
	if err := s.source.RecordAttempt(ctx, attempt, result, err); err != nil && ctx.Err() == nil {
		s.log.Warn("could not record the backup for the admin console", "error", err)
	}
	if err != nil {
		return err
	}
	s.log.Info("took a backup", "file", path, "rows", result.Rows, "files", result.Files)

	for _, path := range earlier[:max(0, len(earlier)-(s.settings.Keep-1))] {
		if err := os.Remove(path); err != nil {
			s.log.Warn("could not delete an old backup", "error", err)
		}
	}
	return nil
}

// list returns the scheduled backups, oldest first, and the time of the last. It leaves out any that a wrong clock
// has dated ahead, and clears away what a killed process left unfinished.
func (s *Scheduler) list(now time.Time) (paths []string, last time.Time, err error) {
	entries, err := os.ReadDir(s.settings.Dir)
	for _, entry := range entries {
		path := filepath.Join(s.settings.Dir, entry.Name())
		if unfinished, _ := filepath.Match("."+scheduledPrefix+"*"+draftSuffix, entry.Name()); unfinished {
			_ = os.Remove(path)
		}
		if match := scheduledName.FindStringSubmatch(entry.Name()); match != nil {
			if taken, err := time.Parse(stampLayout, match[1]); err == nil && !taken.After(now) {
				paths, last = append(paths, path), taken.Local()
			}
		}
	}
	return paths, last, err
}

// now is local time, because a schedule without a zone is read in that of the time it is given.
func (s *Scheduler) now() time.Time { return s.source.DB.Now().Local() }
