package fido2

import (
	"cmp"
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

// credential is an authenticator's answer as any client spells it. Keys match in any case, which covers
// Bitwarden's clientDataJson and AttestationObject. rawId is left out: the official web vault encodes it twice.
type credential struct {
	ID         bytesInText `json:"id"`
	Attachment string      `json:"authenticatorAttachment"`
	Response   struct {
		ClientData        bytesInText `json:"clientDataJSON"`
		AuthenticatorData bytesInText `json:"authenticatorData"`
		Signature         bytesInText `json:"signature"`
		UserHandle        bytesInText `json:"userHandle"`
		Attestation       bytesInText `json:"attestationObject"`
		Transports        []string    `json:"transports"`
	} `json:"response"`
}

// readCredential takes the answer as a JSON object, or as a JSON string that holds one.
func readCredential(raw []byte) (*credential, error) {
	if len(raw) > maxCredentialSize {
		return nil, httpx.Invalid("The security key's answer is larger than %d KiB.", maxCredentialSize>>10).Coded("format")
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

func (c *credential) asAssertion() (*protocol.ParsedCredentialAssertionData, error) {
	return protocol.CredentialAssertionResponse{
		PublicKeyCredential: c.header(),
		AssertionResponse: protocol.AuthenticatorAssertionResponse{
			AuthenticatorResponse: protocol.AuthenticatorResponse{ClientDataJSON: protocol.URLEncodedBase64(c.Response.ClientData)},
			AuthenticatorData:     protocol.URLEncodedBase64(c.Response.AuthenticatorData),
			Signature:             protocol.URLEncodedBase64(c.Response.Signature),
		},
	}.Parse()
}

func (c *credential) asAttestation() (*protocol.ParsedCredentialCreationData, error) {
	return protocol.CredentialCreationResponse{
		PublicKeyCredential: c.header(),
		AttestationResponse: protocol.AuthenticatorAttestationResponse{
			AuthenticatorResponse: protocol.AuthenticatorResponse{ClientDataJSON: protocol.URLEncodedBase64(c.Response.ClientData)},
			AttestationObject:     protocol.URLEncodedBase64(c.Response.Attestation),
		},
	}.Parse()
}

// rejected names the check that failed, and keeps the library's details for the log.
func rejected(err error) error {
	failure, ok := errors.AsType[*protocol.Error](err)
	if !ok {
		return errMalformed.Because(err)
	}
	reason := failure.Details
	if reason == protocol.ErrVerification.Details {
		reason, _, _ = strings.Cut(failure.DevInfo, ". ") // the checks on flags and RP ID say what failed only here
	}
	check := failedCheck(failure, reason)
	reason = cmp.Or(map[string]string{"userPresence": "it was not touched", "userVerification": "it did not check a PIN or biometric"}[check], reason)
	return httpx.Invalid("The security key's answer was refused: %s.", reason).Coded(check).Because(fmt.Errorf("%.200s", failure.DevInfo))
}

// The library tells most of its checks apart only in words.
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

// bytesInText is base64 in either alphabet, with or without padding.
type bytesInText []byte

var toURLAlphabet = strings.NewReplacer("+", "-", "/", "_", "=", "")

// UnmarshalText reads other text as no bytes. Such an answer then spends its challenge like any wrong one.
func (b *bytesInText) UnmarshalText(text []byte) error {
	if decoded, err := base64.RawURLEncoding.DecodeString(toURLAlphabet.Replace(string(text))); err == nil {
		*b = decoded
	}
	return nil
}
