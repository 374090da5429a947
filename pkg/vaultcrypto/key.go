package vaultcrypto

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"strings"
)

const redacted = "[secret key]"

var (
	// ErrFormat means that text is not ciphertext of the type wanted, or does not hold what was wanted.
	ErrFormat = errors.New("vaultcrypto: malformed ciphertext")
	// ErrDecrypt means that the key is wrong or the ciphertext was altered.
	ErrDecrypt = errors.New("vaultcrypto: wrong key or altered ciphertext")
)

var b64 = base64.StdEncoding

// Key is a symmetric key: 32 bytes for AES, then 32 for the MAC. User, organization and item keys are all Keys.
type Key [64]byte

// NewKey returns a random key.
func NewKey() Key {
	var key Key
	_, _ = rand.Read(key[:]) // never fails
	return key
}

// Encrypt returns type 2 ciphertext, "2.iv|data|mac", under a fresh IV.
func (k Key) Encrypt(plaintext []byte) string {
	iv := make([]byte, aes.BlockSize)
	_, _ = rand.Read(iv) // never fails
	padding := aes.BlockSize - len(plaintext)%aes.BlockSize
	data := append(bytes.Clone(plaintext), bytes.Repeat([]byte{byte(padding)}, padding)...)
	cipher.NewCBCEncrypter(k.block(), iv).CryptBlocks(data, data)
	return "2." + b64.EncodeToString(iv) + "|" + b64.EncodeToString(data) + "|" + b64.EncodeToString(k.mac(iv, data))
}

// Decrypt opens type 2 ciphertext. It checks the MAC first, and refuses the legacy type that has none.
func (k Key) Decrypt(ciphertext string) ([]byte, error) {
	parts, err := split(ciphertext, "2", 3)
	if err != nil {
		return nil, err
	}
	iv, data, mac := parts[0], parts[1], parts[2]
	if len(iv) != aes.BlockSize || len(data) == 0 || len(data)%aes.BlockSize != 0 {
		return nil, fmt.Errorf("%w: not whole AES blocks", ErrFormat)
	}
	if !hmac.Equal(mac, k.mac(iv, data)) {
		return nil, ErrDecrypt
	}
	cipher.NewCBCDecrypter(k.block(), iv).CryptBlocks(data, data)
	last := data[len(data)-1:]
	padding := int(last[0])
	if padding == 0 || padding > aes.BlockSize || !bytes.HasSuffix(data, bytes.Repeat(last, padding)) {
		return nil, fmt.Errorf("%w: bad padding", ErrFormat)
	}
	return data[:len(data)-padding], nil
}

// Wrap encrypts another key: the user key under the stretched master key, or an item's key under the user key.
func (k Key) Wrap(other Key) string {
	return k.Encrypt(other[:])
}

// Unwrap reverses [Key.Wrap].
func (k Key) Unwrap(ciphertext string) (Key, error) {
	return asKey(k.Decrypt(ciphertext))
}

// URIChecksum returns the uriChecksum of a login's URI. It shows that the server has not put another
// encrypted field in the URI's place, and official clients hide a URI that lacks it.
func (k Key) URIChecksum(uri string) string {
	return k.Encrypt(uriDigest(uri))
}

// VerifyURI reports whether checksum is one that [Key.URIChecksum] made for uri.
func (k Key) VerifyURI(uri, checksum string) bool {
	digest, err := k.Decrypt(checksum)
	return err == nil && hmac.Equal(digest, uriDigest(uri))
}

// Format keeps the key out of whatever package fmt prints. Slice it to get the bytes.
func (Key) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, redacted) }

func (k Key) block() cipher.Block {
	block, _ := aes.NewCipher(k[:32]) // fails only on a wrong key size
	return block
}

func (k Key) mac(iv, data []byte) []byte {
	mac := hmac.New(sha256.New, k[32:])
	mac.Write(iv)
	mac.Write(data)
	return mac.Sum(nil)
}

func uriDigest(uri string) []byte {
	digest := sha256.Sum256([]byte(uri))
	return b64.AppendEncode(nil, digest[:])
}

func asKey(plaintext []byte, err error) (Key, error) {
	if err != nil {
		return Key{}, err
	}
	if len(plaintext) != len(Key{}) {
		return Key{}, fmt.Errorf("%w: holds %d bytes, not a key of 64", ErrFormat, len(plaintext))
	}
	return Key(plaintext), nil
}

// split decodes the parts of "kind.part|part". Its errors never quote the input, which may be plain text.
func split(ciphertext, kind string, count int) ([][]byte, error) {
	rest, ok := strings.CutPrefix(ciphertext, kind+".")
	if !ok || strings.Count(rest, "|") != count-1 {
		return nil, fmt.Errorf("%w: not of type %s", ErrFormat, kind)
	}
	parts := make([][]byte, 0, count)
	for text := range strings.SplitSeq(rest, "|") {
		part, err := b64.DecodeString(text)
		if err != nil {
			return nil, fmt.Errorf("%w: not base64", ErrFormat)
		}
		parts = append(parts, part)
	}
	return parts, nil
}
