package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

// RotateKey replaces the user key and every item's key, and encrypts the vault anew: all of it, or on an error
// none. The master password and passkeys keep working, the password's hint becomes hint, and every session ends.
// If another device edits the vault meanwhile the server refuses, and the call can be repeated.
//
// Emergency contacts get the new key, so trusted must hold the fingerprint of each of [Session.EmergencyContacts].
// Otherwise the error is [ErrUntrustedContact]. So do organizations that can recover the account: without the
// [Session.OrganizationFingerprint] of each, the error is [ErrUntrustedKey].
func (s *Session) RotateKey(ctx context.Context, password, hint string, trusted ...string) error {
	account, err := s.prove(ctx, password)
	if err != nil {
		return err
	}
	var vault struct {
		Profile          keyring
		Ciphers, Folders []object
		Sends            []sendKey
	}
	if err := s.Do(ctx, http.MethodGet, "/api/sync?excludeDomains=true", nil, &vault); err != nil {
		return err
	}
	vault.Ciphers = slices.DeleteFunc(vault.Ciphers, func(item object) bool { return item["organizationId"] != nil })
	change := rekeying{from: account.userKey, to: vaultcrypto.NewKey()}
	privateKey, err := change.value(vault.Profile.PrivateKey)
	if err != nil {
		return fmt.Errorf("client: decrypting the account's private key: %w", err)
	}
	if err := errors.Join(each(vault.Ciphers, "item", change.item), each(vault.Folders, "folder", change.members)); err != nil {
		return err
	}
	for i, send := range vault.Sends {
		if vault.Sends[i].Key, err = change.ciphertext(send.Key); err != nil {
			return fmt.Errorf("client: Send %s cannot be encrypted anew: %w", send.ID, err)
		}
	}
	contacts, err := s.rotatedContacts(ctx, change.to, trusted)
	if err != nil {
		return err
	}
	recoveryKeys, err := s.rotatedRecoveryKeys(ctx, &vault.Profile, change.to, trusted)
	if err != nil {
		return err
	}
	passkeys, err := s.rotatedPasskeys(ctx, change)
	if err != nil {
		return err
	}
	next, err := deriveCredentials(password, account.Email, account.kdf, change.to)
	if err != nil {
		return err
	}
	return s.Do(ctx, http.MethodPost, "/api/accounts/key-management/rotate-user-account-keys", object{
		"oldMasterKeyAuthenticationHash": account.hash,
		"accountKeys": object{
			"userKeyEncryptedAccountPrivateKey": privateKey,
			"accountPublicKey":                  vault.Profile.AccountKeys.PublicKeyEncryptionKeyPair.PublicKey,
		},
		"accountData": object{"ciphers": vault.Ciphers, "folders": vault.Folders, "sends": vault.Sends},
		"accountUnlockData": object{
			"masterPasswordUnlockData": next.rotation(hint), "passkeyUnlockData": passkeys, "emergencyAccessUnlockData": contacts,
			"organizationAccountRecoveryUnlockData": recoveryKeys,
		},
	}, nil)
}

func (c credentials) rotation(hint string) object {
	data := object{
		"kdfType": c.kdf.Type, "kdfIterations": c.kdf.Iterations, "email": c.salt, "masterPasswordHint": hint,
		"masterKeyAuthenticationHash": c.hash, "masterKeyEncryptedUserKey": c.wrappedKey,
	}
	if c.kdf.Type == vaultcrypto.Argon2id {
		data["kdfMemory"], data["kdfParallelism"] = c.kdf.Memory, c.kdf.Parallelism
	}
	return data
}

// sendKey is all of a Send that is under the user key.
type sendKey struct {
	ID  string `json:"id"`
	Key string `json:"key"`
}

type passkeyKeys struct {
	ID string `json:"id"`
	vaultcrypto.PRFKeySet
}

func (s *Session) rotatedPasskeys(ctx context.Context, change rekeying) ([]passkeyKeys, error) {
	var list struct {
		Data []struct {
			passkeyKeys
			PRFStatus PRFStatus
		}
	}
	if err := s.Do(ctx, http.MethodGet, passkeysPath, nil, &list); err != nil {
		return nil, err
	}
	rotated := []passkeyKeys{}
	for _, passkey := range list.Data {
		if passkey.PRFStatus != PRFEnabled {
			continue
		}
		set, err := passkey.Rotate(change.from, change.to)
		if err != nil {
			return nil, fmt.Errorf("client: decrypting the keys of passkey %s: %w", passkey.ID, err)
		}
		rotated = append(rotated, passkeyKeys{passkey.ID, set})
	}
	return rotated, nil
}

// each turns the entries of a sync into those of a rotation, in place.
func each(entries []object, kind string, rekey func(object) error) error {
	for _, entry := range entries {
		if err := rekey(entry); err != nil {
			return fmt.Errorf("client: %s %s cannot be encrypted anew: %w", kind, entry["id"], err)
		}
		entry["lastKnownRevisionDate"] = entry["revisionDate"]
	}
	return nil
}

// rekeying works on the server's JSON rather than on [Item], so that fields this package does not know move too.
type rekeying struct{ from, to vaultcrypto.Key }

func (r rekeying) item(item object) error {
	if attachments, _ := item["attachments"].([]any); len(attachments) > 0 {
		restated, err := restate(attachments)
		if err != nil {
			return err
		}
		item["attachments2"] = restated
	}
	wrappedKey, _ := item["key"].(string)
	for _, name := range answerOnly {
		delete(item, name)
	}
	if wrappedKey == "" {
		return r.members(item)
	}
	// Whoever had the old user key had this key too, and could go on reading the item's later versions.
	oldKey, err := r.from.Unwrap(wrappedKey)
	if err != nil {
		return err
	}
	own := rekeying{from: oldKey, to: vaultcrypto.NewKey()}
	if err := own.members(item); err != nil {
		return err
	}
	item["key"] = r.to.Wrap(own.to)
	return nil
}

// restate picks what is under an item's key from its attachments. Each file has a key of its own, so its bytes stay.
func restate(attachments []any) (object, error) {
	restated := object{}
	for _, entry := range attachments {
		attachment, _ := entry.(object)
		id, _ := attachment["id"].(string)
		if key, _ := attachment["key"].(string); key == "" {
			return nil, fmt.Errorf("attachment %s has no key of its own", id)
		}
		restated[id] = object{"fileName": attachment["fileName"], "key": attachment["key"]}
	}
	return restated, nil
}

func (r rekeying) members(members object) (err error) {
	for name, member := range members {
		if members[name], err = r.value(member); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func (r rekeying) value(value any) (_ any, err error) {
	switch value := value.(type) {
	case object:
		return value, r.members(value)
	case []any:
		for i := 0; i < len(value) && err == nil; i++ {
			value[i], err = r.value(value[i])
		}
		return value, err
	case string:
		moved, err := r.ciphertext(value)
		if errors.Is(err, vaultcrypto.ErrFormat) {
			return value, nil // an id or a date
		}
		return moved, err
	}
	return value, nil
}

func (r rekeying) ciphertext(text string) (string, error) {
	plaintext, err := r.from.Decrypt(text)
	return r.to.Encrypt(plaintext), err
}
