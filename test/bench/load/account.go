package main

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

const (
	hashRounds = 600_000
	tokenRoute = "POST /identity/connect/token" //nolint:gosec // a route, not a secret
)

// account is a logged-in user, for one client at a time.
type account struct {
	server                      *server
	email, passwordHash, device string
	id, token                   string
	key                         vaultcrypto.Key
	buffer                      bytes.Buffer
}

// stranger has no account yet. A server never sees how the password's hash was derived, so any text will do.
func stranger(on *server) *account {
	return &account{
		server: on, email: "load-" + strings.ToLower(rand.Text()) + "@example.com",
		passwordHash: rand.Text(), device: uuid.NewString(), key: vaultcrypto.NewKey(),
	}
}

func newAccount(ctx context.Context, on *server) (*account, error) {
	a := stranger(on)
	registration := object{"email": a.email, "masterPasswordHash": a.passwordHash, "key": a.filler(64), "kdf": 0,
		"kdfIterations": hashRounds}
	if _, err := a.call(ctx, "POST /identity/accounts/register", registration, nil); err != nil {
		return nil, err
	}
	if _, err := a.logIn(ctx, a.loginForm()); err != nil {
		return nil, err
	}
	var profile struct{ ID string }
	_, err := a.call(ctx, "GET /api/accounts/profile", nil, &profile)
	a.id = profile.ID
	return a, err
}

func newAccounts(ctx context.Context, on *server, count int) ([]*account, error) {
	accounts := make([]*account, count)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(loginClients)
	for i := range accounts {
		group.Go(func() (err error) {
			accounts[i], err = newAccount(ctx, on)
			return err
		})
	}
	return accounts, group.Wait()
}

// call expects success, and decodes the reply unless into is nil.
func (a *account) call(ctx context.Context, route string, body, into any) (reply, error) {
	answer, err := a.server.send(ctx, route, a.token, body, &a.buffer)
	switch {
	case err != nil:
		return answer, err
	case answer.status != http.StatusOK:
		return answer, fmt.Errorf("%s answered %d: %.300s", route, answer.status, answer.body)
	case into != nil:
		return answer, json.Unmarshal(answer.body, into)
	}
	return answer, nil
}

func (a *account) loginForm() url.Values {
	return url.Values{
		"grant_type": {"password"}, "username": {a.email}, "password": {a.passwordHash}, "scope": {"api offline_access"},
		"client_id": {"web"}, "deviceType": {"9"}, "deviceName": {"load"}, "deviceIdentifier": {a.device},
	}
}

func (a *account) logIn(ctx context.Context, form url.Values) (reply, error) {
	var grant struct {
		AccessToken string `json:"access_token"`
		Key         string
	}
	answer, err := a.call(ctx, tokenRoute, form, &grant)
	if err != nil {
		return answer, err
	}
	if _, err := a.key.Decrypt(grant.Key); err != nil || grant.AccessToken == "" {
		return answer, errors.New("a login gave no token, or not the account's key")
	}
	a.token = grant.AccessToken
	return answer, nil
}

// filler returns ciphertext of that many bytes of text.
func (a *account) filler(length int) string { return a.key.Encrypt(bytes.Repeat([]byte("x"), length)) }
