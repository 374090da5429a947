package fido2

import (
	"encoding/base64"
	"errors"

	"github.com/go-webauthn/webauthn/protocol/webauthncose"

	"github.com/fidovault/fidovault/internal/base/store"
)

// ConvertKey completes a key that was registered with another server, beside the others of its account.
func ConvertKey(key *store.Fido2Key, others []store.Fido2Key, credentialID, coseKey []byte, stated []string) error {
	if _, err := webauthncose.ParsePublicKey(coseKey); err != nil || len(credentialID) == 0 {
		return errors.New("its id or public key is malformed")
	}
	key.CredentialID = base64.RawURLEncoding.EncodeToString(credentialID)
	key.CredentialHash, key.PublicKey = hashOf(key.CredentialID), base64.RawURLEncoding.EncodeToString(coseKey)
	key.Transports, key.Slot = knownTransports(stated), freeSlot(others, key)
	return nil
}
