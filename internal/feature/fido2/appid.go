package fido2

import (
	"bytes"
	"crypto/sha256"

	"github.com/go-webauthn/webauthn/protocol"

	"github.com/fidovault/fidovault/internal/base/store"
)

// extensions are the WebAuthn extensions of an assertion request.
type extensions struct {
	// AppID lets keys answer that were registered through U2F, for a URL in place of a domain.
	AppID string `json:"appid,omitempty"`
}

// extensionsFor offers the application id of the newest U2F key, since a request can name only one.
func extensionsFor(keys []store.Fido2Key) (offered extensions) {
	for _, key := range keys {
		if key.AppID != "" {
			offered.AppID = key.AppID
		}
	}
	return offered
}

// signedFor returns the name whose hash an answer must hold: the RP ID, or the key's own application id. It checks
// the signed hash, because the client's flag for the extension is not signed and is often missing.
func signedFor(key *store.Fido2Key, ceremony *ceremony, assertion *protocol.ParsedCredentialAssertionData) string {
	appIDHash := sha256.Sum256([]byte(key.AppID))
	if key.AppID != "" && bytes.Equal(appIDHash[:], assertion.Response.AuthenticatorData.RPIDHash) {
		return key.AppID
	}
	return ceremony.RPID
}
