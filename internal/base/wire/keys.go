package wire

import (
	"cmp"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// KeyPair is an account's RSA pair as older clients send it.
type KeyPair struct {
	PublicKey  string `json:"publicKey"`
	PrivateKey string `json:"encryptedPrivateKey"`
}

// AccountKeysRequest is the same as newer clients send it.
type AccountKeysRequest struct {
	PublicKey        string        `json:"accountPublicKey"`
	PrivateKey       string        `json:"userKeyEncryptedAccountPrivateKey"`
	Pair             EncryptionKey `json:"publicKeyEncryptionKeyPair"`
	SignatureKeyPair Present       `json:"signatureKeyPair"`
}

// ReadKeyPair returns the pair from whichever shape was sent. Both may be nil, which gives the zero pair.
func ReadKeyPair(older *KeyPair, newer *AccountKeysRequest) (pair KeyPair, err error) {
	switch {
	case newer != nil && bool(newer.SignatureKeyPair):
		// Storing such an account without its signing key would leave it unable to unlock.
		return pair, httpx.Invalid("Accounts with a signature key pair (V2 encryption) are not supported.")
	case newer != nil:
		pair = KeyPair{cmp.Or(newer.Pair.PublicKey, newer.PublicKey), cmp.Or(newer.Pair.PrivateKey, newer.PrivateKey)}
	case older != nil:
		pair = *older
	default:
		return pair, nil
	}
	if !isRSAPublicKey(pair.PublicKey) {
		return pair, httpx.Invalid("The field publicKey is not an RSA public key of 2048 bits or more.")
	}
	return pair, ShortCiphertext("encryptedPrivateKey", pair.PrivateKey)
}

func isRSAPublicKey(text string) bool {
	der, err := base64.StdEncoding.DecodeString(text)
	if err != nil || len(text) > MaxKeyText {
		return false
	}
	parsed, _ := x509.ParsePKIXPublicKey(der)
	key, ok := parsed.(*rsa.PublicKey)
	return ok && key.N.BitLen() >= 2048
}

// AccountKeys is how replies carry the pair. Its keys are camelCase even in the token reply.
type AccountKeys struct {
	Pair   EncryptionKey `json:"publicKeyEncryptionKeyPair"`
	Object string        `json:"object"`
}

// EncryptionKey is the pair inside AccountKeys.
type EncryptionKey struct {
	PrivateKey string `json:"wrappedPrivateKey"`
	PublicKey  string `json:"publicKey"`
}

// AccountKeysOf returns nil, never a half-filled value, for an account without a pair.
func AccountKeysOf(user *store.User) *AccountKeys {
	if user.PrivateKey == "" {
		return nil
	}
	return &AccountKeys{EncryptionKey{user.PrivateKey, user.PublicKey}, "privateKeys"}
}
