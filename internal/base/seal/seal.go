// Package seal encrypts the secrets that the database must hold, under a key that it does not.
package seal

import (
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/crypto/chacha20poly1305"
)

// ErrWrongKey means that a value was sealed under another key or with another label, or is damaged.
var ErrWrongKey = errors.New("the value was not sealed under this server key")

// Key is the server key.
type Key [32]byte

// NewKey returns a random key.
func NewKey() Key {
	var key Key
	rand.Read(key[:])
	return key
}

// ParseKey reads 32 bytes written in base64 or hex.
func ParseKey(text string) (Key, error) {
	text = strings.TrimRight(strings.TrimSpace(text), "=")
	for _, decode := range []func(string) ([]byte, error){
		hex.DecodeString, base64.RawStdEncoding.DecodeString, base64.RawURLEncoding.DecodeString,
	} {
		if raw, err := decode(text); err == nil && len(raw) == len(Key{}) {
			return Key(raw), nil
		}
	}
	return Key{}, errors.New("a server key is 32 bytes in base64 or hex; make one with: openssl rand -base64 32")
}

// Encode writes the key as ParseKey reads it.
func (k Key) Encode() string { return base64.StdEncoding.EncodeToString(k[:]) }

// Seal encrypts secret with XChaCha20-Poly1305. The result opens only with the same label, which names for example
// one column of one user, so sealed values cannot be moved between rows. An empty secret stays empty.
func (k Key) Seal(label, secret string) string {
	if secret == "" {
		return ""
	}
	aead := must(chacha20poly1305.NewX(k.derive("seal")))
	nonce := make([]byte, aead.NonceSize())
	rand.Read(nonce)
	return base64.StdEncoding.EncodeToString(aead.Seal(nonce, nonce, []byte(secret), []byte(label)))
}

// Open reverses Seal.
func (k Key) Open(label, sealed string) (string, error) {
	if sealed == "" {
		return "", nil
	}
	aead := must(chacha20poly1305.NewX(k.derive("seal")))
	raw, err := base64.StdEncoding.DecodeString(sealed)
	if err != nil || len(raw) < aead.NonceSize() {
		return "", ErrWrongKey
	}
	secret, err := aead.Open(nil, raw[:aead.NonceSize()], raw[aead.NonceSize():], []byte(label))
	if err != nil {
		return "", ErrWrongKey
	}
	return string(secret), nil
}

// Hash returns a keyed hash of parts. Even a short code cannot be guessed from it without the server key.
func (k Key) Hash(parts ...string) []byte {
	mac := hmac.New(sha256.New, k.derive("hash"))
	for _, part := range parts {
		_, _ = fmt.Fprintf(mac, "%d:%s", len(part), part)
	}
	return mac.Sum(nil)
}

func (k Key) derive(use string) []byte {
	return must(hkdf.Expand(sha256.New, k[:], "fidovault "+use, len(k)))
}

// must is for calls that fail only on a wrong key size.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
