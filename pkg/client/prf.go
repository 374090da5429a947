package client

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

// challenge is the server's half of a passkey ceremony.
type challenge struct {
	Options object
	Token   string
}

// passkeyAnswer is the passkey's half, split into what the server may see and what it may not.
type passkeyAnswer struct {
	credential  json.RawMessage
	supportsPRF bool
	// prfKey is nil if the passkey gave no PRF output.
	prfKey *vaultcrypto.Key
}

// answer runs a ceremony with the PRF request added, and takes the PRF output out of its result.
func (c challenge) answer(ceremony Ceremony) (passkeyAnswer, error) {
	if c.Options == nil {
		return passkeyAnswer{}, errors.New("client: the server sent no passkey options")
	}
	extensions, ok := c.Options["extensions"].(object)
	if !ok {
		extensions = object{}
	}
	extensions["prf"] = object{"eval": object{"first": base64.RawURLEncoding.EncodeToString(vaultcrypto.PRFInput())}}
	c.Options["extensions"] = extensions
	options, err := json.Marshal(c.Options)
	if err != nil {
		return passkeyAnswer{}, err
	}
	credential, err := ceremony(options)
	if err != nil {
		return passkeyAnswer{}, err
	}
	answer, err := splitCredential(credential)
	if err != nil {
		return passkeyAnswer{}, fmt.Errorf("client: reading the passkey's answer: %w", err)
	}
	return answer, nil
}

func splitCredential(credential json.RawMessage) (answer passkeyAnswer, err error) {
	var parsed struct {
		ID                     string          `json:"id"`
		RawID                  string          `json:"rawId"`
		Type                   string          `json:"type"`
		Attachment             string          `json:"authenticatorAttachment,omitempty"`
		Response               json.RawMessage `json:"response"`
		ClientExtensionResults struct {
			PRF struct {
				Enabled bool
				Results struct{ First string }
			} `json:"prf,omitzero"`
		} `json:"clientExtensionResults,omitzero"`
	}
	if err := json.Unmarshal(credential, &parsed); err != nil {
		return answer, err
	}
	prf := &parsed.ClientExtensionResults.PRF
	answer.supportsPRF = prf.Enabled || prf.Results.First != ""
	if prf.Results.First != "" {
		output, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(prf.Results.First, "="))
		if err != nil {
			return answer, err
		}
		key, err := vaultcrypto.PRFKey(output)
		if err != nil {
			return answer, err
		}
		answer.prfKey = &key
	}
	prf.Enabled, prf.Results.First = false, ""
	answer.credential, err = json.Marshal(parsed)
	return answer, err
}

// body is the request that stores the answer, with a key set if the passkey gave a key for one.
func (a passkeyAnswer) body(token string, userKey vaultcrypto.Key) (object, error) {
	body := object{"token": token, "deviceResponse": a.credential}
	if a.prfKey == nil {
		return body, nil
	}
	set, err := vaultcrypto.NewPRFKeySet(*a.prfKey, userKey)
	body["encryptedPrivateKey"], body["encryptedPublicKey"] = set.EncryptedPrivateKey, set.EncryptedPublicKey
	body["encryptedUserKey"] = set.EncryptedUserKey
	return body, err
}
