// Package rotation replaces an account's user key, and all that is encrypted under it, in one transaction.
package rotation

import (
	"cmp"
	"fmt"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const maxBody = 256 << 20

// Part is a feature that holds data under the user key. Every such feature must be one.
type Part interface {
	// PrepareRotation checks the feature's part of a request, and returns the function that stores it. That
	// function runs while the account is locked, and rejects a part that is incomplete or out of date.
	PrepareRotation(request *wire.Rotation, user *store.User) (apply func(tx *gorm.DB) error, err error)
}

// Service is the rotation route.
type Service struct {
	*core.Core
	parts []Part
}

// New returns the service.
func New(base *core.Core, parts ...Part) *Service { return &Service{base, parts} }

// Mount registers the route.
func (s *Service) Mount(r *httpx.Router) {
	proof := s.Auth.WithProof(s.Auth.LoggedIn()).UpTo(maxBody)
	r.Handle(proof, s.LimitBulk(s.rotate), "POST /api/accounts/key-management/rotate-user-account-keys")
}

func (s *Service) rotate(c *httpx.Context) error {
	var request wire.Rotation
	if err := c.Bind(&request); err != nil {
		return err
	}
	rotated := *auth.User(c)
	steps, err := s.prepare(c, &request, &rotated)
	if err != nil {
		return err
	}
	// An edit that waits for the lock then fails on the new security stamp, so nothing is saved under the old key.
	err = s.DB.Revise(c.Ctx(), &rotated, func(tx *gorm.DB) error {
		for _, apply := range steps {
			if err := apply(tx); err != nil {
				return err
			}
		}
		if err := auth.SaveCredentials(tx, &rotated); err != nil {
			return err
		}
		activity := core.Activity{
			Kind: "key-rotated", Subject: "Your vault's key was rotated",
			Text: "Your vault was encrypted with a new key, and all your devices were logged out.",
		}
		if request.Unlock.Password.Hash != request.OldPasswordHash {
			return s.RecordNewPassword(tx, c, &rotated, activity)
		}
		return s.RecordRequest(tx, c, &rotated, activity)
	})
	if err != nil {
		return fmt.Errorf("save the rotated keys: %w", err)
	}
	s.Notify(c, &rotated, bus.LoggedOut)
	return nil
}

// A step stores one part of a rotation.
type step = func(tx *gorm.DB) error

func (s *Service) prepare(c *httpx.Context, request *wire.Rotation, user *store.User) ([]step, error) {
	account, err := s.prepareAccount(c, request, user)
	if err != nil {
		return nil, err
	}
	steps := []step{account}
	for _, part := range s.parts {
		apply, err := part.PrepareRotation(request, user)
		if err != nil {
			return nil, err
		}
		steps = append(steps, apply)
	}
	return steps, nil
}

// prepareAccount puts the new credentials and key id into user.
func (s *Service) prepareAccount(c *httpx.Context, request *wire.Rotation, user *store.User) (step, error) {
	password := request.Unlock.Password
	credentials, credentialsErr := wire.ReadCredentials(user.Email, nil, nil, wire.Credentials{
		PasswordHash: password.Hash, UserKey: password.UserKey, UserKeyID: request.KeyID,
		KDF: wire.KDF{
			Type: password.KDFType, Iterations: password.Iterations,
			Memory: password.Memory, Parallelism: password.Parallelism,
		},
	})
	pair, pairErr := wire.ReadKeyPair(nil, &request.Keys)
	hint, hintErr := wire.Hint(password.Hint)
	if err := cmp.Or(credentialsErr, pairErr, hintErr); err != nil {
		return nil, err
	}
	if wire.NormalEmail(password.Email) != user.Email || !credentials.KDF.Equal(wire.KDFOf(user)) {
		return nil, httpx.Invalid("A rotation cannot change the email address or the KDF settings.")
	}
	user.UserKeyID = credentials.UserKeyID
	if err := s.Auth.SetCredentials(c.Ctx(), user, credentials); err != nil {
		return nil, fmt.Errorf("hash the password: %w", err)
	}
	return func(tx *gorm.DB) error {
		current, err := store.ReloadUser(tx, user)
		if err != nil {
			return err
		}
		if current.PublicKey != pair.PublicKey {
			return httpx.Invalid("A rotation cannot replace the account's key pair.")
		}
		columns := store.Columns{"PrivateKey": pair.PrivateKey, "UserKeyId": user.UserKeyID}
		if hint != "" || password.Hash != request.OldPasswordHash {
			columns["SealedHint"] = s.Auth.Seal(user, auth.Hint, hint) // a new password must not keep the old hint
		}
		return store.UpdateUser(tx, user, columns)
	}, nil
}
