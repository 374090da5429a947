package api_test

import (
	"testing"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/protocol/webauthncbor"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

func TestAKeyFromU2FSignsForItsApplicationID(t *testing.T) {
	s := start(t)
	ada, modern := s.signUpWithKey("ada")
	appID := s.URL + "/app-id.json"
	assert.NotContains(t, ada.challenge(), "extensions")

	// A credential that is scoped to the URL, stored as an import leaves it.
	old := new(securityKey)
	made := s.create(old, s.page(), with(ada.creationOptions(), obj{"rp": obj{"id": appID}}))
	ada.addKey(new(securityKey))
	stored := func(columns store.Columns) {
		require.NoError(t, s.Core.DB.Write(t.Context(), func(tx *gorm.DB) error {
			return tx.Model(&store.Fido2Key{}).Where(`"Slot" = 2`).Updates(columns).Error
		}))
	}
	var attested protocol.AttestationObject
	require.NoError(t, webauthncbor.Unmarshal(made.AttestationObject, &attested))
	require.NoError(t, attested.AuthData.Unmarshal(attested.RawAuthData))
	publicKey := attested.AuthData.AttData.CredentialPublicKey
	stored(store.Columns{"CredentialId": b64url(made.CredentialID), "PublicKey": b64url(publicKey)})
	logIn := func() reply {
		return ada.answer(s.sign(old, s.page(), with(ada.challenge(), obj{"rpId": appID})).BitwardenJSON())
	}

	logIn().failsCheck("rpId")
	stored(store.Columns{"AppId": appID + "?other"})
	logIn().failsCheck("rpId")
	stored(store.Columns{"AppId": appID})
	assert.Equal(t, obj{"appid": appID}, ada.challenge()["extensions"])
	logIn().ok()
	ada.logInWith(modern).ok()
	ada.post(twoFactor+"/get-webauthn", ada.proof(nil)).has(obj{"keys.0.migrated": false, "keys.1.migrated": true})
}
