package main

import (
	"context"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/fidovault/fidovault/pkg/authenticator"
)

const webAuthnProvider = "7"

func hashPassword(context.Context, int) (time.Duration, error) {
	started := time.Now()
	_, err := pbkdf2.Key(sha256.New, "password", make([]byte, 32), hashRounds, sha256.Size)
	return time.Since(started), err
}

func passwordLogins(ctx context.Context, on *server, _ scale) (*task, error) {
	accounts, err := newAccounts(ctx, on, loginClients)
	return &task{step: func(ctx context.Context, client int) (time.Duration, error) {
		answer, err := accounts[client].logIn(ctx, accounts[client].loginForm())
		return answer.took, err
	}}, err
}

func fido2Logins(ctx context.Context, on *server, _ scale) (*task, error) {
	accounts, err := newAccounts(ctx, on, loginClients)
	keys := make([]authenticator.Authenticator, loginClients)
	for client := 0; client < loginClients && err == nil; client++ {
		err = accounts[client].enrol(ctx, &keys[client])
	}
	return &task{step: func(ctx context.Context, client int) (time.Duration, error) {
		started := time.Now()
		err := accounts[client].logInWith(ctx, &keys[client])
		return time.Since(started), err
	}}, err
}

func (s *server) page() authenticator.Caller {
	return authenticator.Caller{Origin: s.url.Scheme + "://" + s.url.Host}
}

func (a *account) enrol(ctx context.Context, key *authenticator.Authenticator) error {
	options, err := a.call(ctx, "POST /api/two-factor/get-webauthn-challenge", object{"masterPasswordHash": a.passwordHash}, nil)
	if err != nil {
		return err
	}
	made, err := key.Create(a.server.page(), options.body)
	if err != nil {
		return err
	}
	enrolment := object{"masterPasswordHash": a.passwordHash, "id": 1, "name": "key", "deviceResponse": made.BitwardenJSON()}
	_, err = a.call(ctx, "PUT /api/two-factor/webauthn", enrolment, nil)
	return err
}

// logInWith sends the password twice, as Bitwarden's clients do: for the challenge, and with its answer.
func (a *account) logInWith(ctx context.Context, key *authenticator.Authenticator) error {
	form := a.loginForm()
	first, err := a.server.send(ctx, tokenRoute, "", form, &a.buffer)
	if err != nil {
		return err
	}
	var demand struct{ TwoFactorProviders2 map[string]json.RawMessage }
	if first.status != http.StatusBadRequest || json.Unmarshal(first.body, &demand) != nil ||
		demand.TwoFactorProviders2[webAuthnProvider] == nil {
		return fmt.Errorf("a login was not asked for its key, but answered %d", first.status)
	}
	signed, err := key.Get(a.server.page(), demand.TwoFactorProviders2[webAuthnProvider])
	if err != nil {
		return err
	}
	form.Set("twoFactorProvider", webAuthnProvider)
	form.Set("twoFactorToken", string(signed.BitwardenJSON()))
	_, err = a.logIn(ctx, form)
	return err
}
