// Package android finds the certificate that signs an Android app, wherever a developer has it,
// and checks assetlinks.json as Android reads it.
package android

import (
	"bytes"
	"crypto/sha256"
	"encoding/asn1"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/fidovault/fidovault/assetlinks"
)

// maxFileSize is for everything but an APK, of which only small parts are read.
const maxFileSize = 1 << 20

var errKeystore = errors.New("this is a keystore or a private key; export its certificate: " +
	"keytool -exportcert -rfc -keystore FILE -alias ALIAS -file certificate.pem")

// Signing says who signs an app.
type Signing struct {
	// Package is known only from an APK.
	Package string
	// Fingerprints has several entries for an app with several signers or a rotated key, the newest first.
	Fingerprints []assetlinks.Fingerprint
}

// ReadSigning reads a signed APK or app bundle, a PEM or DER certificate, a PKCS #7 signature,
// or text that holds a fingerprint, such as the output of keytool or apksigner.
func ReadSigning(file io.ReaderAt, size int64) (Signing, error) {
	content, err := io.ReadAll(io.NewSectionReader(file, 0, maxFileSize))
	switch {
	case err != nil:
		return Signing{}, err
	case bytes.HasPrefix(content, []byte("PK\x03\x04")):
		return readAPK(file, size)
	case size > maxFileSize:
		return Signing{}, errors.New("this is not an APK, and is too large for a certificate")
	case bytes.HasPrefix(content, []byte("\xfe\xed\xfe\xed")), bytes.HasPrefix(content, []byte("\xce\xce\xce\xce")):
		return Signing{}, errKeystore
	case len(content) > 1 && content[0] == 0x30 && content[1] > 0x80 && content[1] < 0x84: // a long DER sequence
		certificates, err := readDER(content)
		return Signing{Fingerprints: fingerprintsOf(certificates)}, err
	}
	fingerprints, err := readText(content)
	return Signing{Fingerprints: fingerprints}, err
}

// certificate is the small part of X.509 that is needed here. crypto/x509 rejects some certificates that Android
// accepts, such as those with a negative serial number, and an app can never correct its certificate.
type certificate struct {
	Raw    asn1.RawContent
	Signed struct {
		Version                                      int `asn1:"optional,explicit,tag:0"`
		Serial, Algorithm, Issuer, Validity, Subject asn1.RawValue
		PublicKey                                    asn1.RawValue
	}
	Algorithm asn1.RawValue
	Signature asn1.BitString
}

func parseCertificate(der []byte) (parsed certificate, err error) {
	if _, err := asn1.Unmarshal(der, &parsed); err != nil {
		return parsed, errors.New("the certificate is damaged or cut off")
	}
	return parsed, nil
}

func readDER(der []byte) ([]certificate, error) {
	var start struct{ First asn1.RawValue }
	_, _ = asn1.Unmarshal(der, &start) // what is not DER is reported as a damaged certificate
	switch start.First.Tag {
	case asn1.TagInteger:
		return nil, errKeystore
	case asn1.TagOID:
		return pkcs7Signers(der)
	}
	parsed, err := parseCertificate(der)
	if err != nil {
		return nil, err
	}
	return []certificate{parsed}, nil
}

// pkcs7Signers picks the signers' certificates from a JAR signature, which may hold their issuers too, in any order.
func pkcs7Signers(der []byte) ([]certificate, error) {
	var message struct {
		Type asn1.ObjectIdentifier
		Data struct {
			Version          int
			Digests, Content asn1.RawValue
			Certificates     []certificate `asn1:"optional,set,tag:0"`
			Revocations      asn1.RawValue `asn1:"optional,tag:1"`
			Signers          []struct {
				Version int
				ID      struct{ Issuer, Serial asn1.RawValue }
			} `asn1:"set"`
		} `asn1:"explicit,tag:0"`
	}
	if _, err := asn1.Unmarshal(der, &message); err != nil {
		return nil, errors.New("the PKCS #7 signature is damaged, or not in DER")
	}
	var signers []certificate
	for _, signer := range message.Data.Signers {
		for _, candidate := range message.Data.Certificates {
			sameIssuer := bytes.Equal(candidate.Signed.Issuer.Bytes, signer.ID.Issuer.Bytes)
			if sameIssuer && bytes.Equal(candidate.Signed.Serial.Bytes, signer.ID.Serial.Bytes) {
				signers = append(signers, candidate)
			}
		}
	}
	if len(signers) == 0 {
		return nil, fmt.Errorf("none of the %d certificates in this PKCS #7 file is its signer's", len(message.Data.Certificates))
	}
	return signers, nil
}

func fingerprintsOf(certificates []certificate) (fingerprints []assetlinks.Fingerprint) {
	for _, each := range certificates {
		fingerprints = appendNew(fingerprints, sha256.Sum256(each.Raw))
	}
	return fingerprints
}

func appendNew[T comparable](list []T, entry T) []T {
	if slices.Contains(list, entry) {
		return list
	}
	return append(list, entry)
}
