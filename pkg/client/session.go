package client

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"sync"
	"sync/atomic"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

// Session is a logged-in account. It renews its access token by itself and is safe for concurrent use.
type Session struct {
	client        *Client
	rememberToken string
	userKey       atomic.Pointer[vaultcrypto.Key]
	// passwordHash is nil unless the master password unlocked the session.
	passwordHash atomic.Pointer[string]

	mu          sync.Mutex
	accessToken string
	// renewal is the grant that gives a new access token, or nil after Logout.
	renewal url.Values
}

// Do is [Client.Do] as this account. If a change needs recent proof, and the master password unlocked the session,
// it gives that proof by itself.
func (s *Session) Do(ctx context.Context, method, path string, body, reply any) error {
	err := s.send(ctx, method, path, body, reply)
	hash := s.passwordHash.Load()
	if hash == nil || !errors.Is(err, ErrProofRequired) {
		return err
	}
	if err := s.send(ctx, http.MethodPost, verifyPasswordPath, object{"masterPasswordHash": *hash}, nil); err != nil {
		return err
	}
	return s.send(ctx, method, path, body, reply)
}

func (s *Session) send(ctx context.Context, method, path string, body, reply any) error {
	token, err := s.token(ctx, "")
	if err != nil {
		return err
	}
	if err := s.client.send(ctx, token, method, path, body, reply); !errors.Is(err, ErrLoggedOut) {
		return err
	}
	// A 401 comes before any work is done, so the request can be repeated.
	if token, err = s.token(ctx, token); err != nil {
		return err
	}
	return s.client.send(ctx, token, method, path, body, reply)
}

// Unlock opens the account's key with the master password, which a session from an API key or a refresh
// token needs before it can read or write items.
func (s *Session) Unlock(ctx context.Context, password string) error {
	account, err := s.prove(ctx, password)
	if err != nil {
		return err
	}
	s.userKey.Store(&account.userKey)
	s.passwordHash.Store(&account.hash)
	return nil
}

// UserKey returns the account's key, for encrypted fields of routes reached with [Session.Do].
func (s *Session) UserKey() (vaultcrypto.Key, error) {
	if key := s.userKey.Load(); key != nil {
		return *key, nil
	}
	return vaultcrypto.Key{}, ErrLocked
}

// RefreshToken returns the secret that [Client.Resume] takes. A session from an API key has none.
func (s *Session) RefreshToken() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.renewal.Get("refresh_token")
}

// RememberToken returns the token asked for with [Proof.Remember]. A later login from the same device passes
// it as WithCode(Remembered, token).
func (s *Session) RememberToken() string {
	return s.rememberToken
}

// Logout revokes the refresh token and forgets the keys. If it fails, the session is left as it was.
func (s *Session) Logout(ctx context.Context) error {
	if token := s.RefreshToken(); token != "" {
		form := url.Values{"token": {token}}
		if err := s.client.Do(ctx, http.MethodPost, "/identity/connect/revocation", form, nil); err != nil {
			return err
		}
	}
	s.userKey.Store(nil)
	s.passwordHash.Store(nil)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.accessToken, s.renewal = "", nil
	return nil
}

// token returns an access token other than refused. Calls that were refused together share one renewal.
func (s *Session) token(ctx context.Context, refused string) (string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.renewal == nil {
		return "", ErrLoggedOut
	}
	if s.accessToken == refused {
		if err := s.renew(ctx); err != nil {
			return "", markRefusedGrant(err, ErrLoggedOut)
		}
	}
	return s.accessToken, nil
}

func (s *Session) renew(ctx context.Context) error {
	var granted grant
	if err := s.client.Do(ctx, http.MethodPost, tokenPath, s.renewal, &granted); err != nil {
		return err
	}
	s.accessToken = granted.AccessToken
	if granted.RefreshToken != "" {
		s.renewal = refreshForm(granted.RefreshToken)
	}
	return nil
}
