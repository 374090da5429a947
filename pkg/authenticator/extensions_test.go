package authenticator_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"testing"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/mds/mdstest"
	"github.com/fidovault/fidovault/pkg/authenticator"
)

const askForPRF = `{"prf":{"eval":{"first":"AQ","second":"Ag"}}}`

func createPasskey(t *testing.T, key *authenticator.Authenticator, user, attestation string) *authenticator.Attestation {
	t.Helper()
	made, err := key.Create(site, fmt.Appendf(nil, `{"challenge":"AA","user":{"id":%q},"attestation":%q,"extensions":%s,
		"pubKeyCredParams":[{"alg":-7},{"alg":-8},{"alg":-257}],"authenticatorSelection":{"residentKey":"required"}}`,
		user, attestation, askForPRF))
	require.NoError(t, err)
	return made
}

func evaluate(t *testing.T, key *authenticator.Authenticator, extensions string) *authenticator.PRFOutput {
	t.Helper()
	assertion, err := key.Get(site, []byte(`{"challenge":"AA","extensions":`+extensions+`}`))
	require.NoError(t, err)
	return assertion.PRF
}

func TestPRFDependsOnTheCredentialAndTheInput(t *testing.T) {
	key := &authenticator.Authenticator{PRF: true}
	made := createPasskey(t, key, "AQ", "")
	require.Len(t, made.PRF.First, 32)
	assert.NotEqual(t, made.PRF.First, made.PRF.Second)
	assert.Equal(t, made.PRF, evaluate(t, key, askForPRF))
	assert.Equal(t, made.PRF, evaluate(t, key.Clone(), askForPRF))
	assert.Nil(t, evaluate(t, key, `{}`))

	b64 := base64.RawURLEncoding.EncodeToString
	byCredential := `{"prf":{"eval":{"first":"AQ"},"evalByCredential":{"` + b64(made.CredentialID) + `":{"first":"Ag"}}}}`
	assert.Equal(t, made.PRF.Second, evaluate(t, key, byCredential).First)
	assert.Contains(t, string(made.JSON()), `{"prf":{"enabled":true,"results":{"first":"`+b64(made.PRF.First))
	assert.NotContains(t, string(made.BitwardenPasskeyJSON()), b64(made.PRF.First))
	assert.NotEqual(t, made.PRF.First, createPasskey(t, key, "Ag", "").PRF.First)
}

func TestPRFMayComeLateOrNever(t *testing.T) {
	late := &authenticator.Authenticator{PRF: true, PRFOnlyOnGet: true}
	assert.Equal(t, &authenticator.PRFOutput{Enabled: true}, createPasskey(t, late, "AQ", "").PRF)
	assert.Len(t, evaluate(t, late, askForPRF).First, 32)

	never := new(authenticator.Authenticator)
	assert.Equal(t, &authenticator.PRFOutput{}, createPasskey(t, never, "AQ", "").PRF)
	assert.Nil(t, evaluate(t, never, askForPRF).First)
}

func TestADiscoverableCredentialReplacesThatOfTheSameUser(t *testing.T) {
	key := new(authenticator.Authenticator)
	replaced, other := createPasskey(t, key, "AQ", ""), createPasskey(t, key, "Ag", "")
	createPasskey(t, key, "AQ", "")
	get := func(id []byte) error {
		_, err := key.Get(site, encode(t, map[string]any{"challenge": "AA", "allowCredentials": []any{map[string]any{"id": id}}}))
		return err
	}
	require.ErrorIs(t, get(replaced.CredentialID), authenticator.ErrNoCredential)
	assert.NoError(t, get(other.CredentialID))
}

func TestARelyingPartyVerifiesEachAttestation(t *testing.T) {
	maker := mdstest.NewRoot(t)
	u2f, _ := maker.U2FAttester()
	self := new(authenticator.Attester)
	for _, test := range []struct {
		key                 *authenticator.Authenticator
		asked, format, kind string
	}{
		{&authenticator.Authenticator{}, "direct", "none", "none"},
		{&authenticator.Authenticator{Attester: maker.Attester()}, "none", "none", "none"},
		{
			&authenticator.Authenticator{Attester: maker.Attester(), Algorithm: authenticator.EdDSA},
			"direct", "packed", "basic_full",
		},
		{&authenticator.Authenticator{Attester: u2f}, "direct", "fido-u2f", "basic_full"},
		{&authenticator.Authenticator{Attester: self}, "indirect", "packed", "basic_surrogate"},
		{&authenticator.Authenticator{Attester: self, Algorithm: authenticator.EdDSA}, "direct", "packed", "basic_surrogate"},
		{&authenticator.Authenticator{Attester: self, Algorithm: authenticator.RS256}, "direct", "packed", "basic_surrogate"},
	} {
		made := createPasskey(t, test.key, "AQ", test.asked)
		parsed, err := protocol.ParseCredentialCreationResponseBytes(made.JSON())
		require.NoError(t, err)
		object, hash := &parsed.Response.AttestationObject, sha256.Sum256(made.ClientDataJSON)
		require.NoError(t, object.VerifyAttestation(hash[:], nil, protocol.AttestationPolicy{}, protocol.SignaturePolicy{}))
		assert.Equal(t, []string{test.format, test.kind}, []string{object.Format, object.Type})
	}
}

func TestAnUnusableAttesterIsAnError(t *testing.T) {
	p384, err := ecdsa.GenerateKey(elliptic.P384(), rand.Reader)
	require.NoError(t, err)
	for _, attester := range []*authenticator.Attester{{U2F: true}, {Key: p384}} {
		key := authenticator.Authenticator{Attester: attester}
		_, err := key.Create(site, []byte(`{"challenge":"AA","user":{"id":"AA"},"attestation":"direct"}`))
		assert.ErrorIs(t, err, authenticator.ErrUnsupported)
	}
}
