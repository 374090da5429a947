// Package vaultcrypto is the cryptography of a Bitwarden client.
//
// A master password gives a [MasterKey]. The server sees only a hash of it. Stretched, the master key wraps
// the user [Key], which in turn wraps the account's RSA key and each item's own key. Ciphertext travels as
// text that begins with its type: "2." for AES-256-CBC with HMAC-SHA256, "4." for RSA-OAEP.
package vaultcrypto

import (
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/crypto/hkdf"
	"golang.org/x/crypto/pbkdf2"
)

// KDFType names a key derivation function.
type KDFType int

// The key derivation functions, numbered as on the wire.
const (
	PBKDF2   KDFType = 0
	Argon2id KDFType = 1
)

// ErrKDF means that key derivation settings are unknown or out of range.
var ErrKDF = errors.New("vaultcrypto: unusable KDF settings")

// KDF says how a master key is derived. Its JSON form is the protocol's kdfSettings object.
type KDF struct {
	Type       KDFType `json:"kdfType"`
	Iterations int     `json:"iterations"`
	// Memory, in MiB, and Parallelism count only for Argon2id.
	Memory      int `json:"memory,omitempty"`
	Parallelism int `json:"parallelism,omitempty"`
}

// DefaultKDF returns the settings for a new account. They may grow stronger in later releases.
func DefaultKDF() KDF {
	return KDF{Type: PBKDF2, Iterations: 600_000}
}

// setAsideEnding is what a server adds to the address of an unverified account when the mailbox's owner takes the
// address. The salt stays as it was.
var setAsideEnding = regexp.MustCompile(`\.unverified-\d+\.invalid$`)

// MasterKey is derived from the master password and never leaves the client.
type MasterKey [32]byte

// DeriveMasterKey derives the master key. The email is the salt, and its case and surrounding space do not
// count. The password counts byte for byte.
//
// The settings come from the server, so they are bounded both ways: too low would hand it a hash that is
// cheap to crack, and too high would hang the client.
func DeriveMasterKey(password, email string, kdf KDF) (MasterKey, error) {
	salt := setAsideEnding.ReplaceAll([]byte(strings.ToLower(strings.TrimSpace(email))), nil)
	t, m, p := kdf.Iterations, kdf.Memory, kdf.Parallelism
	switch kdf.Type {
	case PBKDF2:
		if t < 5_000 || t > 2_000_000 {
			return MasterKey{}, fmt.Errorf("%w: PBKDF2 takes 5,000 to 2,000,000 iterations, not %d", ErrKDF, t)
		}
		return MasterKey(pbkdf2.Key([]byte(password), salt, t, 32, sha256.New)), nil
	case Argon2id:
		if t < 2 || t > 10 || m < 16 || m > 1024 || p < 1 || p > 16 {
			return MasterKey{}, fmt.Errorf(
				"%w: Argon2id takes 2 to 10 iterations, 16 to 1024 MiB and 1 to 16 lanes, not %d, %d and %d", ErrKDF, t, m, p)
		}
		hashedSalt := sha256.Sum256(salt)
		return MasterKey(argon2.IDKey([]byte(password), hashedSalt[:], uint32(t), uint32(m)*1024, uint8(p), 32)), nil
	}
	return MasterKey{}, fmt.Errorf("%w: unknown type %d", ErrKDF, kdf.Type)
}

// PasswordHash returns the master password hash, which the server takes in place of the password.
func (m MasterKey) PasswordHash(password string) string {
	return base64.StdEncoding.EncodeToString(pbkdf2.Key(m[:], []byte(password), 1, 32, sha256.New))
}

// Stretch returns the key that wraps the user key.
func (m MasterKey) Stretch() Key {
	var key Key
	// HKDF fails only past 255 blocks of output.
	_, _ = io.ReadFull(hkdf.Expand(sha256.New, m[:], []byte("enc")), key[:32])
	_, _ = io.ReadFull(hkdf.Expand(sha256.New, m[:], []byte("mac")), key[32:])
	return key
}

// Format keeps the key out of whatever package fmt prints. Slice it to get the bytes.
func (MasterKey) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, redacted) }
