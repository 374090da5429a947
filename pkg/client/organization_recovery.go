package client

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

// OrganizationFingerprint returns the phrase of the key to which an organization's members encrypt their own for
// account recovery, as the server states it. Compare it with an owner's before trusting it.
func (s *Session) OrganizationFingerprint(ctx context.Context, organizationID string) (string, error) {
	pair, err := s.organizationPair(ctx, organizationID)
	if err != nil {
		return "", err
	}
	return pair.Fingerprint(organizationID)
}

func (s *Session) organizationPair(ctx context.Context, organizationID string) (pair vaultcrypto.KeyPair, err error) {
	err = s.Do(ctx, http.MethodGet, organizationPath(organizationID, "public-key"), nil, &pair)
	return pair, err
}

// wrapIfTrusted would give a key to anyone whom the server named, were it not for trusted.
func wrapIfTrusted(key vaultcrypto.Key, publicKey, holderID string, trusted []string) (string, error) {
	pair := vaultcrypto.KeyPair{PublicKey: publicKey}
	fingerprint, err := pair.Fingerprint(holderID)
	if err != nil {
		return "", err
	}
	matches := func(typed string) bool { return strings.EqualFold(strings.TrimSpace(typed), fingerprint) }
	if !slices.ContainsFunc(trusted, matches) {
		return "", fmt.Errorf("%w: that of %s has the fingerprint %s", ErrUntrustedKey, holderID, fingerprint)
	}
	return pair.Wrap(key)
}

func (s *Session) recoveryKey(
	ctx context.Context, organizationID string, userKey vaultcrypto.Key, trusted []string,
) (string, error) {
	pair, err := s.organizationPair(ctx, organizationID)
	if err != nil {
		return "", err
	}
	return wrapIfTrusted(userKey, pair.PublicKey, organizationID, trusted)
}

// EnrolInRecovery lets an organization reset the master password, and so open the whole vault. The fingerprint is
// its [Session.OrganizationFingerprint].
func (s *Session) EnrolInRecovery(ctx context.Context, password, organizationID, fingerprint string) error {
	account, err := s.prove(ctx, password)
	if err != nil {
		return err
	}
	key, err := s.recoveryKey(ctx, organizationID, account.userKey, []string{fingerprint})
	if err != nil {
		return err
	}
	body := object{"masterPasswordHash": account.hash, "resetPasswordKey": key}
	path := organizationPath(organizationID, "users", account.ID, "reset-password-enrollment")
	return s.Do(ctx, http.MethodPut, path, body, nil)
}

// WithdrawFromRecovery has the server forget what [Session.EnrolInRecovery] gave it.
func (s *Session) WithdrawFromRecovery(ctx context.Context, organizationID string) error {
	profile, err := s.Profile(ctx)
	if err != nil {
		return err
	}
	path := organizationPath(organizationID, "users", profile.ID, "reset-password-enrollment")
	return s.Do(ctx, http.MethodPut, path, object{}, nil)
}

// RecoverAccount gives an enrolled member a temporary master password, and ends their sessions. They replace it
// in an app, or with [Session.ChangePassword].
func (s *Session) RecoverAccount(ctx context.Context, organizationID, memberID, temporaryPassword string) error {
	if temporaryPassword == "" {
		return errEmptyPassword
	}
	key, err := s.OrganizationKey(ctx, organizationID)
	if err != nil {
		return err
	}
	var details struct {
		ResetPasswordKey, EncryptedPrivateKey, MasterPasswordSalt string
	}
	detailsPath := organizationPath(organizationID, "users", memberID, "reset-password-details")
	if err := s.Do(ctx, http.MethodGet, detailsPath, nil, &details); err != nil {
		return err
	}
	userKey, err := vaultcrypto.KeyPair{EncryptedPrivateKey: details.EncryptedPrivateKey}.Unwrap(key, details.ResetPasswordKey)
	if err != nil {
		return fmt.Errorf("client: decrypting the member's recovery key: %w", err)
	}
	kdf, err := s.client.Prelogin(ctx, details.MasterPasswordSalt)
	if err != nil {
		return err
	}
	next, err := deriveCredentials(temporaryPassword, details.MasterPasswordSalt, kdf, userKey)
	if err != nil {
		return err
	}
	return s.Do(ctx, http.MethodPut, organizationPath(organizationID, "users", memberID, "recover-account"), object{
		"resetMasterPassword": true, "resetPasswordKey": details.ResetPasswordKey,
		"authenticationData": next.authentication(), "unlockData": next.unlock(),
	}, nil)
}

func (s *Session) rotatedRecoveryKeys(
	ctx context.Context, ring *keyring, userKey vaultcrypto.Key, trusted []string,
) ([]object, error) {
	rotated := []object{}
	for _, organization := range ring.Organizations {
		if !organization.Enrolled {
			continue
		}
		key, err := s.recoveryKey(ctx, organization.ID, userKey, trusted)
		if err != nil {
			return nil, fmt.Errorf("client: account recovery by %s: %w", organization.Name, err)
		}
		rotated = append(rotated, object{"organizationId": organization.ID, "resetPasswordKey": key})
	}
	return rotated, nil
}
