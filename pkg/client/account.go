package client

import (
	"context"
	"errors"
	"net/http"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

const profilePath = "/api/accounts/profile"

// Profile describes an account.
type Profile struct {
	ID               string `json:"id"`
	Email            string `json:"email"`
	Name             string `json:"name"`
	EmailVerified    bool   `json:"emailVerified"`
	TwoFactorEnabled bool   `json:"twoFactorEnabled"`
}

// Profile returns the account's profile.
func (s *Session) Profile(ctx context.Context) (Profile, error) {
	var profile Profile
	err := s.Do(ctx, http.MethodGet, profilePath, nil, &profile)
	return profile, err
}

// SetName changes the account's display name.
func (s *Session) SetName(ctx context.Context, name string) error {
	return s.Do(ctx, http.MethodPut, profilePath, object{"name": name}, nil)
}

// ChangePassword sets a new master password and its hint, which may be empty. It ends every session.
func (s *Session) ChangePassword(ctx context.Context, password, newPassword, hint string) error {
	if newPassword == "" {
		return errEmptyPassword
	}
	account, err := s.prove(ctx, password)
	if err != nil {
		return err
	}
	next, err := deriveCredentials(newPassword, account.Email, account.kdf, account.userKey)
	if err != nil {
		return err
	}
	return s.Do(ctx, http.MethodPost, "/api/accounts/password", object{
		"masterPasswordHash": account.hash, "masterPasswordHint": hint,
		"authenticationData": next.authentication(), "unlockData": next.unlock(),
	}, nil)
}

// ChangeKDF changes how the master key is derived. It ends every session.
func (s *Session) ChangeKDF(ctx context.Context, password string, kdf vaultcrypto.KDF) error {
	account, err := s.prove(ctx, password)
	if err != nil {
		return err
	}
	next, err := deriveCredentials(password, account.Email, kdf, account.userKey)
	if err != nil {
		return err
	}
	return s.Do(ctx, http.MethodPost, "/api/accounts/kdf", object{
		"masterPasswordHash": account.hash, "authenticationData": next.authentication(), "unlockData": next.unlock(),
	}, nil)
}

// RequestEmailChange has the server mail the code that [Session.ChangeEmail] takes to the new address.
func (s *Session) RequestEmailChange(ctx context.Context, password, newEmail string) error {
	return s.doWithPassword(ctx, password, http.MethodPost, "/api/accounts/email-token", object{"newEmail": newEmail}, nil)
}

// ChangeEmail moves the account to the address given to [Session.RequestEmailChange]. It ends every session.
func (s *Session) ChangeEmail(ctx context.Context, password, newEmail, code string) error {
	account, err := s.prove(ctx, password)
	if err != nil {
		return err
	}
	next, err := deriveCredentials(password, newEmail, account.kdf, account.userKey)
	if err != nil {
		return err
	}
	return s.Do(ctx, http.MethodPost, "/api/accounts/email", object{
		"masterPasswordHash": account.hash, "newEmail": newEmail, "token": code,
		"newMasterPasswordHash": next.hash, "key": next.wrappedKey,
	}, nil)
}

// APIKey returns the account's API key.
func (s *Session) APIKey(ctx context.Context, password string) (APIKey, error) {
	return s.apiKey(ctx, password, "/api/accounts/api-key")
}

// RotateAPIKey replaces the account's API key and returns the new one.
func (s *Session) RotateAPIKey(ctx context.Context, password string) (APIKey, error) {
	return s.apiKey(ctx, password, "/api/accounts/rotate-api-key")
}

// LogoutEverywhere ends every session, this one included, and forgets remembered devices.
func (s *Session) LogoutEverywhere(ctx context.Context, password string) error {
	return s.doWithPassword(ctx, password, http.MethodPost, "/api/accounts/security-stamp", object{}, nil)
}

// DeleteAccount deletes the account and all that it holds, for good.
func (s *Session) DeleteAccount(ctx context.Context, password string) error {
	return s.doWithPassword(ctx, password, http.MethodDelete, "/api/accounts", object{}, nil)
}

func (s *Session) apiKey(ctx context.Context, password, path string) (APIKey, error) {
	account, err := s.prove(ctx, password)
	if err != nil {
		return APIKey{}, err
	}
	var reply struct{ APIKey string }
	if err := s.Do(ctx, http.MethodPost, path, object{"masterPasswordHash": account.hash}, &reply); err != nil {
		return APIKey{}, err
	}
	return APIKey{ClientID: "user." + account.ID, ClientSecret: reply.APIKey}, nil
}

// provenAccount is the account as it is now, opened with its master password.
type provenAccount struct {
	Profile
	kdf     vaultcrypto.KDF
	hash    string
	userKey vaultcrypto.Key
}

// prove reads the account afresh: wrapping a user key that another device has since rotated would lose the vault.
func (s *Session) prove(ctx context.Context, password string) (provenAccount, error) {
	var profile struct {
		Profile
		Key string
	}
	if err := s.Do(ctx, http.MethodGet, profilePath, nil, &profile); err != nil {
		return provenAccount{}, err
	}
	kdf, err := s.client.Prelogin(ctx, profile.Email)
	if err != nil {
		return provenAccount{}, err
	}
	master, err := vaultcrypto.DeriveMasterKey(password, profile.Email, kdf)
	if err != nil {
		return provenAccount{}, err
	}
	userKey, err := master.Stretch().Unwrap(profile.Key)
	if errors.Is(err, vaultcrypto.ErrDecrypt) {
		err = ErrWrongPassword
	}
	return provenAccount{profile.Profile, kdf, master.PasswordHash(password), userKey}, err
}

func (s *Session) doWithPassword(ctx context.Context, password, method, path string, body object, reply any) error {
	account, err := s.prove(ctx, password)
	if err != nil {
		return err
	}
	body["masterPasswordHash"] = account.hash
	return s.Do(ctx, method, path, body, reply)
}
