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
	// PRF is nil unless the options asked for the extension.
	PRF *PRFOutput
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
	// PRF is nil unless the options asked for the extension.
	PRF *PRFOutput
}

type object = map[string]any

// JSON returns the credential in the shape of a browser's PublicKeyCredential.toJSON, without the members
// that only repeat parts of the attestation object.
func (a *Attestation) JSON() json.RawMessage {
	return standardJSON(a.CredentialID, a.Attachment, a.PRF.results(true), object{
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
	return standardJSON(a.CredentialID, a.Attachment, a.PRF.results(false), response)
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

// BitwardenPasskeyJSON returns the deviceResponse with which Bitwarden's web vault adds a passkey.
func (a *Attestation) BitwardenPasskeyJSON() json.RawMessage {
	id := b64url(a.CredentialID)
	return marshal(object{
		"id": id, "rawId": id, "type": "public-key", "extensions": object{},
		"response": object{"attestationObject": b64url(a.AttestationObject), "clientDataJson": b64url(a.ClientDataJSON)},
	})
}

// BitwardenPasskeyJSON returns the deviceResponse with which Bitwarden's clients log in with a passkey.
func (a *Assertion) BitwardenPasskeyJSON() json.RawMessage {
	id := b64url(a.CredentialID)
	return marshal(object{
		"id": id, "rawId": id, "type": "public-key", "extensions": object{},
		"response": object{
			"authenticatorData": b64url(a.AuthenticatorData),
			"clientDataJSON":    b64url(a.ClientDataJSON),
			"signature":         b64url(a.Signature),
			"userHandle":        b64url(a.UserHandle),
		},
	})
}

func standardJSON(id []byte, attachment Attachment, extensions, response object) json.RawMessage {
	return marshal(object{
		"id": b64url(id), "rawId": b64url(id), "type": "public-key", "authenticatorAttachment": attachment,
		"clientExtensionResults": extensions, "response": response,
	})
}

// marshal is only given strings, booleans and bytes, which always encode.
func marshal(value any) []byte {
	text, _ := json.Marshal(value)
	return text
}

func b64url(data []byte) string { return base64.RawURLEncoding.EncodeToString(data) }
