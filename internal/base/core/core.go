// Package core opens the services that every feature uses.
package core

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/blob"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/files"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/redis"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Core is what features share.
type Core struct {
	Config  *config.Config
	Log     *slog.Logger
	DB      *store.DB
	Auth    *auth.Service
	Limiter *limit.Limiter
	Mail    *mail.Mailer
	Bus     *bus.Bus
	Files   *files.Service

	redis                *redis.Client
	bulk, bulkPerAccount *limit.Gate
	lists                *limit.Gate
	background           sync.WaitGroup
}

// Options holds what tests replace. None of it is a setting.
type Options struct {
	Clock          func() time.Time
	PasswordRounds int
	// Transport carries requests to outside services.
	Transport http.RoundTripper
}

// Open connects to the database, migrates it and loads the server's keys.
func Open(ctx context.Context, cfg *config.Config, log *slog.Logger, opts Options) (*Core, error) {
	db, err := store.Open(ctx, store.Options{URL: cfg.DatabaseURL, DataDir: cfg.DataDir, Clock: opts.Clock})
	if err != nil {
		return nil, err
	}
	core := &Core{
		Config: cfg, Log: log, DB: db, Bus: new(bus.Bus),
		bulk: limit.NewGate(3, 16), bulkPerAccount: limit.NewGate(1, 4), lists: limit.NewGate(2, 64),
	}
	if err := core.connect(ctx, opts); err != nil {
		return nil, errors.Join(err, core.Close(ctx))
	}
	return core, nil
}

func (c *Core) connect(ctx context.Context, opts Options) (err error) {
	var counter limit.Counter = limit.NewMemoryCounter(c.DB.Now)
	if c.Config.RedisURL != "" {
		if c.redis, err = redis.Open(ctx, c.Config.RedisURL); err != nil {
			return err
		}
		if err := c.Bus.Connect(ctx, c.redis, c.Log); err != nil {
			return err
		}
		counter = limit.NewRedisCounter(c.redis)
	}
	if c.Config.RateLimit {
		c.Limiter = limit.New(counter)
	}
	if c.Auth, err = auth.New(ctx, c.Config, c.DB, c.Limiter, opts.PasswordRounds); err != nil {
		return err
	}
	c.Mail = mail.New(c.Config, c.Log, c.DB, c.Auth.ServerKey())
	c.Auth.OnWrongPassword = c.auditWrongPassword
	c.Auth.OnSessionsEnded = func(user uuid.UUID) { c.NotifyAll([]uuid.UUID{user}, bus.SessionEnded) }
	blobs, err := blob.Open(c.Config)
	c.Files = files.New(c.Config, c.DB, c.Auth, blobs)
	return err
}

// PingRedis checks that Redis answers, if there is one.
func (c *Core) PingRedis(ctx context.Context) error {
	if c.redis == nil {
		return nil
	}
	return c.redis.Ping(ctx)
}

// Close sends queued mail until ctx ends, then closes the database.
func (c *Core) Close(ctx context.Context) error {
	c.background.Wait()
	if c.Mail != nil {
		c.Mail.Close(ctx)
	}
	c.Bus.Close()
	if c.redis != nil {
		return errors.Join(c.redis.Close(), c.DB.Close())
	}
	return c.DB.Close()
}
