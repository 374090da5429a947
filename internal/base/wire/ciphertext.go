package wire

import (
	"strings"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// MaxKeyText is the longest wrapped key or encrypted name that is stored.
const MaxKeyText = 10_000

// Ciphertext checks that value is authenticated symmetric ciphertext: type 2 (AES-CBC with HMAC) or type 7 (COSE).
// Without a MAC, whoever can write to the database could change a secret undetected.
func Ciphertext(field, value string) error {
	kind, rest, _ := strings.Cut(value, ".")
	switch {
	case value == "":
		return httpx.Invalid("The field %s is required.", field)
	case kind == "2":
		if parts := strings.Split(rest, "|"); len(parts) == 3 {
			size := decodedSize(parts[1])
			if decodedSize(parts[0]) == 16 && size > 0 && size%16 == 0 && decodedSize(parts[2]) == 32 {
				return nil
			}
		}
	case kind == "7" && decodedSize(rest) > 0:
		return nil
	}
	if LacksMAC(value) {
		return httpx.Invalid("The field %s is encrypted without a MAC, which is not accepted.", field)
	}
	return httpx.Invalid("The field %s is not a valid encrypted string.", field)
}

// ShortCiphertext is Ciphertext for keys and names, which are limited to MaxKeyText.
func ShortCiphertext(field, value string) error {
	if len(value) > MaxKeyText {
		return httpx.Invalid("The field %s may have at most %d characters.", field, MaxKeyText)
	}
	return Ciphertext(field, value)
}

// RSACiphertext checks that value is a key wrapped with RSA-OAEP: type 3 (SHA-256) or type 4 (SHA-1).
func RSACiphertext(field, value string) error {
	kind, rest, _ := strings.Cut(value, ".")
	if (kind != "3" && kind != "4") || decodedSize(rest) < 256 || len(value) > MaxKeyText {
		return httpx.Invalid("The field %s is not a key encrypted with RSA.", field)
	}
	return nil
}

// LacksMAC reports whether value is AES-CBC ciphertext of just an IV and data.
func LacksMAC(value string) bool {
	if len(value) > 2 && value[1] == '.' {
		value = value[2:]
	}
	iv, data, _ := strings.Cut(value, "|")
	return decodedSize(iv) == 16 && decodedSize(data) > 0
}

var isBase64 = func() (table [256]bool) {
	for _, letter := range "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/" {
		table[letter] = true
	}
	return table
}()

// decodedSize returns 0 for text that is not base64.
func decodedSize(text string) int {
	data := strings.TrimSuffix(strings.TrimSuffix(text, "="), "=")
	for i := range len(data) {
		if !isBase64[data[i]] {
			return 0
		}
	}
	if len(text)%4 != 0 {
		return 0
	}
	return len(data) * 3 / 4
}
