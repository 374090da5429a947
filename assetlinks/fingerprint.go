package assetlinks

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

const originPrefix = "android:apk-key-hash:"

// Fingerprint is the SHA-256 digest of the certificate that signs an Android app.
type Fingerprint [32]byte

var (
	// toolLabel is what keytool, openssl, apksigner and Gradle print before a digest.
	toolLabel = regexp.MustCompile(`(?i)^.*?\b(?:sha[-_ ]?(?:1|256|384|512)|md5)\)?(?:\s+(?:fingerprint|digest))?\s*[:=\s]\s*`)
	hexDigits = regexp.MustCompile(`^[0-9A-Fa-f]+$`)

	otherDigests = map[int]string{16: "an MD5", 20: "a SHA-1", 48: "a SHA-384", 64: "a SHA-512"}
)

// ParseFingerprint reads a fingerprint as people and tools write it: hexadecimal in either case, bare or
// parted by colons, spaces or dashes; base64 in either alphabet; a line of keytool, openssl or apksigner
// output; or an android:apk-key-hash origin.
func ParseFingerprint(text string) (Fingerprint, error) {
	digest, err := decodeDigest(unquote(text))
	if err != nil {
		return Fingerprint{}, err
	}
	if name, ok := otherDigests[len(digest)]; ok {
		return Fingerprint{}, fmt.Errorf("this is %s fingerprint; Android needs the certificate's SHA-256 one", name)
	}
	if len(digest) != len(Fingerprint{}) {
		return Fingerprint{}, fmt.Errorf("a SHA-256 fingerprint has 32 bytes, but this has %d", len(digest))
	}
	return Fingerprint(digest), nil
}

// String returns the upper-case, colon-separated form that assetlinks.json holds.
func (f Fingerprint) String() string {
	return strings.ReplaceAll(fmt.Sprintf("% X", f[:]), " ", ":")
}

// Origin returns the WebAuthn origin that Android reports for apps signed with this certificate.
func (f Fingerprint) Origin() string {
	return originPrefix + base64.RawURLEncoding.EncodeToString(f[:])
}

func decodeDigest(text string) ([]byte, error) {
	if len(text) >= len(originPrefix) && strings.EqualFold(text[:len(originPrefix)], originPrefix) {
		return decodeBase64(text[len(originPrefix):])
	}
	text = unquote(toolLabel.ReplaceAllString(text, ""))
	if text == "" {
		return nil, errors.New("the fingerprint is empty")
	}

	digits := strings.Map(func(r rune) rune {
		if r == ':' || r == '-' || unicode.IsSpace(r) {
			return -1
		}
		return r
	}, strings.TrimPrefix(text, "0x"))
	if !hexDigits.MatchString(digits) {
		return decodeBase64(text)
	}
	if len(digits)%2 != 0 {
		return nil, fmt.Errorf("a SHA-256 fingerprint has 64 hexadecimal digits, but this has %d", len(digits))
	}
	return hex.DecodeString(digits)
}

func decodeBase64(text string) ([]byte, error) {
	text = strings.NewReplacer("+", "-", "/", "_").Replace(strings.TrimRight(text, "="))
	digest, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil {
		return nil, errors.New("the fingerprint is neither hexadecimal (24:E0:…) nor base64")
	}
	return digest, nil
}

// unquote drops the space and quotes that come along when a value is copied out of a file.
func unquote(text string) string {
	return strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune("\"'“”\uFEFF", r)
	})
}
