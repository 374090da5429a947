package vaultcrypto

import (
	"crypto/sha256"
	"fmt"
)

// PRFInput returns what every client gives a passkey's PRF extension as its first input.
func PRFInput() []byte {
	input := sha256.Sum256([]byte("passwordless-login"))
	return input[:]
}

// PRFKey stretches a passkey's answer to [PRFInput] into the key that opens its [PRFKeySet].
func PRFKey(output []byte) (Key, error) {
	if len(output) != len(MasterKey{}) {
		return Key{}, fmt.Errorf("vaultcrypto: a PRF output has 32 bytes, not %d", len(output))
	}
	return MasterKey(output).Stretch(), nil
}

// PRFKeySet lets a passkey open the user key. An RSA pair stands between the two, so that the user key can be
// rotated without the passkey at hand. Its JSON form is the protocol's.
type PRFKeySet struct {
	// EncryptedPrivateKey is under the PRF key.
	EncryptedPrivateKey string `json:"encryptedPrivateKey,omitempty"`
	// EncryptedPublicKey is under the user key, so that a server cannot slip in a public key of its own.
	EncryptedPublicKey string `json:"encryptedPublicKey,omitempty"`
	// EncryptedUserKey is under the public key.
	EncryptedUserKey string `json:"encryptedUserKey,omitempty"`
}

// NewPRFKeySet makes the set with which prfKey opens userKey.
func NewPRFKeySet(prfKey, userKey Key) (PRFKeySet, error) {
	pair, err := NewKeyPair(prfKey)
	if err != nil {
		return PRFKeySet{}, err
	}
	public, err := b64.DecodeString(pair.PublicKey)
	if err != nil {
		return PRFKeySet{}, err
	}
	return PRFKeySet{EncryptedPrivateKey: pair.EncryptedPrivateKey}.holding(public, userKey)
}

// Unwrap returns the user key. It does not need EncryptedPublicKey.
func (s PRFKeySet) Unwrap(prfKey Key) (Key, error) {
	return KeyPair{EncryptedPrivateKey: s.EncryptedPrivateKey}.Unwrap(prfKey, s.EncryptedUserKey)
}

// Rotate returns the set for a new user key. It needs only EncryptedPublicKey.
func (s PRFKeySet) Rotate(oldUserKey, newUserKey Key) (PRFKeySet, error) {
	public, err := oldUserKey.Decrypt(s.EncryptedPublicKey)
	if err != nil {
		return PRFKeySet{}, err
	}
	return s.holding(public, newUserKey)
}

func (s PRFKeySet) holding(publicKey []byte, userKey Key) (PRFKeySet, error) {
	wrapped, err := KeyPair{PublicKey: b64.EncodeToString(publicKey)}.Wrap(userKey)
	if err != nil {
		return PRFKeySet{}, err
	}
	s.EncryptedPublicKey, s.EncryptedUserKey = userKey.Encrypt(publicKey), wrapped
	return s, nil
}
