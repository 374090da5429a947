package fido2

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strings"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/protocol/webauthncose"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

var (
	algorithms = []protocol.CredentialParameter{
		{Type: protocol.PublicKeyCredentialType, Algorithm: webauthncose.AlgES256},
		{Type: protocol.PublicKeyCredentialType, Algorithm: webauthncose.AlgEdDSA},
		{Type: protocol.PublicKeyCredentialType, Algorithm: webauthncose.AlgRS256},
	}
	// The position of an attachment is its value in Fido2Key.AuthenticatorType.
	attachments = []string{"platform", "cross-platform"}
	transports  = []string{"usb", "nfc", "ble", "smart-card", "hybrid", "internal"}
)

// verifyAttestation verifies a new credential, checks it against the policy, and copies its details into key.
func (s *Service) verifyAttestation(ceremony *ceremony, answer *credential, key *store.Fido2Key) error {
	attestation, err := answer.asAttestation()
	if err != nil {
		return verificationError(err)
	}
	const allowFraming, verifyPresence = false, true
	_, err = attestation.Verify(ceremony.Challenge, ceremony.RPID, []string{ceremony.origin}, nil,
		nil, protocol.TopOriginExplicitVerificationMode, allowFraming,
		key.Passkey, verifyPresence, nil, algorithms, protocol.AttestationPolicy{}, protocol.SignaturePolicy{})
	if err != nil {
		return verificationError(err)
	}
	object := &attestation.Response.AttestationObject
	signed := object.AuthData
	if err := checkBackupFlags(signed.Flags); err != nil {
		return err
	}
	// A key that cannot be parsed would turn the second factor on and never pass it.
	if _, err := webauthncose.ParsePublicKey(signed.AttData.CredentialPublicKey); err != nil {
		return errMalformed.Because(err)
	}

	key.RPID, key.CredentialID, key.CredentialHash = ceremony.RPID, answer.id(), hashOf(answer.id())
	key.PublicKey = base64.RawURLEncoding.EncodeToString(signed.AttData.CredentialPublicKey)
	key.SignatureCounter, key.UserVerified = int64(signed.Counter), signed.Flags.UserVerified()
	key.BackupEligible, key.BackedUp = signed.Flags.HasBackupEligible(), signed.Flags.HasBackupState()
	key.Transports = knownTransports(answer.Response.Transports)
	copy(key.AAGUID[:], signed.AttData.AAGUID)
	if kind := slices.Index(attachments, cmp.Or(answer.Attachment, ceremony.Attachment)); kind >= 0 {
		key.AuthenticatorType = &kind
	}
	if err := s.identifyModel(object, key); err != nil {
		return err
	}
	if problem := s.policyProblem(key); problem != "" {
		return policyError(problem)
	}
	return nil
}

func knownTransports(reported []string) string {
	known := slices.DeleteFunc(slices.Clone(transports), func(transport string) bool {
		return !slices.Contains(reported, transport)
	})
	return strings.Join(known, ",")
}

// identifyModel verifies the attestation even if the policy does not require it, so that the key is still accepted
// if the operator requires attestation later.
func (s *Service) identifyModel(object *protocol.AttestationObject, key *store.Fido2Key) error {
	if s.models == nil {
		return nil
	}
	keyID, err := s.models.VerifyAttestation(object)
	if err != nil && s.Config.Policy.RequireAttestation {
		const message = "This key cannot be used here. It did not prove its model, which this server requires: %v."
		return httpx.Invalid(message, err).Coded("policy")
	}
	if err == nil {
		key.Attested, key.AttestationKeyID = true, keyID
	}
	if model, _ := s.models.Lookup(key.AAGUID, key.AttestationKeyID); model.Compromised {
		return policyError(modelCompromised)
	}
	return nil
}
