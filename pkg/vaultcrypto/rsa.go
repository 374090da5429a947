package vaultcrypto

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha1" //nolint:gosec // type 4 is defined with it, and OAEP does not rest on collision resistance
	"crypto/x509"
	"fmt"
)

// KeyPair is an RSA pair as the server stores it. Its JSON form is the protocol's.
type KeyPair struct {
	// PublicKey is SPKI in base64.
	PublicKey string `json:"publicKey"`
	// EncryptedPrivateKey is PKCS #8 as type 2 ciphertext.
	EncryptedPrivateKey string `json:"encryptedPrivateKey"`
}

// NewKeyPair makes a 2048-bit pair whose private half is encrypted under owner, usually the user key.
func NewKeyPair(owner Key) (KeyPair, error) {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		return KeyPair{}, err
	}
	public, err := x509.MarshalPKIXPublicKey(&key.PublicKey)
	if err != nil {
		return KeyPair{}, err
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return KeyPair{}, err
	}
	return KeyPair{PublicKey: b64.EncodeToString(public), EncryptedPrivateKey: owner.Encrypt(private)}, nil
}

// Wrap encrypts a key to the pair's holder, as type 4 ciphertext. It needs only PublicKey.
func (p KeyPair) Wrap(key Key) (string, error) {
	der, err := b64.DecodeString(p.PublicKey)
	if err != nil {
		return "", fmt.Errorf("%w: the public key is not base64", ErrFormat)
	}
	parsed, _ := x509.ParsePKIXPublicKey(der)
	public, ok := parsed.(*rsa.PublicKey)
	if !ok || public.N.BitLen() < 2048 {
		return "", fmt.Errorf("%w: not an RSA public key of 2048 bits or more", ErrFormat)
	}
	data, err := rsa.EncryptOAEP(sha1.New(), rand.Reader, public, key[:], nil) //nolint:gosec // see the import
	if err != nil {
		return "", err
	}
	return "4." + b64.EncodeToString(data), nil
}

// Unwrap reverses [KeyPair.Wrap], given the key that the private half is encrypted under.
func (p KeyPair) Unwrap(owner Key, ciphertext string) (Key, error) {
	parts, err := split(ciphertext, "4", 1)
	if err != nil {
		return Key{}, err
	}
	der, err := owner.Decrypt(p.EncryptedPrivateKey)
	if err != nil {
		return Key{}, err
	}
	parsed, _ := x509.ParsePKCS8PrivateKey(der)
	private, ok := parsed.(*rsa.PrivateKey)
	if !ok {
		return Key{}, fmt.Errorf("%w: not an RSA private key", ErrFormat)
	}
	plaintext, err := rsa.DecryptOAEP(sha1.New(), nil, private, parts[0], nil) //nolint:gosec // see the import
	if err != nil {
		return Key{}, ErrDecrypt
	}
	return asKey(plaintext, nil)
}
