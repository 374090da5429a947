package client

import (
	"context"
	"encoding/json"
	"net/http"
	"time"
)

// FIDO2Key is a security key or passkey that serves as a second factor.
type FIDO2Key struct {
	ID         string   `json:"id"`
	Name       string   `json:"name"`
	Transports []string `json:"transports"`
	// Synced keys are copied between devices by their provider.
	Synced bool `json:"synced"`
	// Compromised keys showed signs of having been cloned, and no longer log in.
	Compromised bool      `json:"compromised"`
	Created     time.Time `json:"creationDate"`
	// LastUsed is zero for a key that has never logged in.
	LastUsed time.Time `json:"lastUsedDate,omitzero"`
}

type keyList struct{ FIDO2Keys []FIDO2Key }

// FIDO2Keys lists the account's keys, oldest first.
func (s *Session) FIDO2Keys(ctx context.Context, password string) ([]FIDO2Key, error) {
	var list keyList
	err := s.doWithPassword(ctx, password, http.MethodPost, "/api/two-factor/get-fido2", object{}, &list)
	return list.FIDO2Keys, err
}

// AddFIDO2Key registers the credential that create makes for the vault's origin, and returns the new list.
// From then on a password login needs a second factor.
func (s *Session) AddFIDO2Key(ctx context.Context, password, name string, create Ceremony) ([]FIDO2Key, error) {
	account, err := s.prove(ctx, password)
	if err != nil {
		return nil, err
	}
	body := object{"masterPasswordHash": account.hash}
	var options json.RawMessage
	if err := s.Do(ctx, http.MethodPost, "/api/two-factor/get-fido2-regist-challenge", body, &options); err != nil {
		return nil, err
	}
	body["name"] = name
	if body["authenticatorAttestationRaw"], err = create(options); err != nil {
		return nil, err
	}
	var list keyList
	err = s.Do(ctx, http.MethodPost, "/api/two-factor/fido2-regist", body, &list)
	return list.FIDO2Keys, err
}

// RenameFIDO2Key changes a key's name.
func (s *Session) RenameFIDO2Key(ctx context.Context, password, id, name string) error {
	return s.doWithPassword(ctx, password, http.MethodPut, "/api/two-factor/fido2", object{"id": id, "name": name}, nil)
}

// DeleteFIDO2Key deletes a key. Deleting the last one turns FIDO2 off.
func (s *Session) DeleteFIDO2Key(ctx context.Context, password, id string) error {
	return s.doWithPassword(ctx, password, http.MethodDelete, "/api/two-factor/fido2", object{"id": id}, nil)
}

// RecoveryCode returns the code that logs in once in place of any second factor and turns them all off.
// It is empty while the account has no second factor, or if the server has turned such codes off.
func (s *Session) RecoveryCode(ctx context.Context, password string) (string, error) {
	return s.recoveryCode(ctx, password, "/api/two-factor/get-recover")
}

// RotateRecoveryCode replaces the recovery code and returns the new one.
func (s *Session) RotateRecoveryCode(ctx context.Context, password string) (string, error) {
	return s.recoveryCode(ctx, password, "/api/two-factor/rotate-recover")
}

func (s *Session) recoveryCode(ctx context.Context, password, path string) (string, error) {
	var reply struct{ Code string }
	err := s.doWithPassword(ctx, password, http.MethodPost, path, object{}, &reply)
	return reply.Code, err
}
