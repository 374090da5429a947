package mds

import (
	"crypto/sha1" //nolint:gosec // The metadata names keys by SHA-1; trust comes from the chain.
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/google/uuid"
)

var oidSubjectAltName = asn1.ObjectIdentifier{2, 5, 29, 17}

// VerifyAttestation checks that a statement's certificates lead to a root of the model that the key claims to be,
// and returns the identifier of the attestation key. The statement's own signature must have been verified before.
// It does not check the model's status: see Lookup. Its errors may be shown to the key's owner.
func (c *Catalog) VerifyAttestation(object *protocol.AttestationObject) (attestationKeyID string, err error) {
	if c == nil {
		return "", errors.New("the server has no FIDO metadata to check the attestation against")
	}
	certificates, err := statementCertificates(object)
	if err != nil {
		return "", err
	}
	if attestationKeyID, err = keyIdentifier(certificates[0]); err != nil {
		return "", err
	}
	model, err := c.claimedModel(object, attestationKeyID)
	if err != nil {
		return "", err
	}
	if protocol.AttestationFormat(object.Format) == protocol.AttestationFormatTPM {
		// A TPM names itself in a critical extension that crypto/x509 cannot read. It was checked with the signature.
		leaf := certificates[0]
		leaf.UnhandledCriticalExtensions = slices.DeleteFunc(leaf.UnhandledCriticalExtensions, oidSubjectAltName.Equal)
	}
	if _, err := c.verifyChain(certificates, model.roots); err != nil {
		return "", fmt.Errorf("the attestation certificate cannot be traced to the maker of %s: %w", model.name, err)
	}
	return attestationKeyID, nil
}

func (c *Catalog) claimedModel(object *protocol.AttestationObject, attestationKeyID string) (*entry, error) {
	aaguid, err := uuid.FromBytes(object.AuthData.AttData.AAGUID)
	if err != nil {
		return nil, fmt.Errorf("the key's AAGUID is unreadable: %w", err)
	}
	if aaguid != uuid.Nil && protocol.AttestationFormat(object.Format) != protocol.AttestationFormatFIDOUniversalSecondFactor {
		if model := c.find(aaguid, ""); model != nil {
			return model, nil
		}
		return nil, fmt.Errorf("the key's model (AAGUID %s) is not in the FIDO metadata", aaguid)
	}
	model := c.find(uuid.Nil, attestationKeyID)
	if model == nil {
		return nil, fmt.Errorf("the key's model (attestation key %s) is not in the FIDO metadata", attestationKeyID)
	}
	// A U2F signature leaves out the AAGUID, so a maker's simplest key could otherwise claim to be its best.
	if aaguid != uuid.Nil && aaguid != model.aaguid {
		return nil, fmt.Errorf("the key claims AAGUID %s, but its U2F attestation is that of %s", aaguid, model.name)
	}
	return model, nil
}

func statementCertificates(object *protocol.AttestationObject) ([]*x509.Certificate, error) {
	listed, _ := object.AttStatement["x5c"].([]any)
	switch format := protocol.AttestationFormat(object.Format); {
	case format == protocol.AttestationFormatNone:
		return nil, errors.New("the key or the browser gave no attestation")
	case len(listed) == 0 && format == protocol.AttestationFormatPacked:
		return nil, errors.New("the key gave only self attestation, which does not prove its model")
	case len(listed) == 0 || format == protocol.AttestationFormatAndroidSafetyNet || format == protocol.AttestationFormatCompound:
		// These two keep their certificates elsewhere, so an x5c beside them would be one that nothing has checked.
		return nil, fmt.Errorf("attestation of the format %q cannot be checked against the FIDO metadata", format)
	}
	certificates := make([]*x509.Certificate, len(listed))
	for i, value := range listed {
		der, _ := value.([]byte)
		var err error
		if certificates[i], err = x509.ParseCertificate(der); err != nil {
			return nil, fmt.Errorf("attestation certificate %d is unreadable: %w", i+1, err)
		}
	}
	return certificates, nil
}

// keyIdentifier follows RFC 5280, 4.2.1.2, method 1.
func keyIdentifier(certificate *x509.Certificate) (string, error) {
	var info struct {
		Algorithm pkix.AlgorithmIdentifier
		Key       asn1.BitString
	}
	if _, err := asn1.Unmarshal(certificate.RawSubjectPublicKeyInfo, &info); err != nil {
		return "", fmt.Errorf("the attestation certificate's key is unreadable: %w", err)
	}
	digest := sha1.Sum(info.Key.Bytes) //nolint:gosec // See the import.
	return hex.EncodeToString(digest[:]), nil
}
