// Package core opens the base that every feature stands on.
package core

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/config"
	"github.com/fidovault/fidovault/internal/limit"
	"github.com/fidovault/fidovault/internal/mail"
	"github.com/fidovault/fidovault/internal/store"
)

// Core is what features share.
type Core struct {
	Config  *config.Config
	Log     *slog.Logger
	DB      *store.DB
	Auth    *auth.Service
	Limiter *limit.Limiter
	Mail    *mail.Mailer
}

// Options holds what tests replace. None of it is a setting.
type Options struct {
	Clock          func() time.Time
	PasswordRounds int
}

// Open connects to the database, migrates it and loads the server's keys.
func Open(ctx context.Context, cfg *config.Config, log *slog.Logger, opts Options) (*Core, error) {
	db, err := store.Open(ctx, store.Options{URL: cfg.DatabaseURL, DataDir: cfg.DataDir, Clock: opts.Clock})
	if err != nil {
		return nil, err
	}
	core := &Core{Config: cfg, Log: log, DB: db}
	if cfg.RateLimit {
		core.Limiter = limit.New(limit.NewMemoryCounter(db.Now))
	}
	if core.Auth, err = auth.New(ctx, cfg, db, core.Limiter, opts.PasswordRounds); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	core.Mail = mail.New(cfg, log)
	return core, nil
}

// Close sends queued mail until ctx ends, then closes the database.
func (c *Core) Close(ctx context.Context) error {
	c.Mail.Close(ctx)
	return c.DB.Close()
}
