package authenticator

import (
	"encoding/base64"
	"encoding/json"
)

// Attestation is the result of [Authenticator.Create]. A test may alter it before encoding it.
type Attestation struct {
	CredentialID      []byte
	ClientDataJSON    []byte
	AttestationObject []byte
	Attachment        Attachment
	Transports        []string
}

// Assertion is the result of [Authenticator.Get]. A test may alter it before encoding it.
type Assertion struct {
	CredentialID      []byte
	ClientDataJSON    []byte
	AuthenticatorData []byte
	Signature         []byte
	// UserHandle is nil unless the credential is discoverable.
	UserHandle []byte
	Attachment Attachment
}

type object = map[string]any

// JSON returns the credential in the shape of a browser's PublicKeyCredential.toJSON, without the members
// that only repeat parts of the attestation object.
func (a *Attestation) JSON() json.RawMessage {
	return standardJSON(a.CredentialID, a.Attachment, object{
		"clientDataJSON":    b64url(a.ClientDataJSON),
		"attestationObject": b64url(a.AttestationObject),
		"transports":        append([]string{}, a.Transports...),
	})
}

// BitwardenJSON returns the deviceResponse with which Bitwarden's web vault adds a second-factor key:
// rawId is encoded twice, the blobs are padded base64, and two members are spelled their own way.
func (a *Attestation) BitwardenJSON() json.RawMessage {
	id := b64url(a.CredentialID)
	return marshal(object{
		"id": id, "rawId": []byte(id), "type": "public-key", "extensions": object{},
		"response": object{"AttestationObject": a.AttestationObject, "clientDataJson": a.ClientDataJSON},
	})
}

// JSON returns the credential in the shape of a browser's PublicKeyCredential.toJSON.
func (a *Assertion) JSON() json.RawMessage {
	response := object{
		"clientDataJSON":    b64url(a.ClientDataJSON),
		"authenticatorData": b64url(a.AuthenticatorData),
		"signature":         b64url(a.Signature),
	}
	if a.UserHandle != nil {
		response["userHandle"] = b64url(a.UserHandle)
	}
	return standardJSON(a.CredentialID, a.Attachment, response)
}

// BitwardenJSON returns the twoFactorToken that Bitwarden's connector page makes.
func (a *Assertion) BitwardenJSON() json.RawMessage {
	id := b64url(a.CredentialID)
	return marshal(object{
		"id": id, "rawId": id, "type": "public-key", "extensions": object{"appid": false},
		"response": object{
			"authenticatorData": b64url(a.AuthenticatorData),
			"clientDataJson":    b64url(a.ClientDataJSON),
			"signature":         b64url(a.Signature),
		},
	})
}

func standardJSON(id []byte, attachment Attachment, response object) json.RawMessage {
	return marshal(object{
		"id": b64url(id), "rawId": b64url(id), "type": "public-key", "authenticatorAttachment": attachment,
		"clientExtensionResults": object{}, "response": response,
	})
}

// marshal is only given strings, booleans and bytes, which always encode.
func marshal(value any) []byte {
	text, _ := json.Marshal(value)
	return text
}

func b64url(data []byte) string { return base64.RawURLEncoding.EncodeToString(data) }
