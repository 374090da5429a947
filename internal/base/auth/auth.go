// Package auth establishes who is calling: passwords, sessions, one-time tokens, and the guard on routes.
package auth

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"runtime"
	"sync/atomic"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/base/store"
)

const (
	// DefaultRounds is the cost of the server's own PBKDF2.
	DefaultRounds = 600_000
	// hashQueuePerCore keeps the wait for a password hash to a few seconds. When the queue is full, logins are rejected.
	hashQueuePerCore  = 32
	signingKeySetting = "SigningKey"
)

// Service checks and issues proofs of identity.
type Service struct {
	// OnWrongPassword is called for each login that fails on its password. User is nil for an unknown address.
	OnWrongPassword func(c *httpx.Context, user *store.User)
	// OnSessionsEnded is called after a commit that ended some of a user's sessions.
	OnSessionsEnded func(user uuid.UUID)

	db         *store.DB
	limiter    *limit.Limiter
	serverKey  seal.Key
	signingKey []byte
	config     *config.Config
	rounds     int
	hashing    *limit.FairGate
	hashes     atomic.Int64
	pending    *pendingLogins
}

// New loads the server's keys, making them on the first start. Rounds is 0 outside tests.
func New(ctx context.Context, cfg *config.Config, db *store.DB, limiter *limit.Limiter, rounds int) (*Service, error) {
	serverKey, err := loadServerKey(ctx, cfg, db)
	if err != nil {
		return nil, err
	}
	sealed, err := db.InitSetting(ctx, signingKeySetting, serverKey.Seal(signingKeySetting, rand.Text()+rand.Text()))
	if err != nil {
		return nil, fmt.Errorf("set up the signing key: %w", err)
	}
	signingKey, err := serverKey.Open(signingKeySetting, sealed)
	if err != nil {
		return nil, fmt.Errorf("wrong server key: this database was set up with another one; %s", keyAdvice(cfg))
	}
	cores := runtime.GOMAXPROCS(0)
	return &Service{
		db: db, limiter: limiter, serverKey: serverKey, signingKey: []byte(signingKey), config: cfg,
		rounds: cmp.Or(rounds, DefaultRounds), hashing: newHashGate(cores),
		pending: newPendingLogins(db.Now),
	}, nil
}

// loadServerKey generates a key only for a database that has nothing sealed yet.
func loadServerKey(ctx context.Context, cfg *config.Config, db *store.DB) (seal.Key, error) {
	if cfg.ServerKey != nil {
		return *cfg.ServerKey, nil
	}
	// The database is read first, because another process that is starting writes the file before the database.
	sealed, err := db.Setting(ctx, signingKeySetting)
	if err != nil {
		return seal.Key{}, err
	}
	key, err := seal.ReadKey(cfg.DataDir)
	switch {
	case !errors.Is(err, fs.ErrNotExist):
		return key, err
	case sealed != "":
		return key, fmt.Errorf("the server key is missing, and this database was set up with one; %s", keyAdvice(cfg))
	}
	return seal.InitKey(cfg.DataDir, seal.NewKey())
}

func keyAdvice(cfg *config.Config) string {
	return "put the original at " + filepath.Join(cfg.DataDir, seal.KeyFile) + " or in FIDOVAULT_SERVER_KEY"
}

// ServerKey returns the key under which secrets in the database are sealed.
func (s *Service) ServerKey() seal.Key { return s.serverKey }

// ShowAsVerified is what clients are told about the account's address. They hide features while it is unverified,
// and a server without mail could never verify it. The server's own decisions use user.EmailVerified.
func (s *Service) ShowAsVerified(user *store.User) bool {
	return user.EmailVerified || s.config.SMTP.Host == ""
}

// Secret names a sealed column of User.
type Secret string

// The sealed columns.
const (
	Hint         Secret = "SealedHint"
	APIKey       Secret = "SealedApiKey"
	RecoveryCode Secret = "SealedRecoveryCode"
)

// Seal encrypts a value for one column of one account.
func (s *Service) Seal(user *store.User, column Secret, value string) string {
	return s.serverKey.Seal(string(column)+" "+user.ID.String(), value)
}

// Open reverses Seal.
func (s *Service) Open(user *store.User, column Secret, sealed string) (string, error) {
	return s.serverKey.Open(string(column)+" "+user.ID.String(), sealed)
}
