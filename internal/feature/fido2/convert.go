package fido2

import (
	"encoding/base64"
	"errors"

	"github.com/go-webauthn/webauthn/protocol/webauthncose"

	"github.com/fidovault/fidovault/internal/base/store"
)

// ConvertKey fills in a key that is imported from another server. Others are the keys that its account already has.
func ConvertKey(key *store.Fido2Key, others []store.Fido2Key, credentialID, coseKey []byte, reported []string) error {
	if _, err := webauthncose.ParsePublicKey(coseKey); err != nil || len(credentialID) == 0 {
		return errors.New("its id or public key is malformed")
	}
	key.CredentialID = base64.RawURLEncoding.EncodeToString(credentialID)
	key.CredentialHash, key.PublicKey = hashOf(key.CredentialID), base64.RawURLEncoding.EncodeToString(coseKey)
	key.Transports, key.Slot = knownTransports(reported), freeSlot(others, key)
	return nil
}
