package fido2

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/go-webauthn/webauthn/protocol"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

const maxCredentialSize = 48 << 10

var errMalformed = httpx.Invalid("The security key's answer is malformed.").Coded("format")

// credential is an authenticator's answer, in the format of any client. JSON names match in any letter case, which
// covers Bitwarden's clientDataJson and AttestationObject. rawId is left out: the official web vault encodes it twice.
type credential struct {
	ID         base64Bytes `json:"id"`
	Attachment string      `json:"authenticatorAttachment"`
	Response   struct {
		ClientData        base64Bytes `json:"clientDataJSON"`
		AuthenticatorData base64Bytes `json:"authenticatorData"`
		Signature         base64Bytes `json:"signature"`
		UserHandle        base64Bytes `json:"userHandle"`
		Attestation       base64Bytes `json:"attestationObject"`
		Transports        []string    `json:"transports"`
	} `json:"response"`
}

// readCredential takes the answer as a JSON object, or as a JSON string that holds one.
func readCredential(raw []byte) (*credential, error) {
	if len(raw) > maxCredentialSize {
		return nil, httpx.Invalid("The security key's answer is larger than %d KiB.", maxCredentialSize>>10).
			Coded("format")
	}
	var quoted string
	if json.Unmarshal(raw, &quoted) == nil {
		raw = []byte(quoted)
	}
	var answer credential
	if err := json.Unmarshal(raw, &answer); err != nil {
		return nil, errMalformed.Because(err)
	}
	return &answer, nil
}

func (c *credential) id() string { return base64.RawURLEncoding.EncodeToString(c.ID) }

func (c *credential) header() protocol.PublicKeyCredential {
	return protocol.PublicKeyCredential{
		Credential: protocol.Credential{ID: c.id(), Type: string(protocol.PublicKeyCredentialType)},
		RawID:      protocol.URLEncodedBase64(c.ID),
	}
}

func (c *credential) clientData() protocol.AuthenticatorResponse {
	return protocol.AuthenticatorResponse{ClientDataJSON: protocol.URLEncodedBase64(c.Response.ClientData)}
}

func (c *credential) asAssertion() (*protocol.ParsedCredentialAssertionData, error) {
	return protocol.CredentialAssertionResponse{
		PublicKeyCredential: c.header(),
		AssertionResponse: protocol.AuthenticatorAssertionResponse{
			AuthenticatorResponse: c.clientData(),
			AuthenticatorData:     protocol.URLEncodedBase64(c.Response.AuthenticatorData),
			Signature:             protocol.URLEncodedBase64(c.Response.Signature),
		},
	}.Parse()
}

func (c *credential) asAttestation() (*protocol.ParsedCredentialCreationData, error) {
	return protocol.CredentialCreationResponse{
		PublicKeyCredential: c.header(),
		AttestationResponse: protocol.AuthenticatorAttestationResponse{
			AuthenticatorResponse: c.clientData(),
			AttestationObject:     protocol.URLEncodedBase64(c.Response.Attestation),
		},
	}.Parse()
}

// verificationError names the check that failed, and keeps the library's details for the log.
func verificationError(err error) error {
	failure, ok := errors.AsType[*protocol.Error](err)
	if !ok {
		return errMalformed.Because(err)
	}
	reason := failure.Details
	if reason == protocol.ErrVerification.Details {
		reason, _, _ = strings.Cut(failure.DevInfo, ". ") // the checks on flags and RP ID say what failed only here
	}
	check := failedCheck(failure, reason)
	switch check {
	case "userPresence":
		reason = "it was not touched"
	case "userVerification":
		reason = "it did not check a PIN or biometric"
	}
	details := fmt.Errorf("%.200s", failure.DevInfo)
	return httpx.Invalid("The security key's answer was refused: %s.", reason).Coded(check).Because(details)
}

// The library has no error type for most of its checks, so they are recognized by words in the message.
var checksByWords = [][2]string{
	{"ceremony type", "type"}, {"top origin", "topOrigin"}, {"topOrigin", "topOrigin"}, {"cross origin", "topOrigin"},
	{"RP Hash", "rpId"}, {"User presence", "userPresence"}, {"User verification", "userVerification"},
}

func failedCheck(failure *protocol.Error, reason string) string {
	switch failure.Type {
	case protocol.ErrAssertionSignature.Type:
		return "signature"
	case protocol.ErrAttestation.Type, protocol.ErrInvalidAttestation.Type, protocol.ErrAttestationCertificate.Type:
		return "attestation"
	}
	for _, check := range checksByWords {
		if strings.Contains(reason, check[0]) {
			return check[1]
		}
	}
	return "format"
}

// base64Bytes is base64 in either alphabet, with or without padding.
type base64Bytes []byte

var toURLAlphabet = strings.NewReplacer("+", "-", "/", "_", "=", "")

// UnmarshalText treats invalid base64 as empty. Such an answer then spends its challenge like any other wrong one.
func (b *base64Bytes) UnmarshalText(text []byte) error {
	if decoded, err := base64.RawURLEncoding.DecodeString(toURLAlphabet.Replace(string(text))); err == nil {
		*b = decoded
	}
	return nil
}
