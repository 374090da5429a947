package android

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/fidovault/fidovault/assetlinks"
)

var (
	// pemBlock is laxer than encoding/pem, since pasted certificates get indented or lose their line breaks.
	pemBlock = regexp.MustCompile(`(?s)-----BEGIN\s(?:X509\s)?CERTIFICATE-----(.*?)-----END`)
	// notASigner matches the other SHA-256 digests that apksigner prints.
	notASigner = regexp.MustCompile(`(?i)public\s+key|source\s+stamp`)
	// digestLine matches a line that is meant as a fingerprint, be it right or wrong.
	digestLine = regexp.MustCompile(`(?i)\b(?:sha-?(?:1|256)|md5)\b.*[:=]\s*[0-9a-f]{2}`)
	sha256Name = regexp.MustCompile(`(?i)\bsha-?256\b`)
)

// readText needs only the ASCII in a file, so any code page will do.
func readText(content []byte) ([]assetlinks.Fingerprint, error) {
	content, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), content)
	if err != nil {
		return nil, err
	}
	text := strings.TrimSpace(strings.NewReplacer("\x00", "", "\r", "\n", "\uFEFF", "").Replace(string(content)))
	switch {
	case text == "":
		return nil, errors.New("it is empty")
	case pemBlock.MatchString(text):
		return readPEM(text)
	case strings.Contains(text, "PRIVATE KEY-----"):
		return nil, errKeystore
	case strings.Contains(text, "CERTIFICATE-----"):
		return nil, errors.New("the certificate is cut off: it needs both its BEGIN and its END line")
	case strings.Contains(text, "-----BEGIN"):
		return nil, errors.New("this PEM file holds no CERTIFICATE")
	}
	return readListing(text)
}

// readPEM takes the first certificate of a chain, and refuses to choose among unrelated ones.
func readPEM(text string) ([]assetlinks.Fingerprint, error) {
	var leaves []certificate
	var previous certificate
	for _, block := range pemBlock.FindAllStringSubmatch(text, -1) {
		der, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(block[1]), ""))
		if err != nil {
			return nil, errors.New("the certificate is damaged: it is not base64 between BEGIN and END")
		}
		current, err := parseCertificate(der)
		if err != nil {
			return nil, err
		}
		if !previous.isIssuedBy(current) {
			leaves = append(leaves, current)
		}
		previous = current
	}
	return onlyOne(fingerprintsOf(leaves))
}

func (c certificate) isIssuedBy(issuer certificate) bool {
	selfSigned := bytes.Equal(c.Signed.Issuer.Bytes, c.Signed.Subject.Bytes)
	return !selfSigned && bytes.Equal(c.Signed.Issuer.Bytes, issuer.Signed.Subject.Bytes)
}

// readListing reads the output of keytool, apksigner, openssl or Gradle's signingReport, or a bare fingerprint.
func readListing(text string) ([]assetlinks.Fingerprint, error) {
	var found []assetlinks.Fingerprint
	var otherDigest error
	oneApp := true
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); notASigner.MatchString(line) {
			continue
		}
		fingerprint, err := assetlinks.ParseFingerprint(line)
		switch {
		case err == nil:
			found = appendNew(found, fingerprint)
			oneApp = oneApp && strings.HasPrefix(line, "Signer ")
		case !digestLine.MatchString(line):
		case sha256Name.MatchString(line):
			return nil, fmt.Errorf("%.120q: %w", line, err)
		default:
			otherDigest = err
		}
	}
	switch {
	case len(found) > 0 && oneApp:
		return found, nil
	case len(found) > 0:
		return onlyOne(found)
	case otherDigest != nil:
		return nil, otherDigest
	}
	fingerprint, err := assetlinks.ParseFingerprint(text) // it may be wrapped over several lines
	if err != nil {
		return nil, fmt.Errorf("it is not an APK or a certificate, and as a fingerprint it is wrong: %w", err)
	}
	return []assetlinks.Fingerprint{fingerprint}, nil
}

// onlyOne keeps a listing of a whole keystore from making the server trust the debug key too.
func onlyOne(fingerprints []assetlinks.Fingerprint) ([]assetlinks.Fingerprint, error) {
	if len(fingerprints) == 1 {
		return fingerprints, nil
	}
	var list strings.Builder
	for _, fingerprint := range fingerprints {
		list.WriteString("\n  " + fingerprint.String())
	}
	return nil, fmt.Errorf("it holds %d certificates; give the one that signs the app:%s", len(fingerprints), list.String())
}
