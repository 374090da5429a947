package server

import (
	"context"

	"github.com/fidovault/fidovault/internal/ops/backup"
)

// mountBackup does nothing unless there is a schedule.
func (s *Server) mountBackup(context.Context) error {
	if s.config.Backup.Schedule == nil {
		return nil
	}
	source := backup.Source{DB: s.Core.DB, Key: s.Core.Auth.ServerKey(), Files: s.Core.Files.Backup(s.log)}
	scheduler, err := backup.NewScheduler(source, s.config.Backup, s.log)
	if err != nil {
		return err
	}
	s.workers = append(s.workers, scheduler.Run)
	return nil
}
