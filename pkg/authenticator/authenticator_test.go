package authenticator_test

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"testing"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/pkg/authenticator"
)

var site = authenticator.Caller{Origin: "https://example.com"}

// party is go-webauthn as a relying party with one user.
type party struct {
	*webauthn.WebAuthn
	credentials []webauthn.Credential
}

func (*party) WebAuthnID() []byte                           { return []byte("ada") }
func (*party) WebAuthnName() string                         { return "ada" }
func (*party) WebAuthnDisplayName() string                  { return "Ada" }
func (p *party) WebAuthnCredentials() []webauthn.Credential { return p.credentials }

func register(t *testing.T, key *authenticator.Authenticator) *party {
	t.Helper()
	rp, err := webauthn.New(&webauthn.Config{RPID: "example.com", RPDisplayName: "Example", RPOrigins: []string{site.Origin}})
	require.NoError(t, err)
	p := &party{WebAuthn: rp}
	options, session, err := p.BeginRegistration(p)
	require.NoError(t, err)
	attestation, err := key.Create(site, encode(t, options))
	require.NoError(t, err)
	parsed, err := protocol.ParseCredentialCreationResponseBytes(attestation.JSON())
	require.NoError(t, err)
	credential, err := p.CreateCredential(p, *session, parsed)
	require.NoError(t, err)
	p.credentials = append(p.credentials, *credential)
	return p
}

func (p *party) login(t *testing.T, key *authenticator.Authenticator) *webauthn.Credential {
	t.Helper()
	options, session, err := p.BeginLogin(p)
	require.NoError(t, err)
	assertion, err := key.Get(site, encode(t, options))
	require.NoError(t, err)
	parsed, err := protocol.ParseCredentialRequestResponseBytes(assertion.JSON())
	require.NoError(t, err)
	credential, err := p.ValidateLogin(p, *session, parsed)
	require.NoError(t, err)
	p.credentials[0] = *credential
	return credential
}

func encode(t *testing.T, value any) []byte {
	t.Helper()
	text, err := json.Marshal(value)
	require.NoError(t, err)
	return text
}

func TestARelyingPartyAcceptsEachAlgorithm(t *testing.T) {
	for _, alg := range []authenticator.Algorithm{0, authenticator.ES256, authenticator.RS256, authenticator.EdDSA} {
		t.Run(fmt.Sprint(alg), func(t *testing.T) {
			key := &authenticator.Authenticator{Algorithm: alg}
			p := register(t, key)
			assert.EqualValues(t, 1, p.login(t, key).Authenticator.SignCount)
			assert.EqualValues(t, 2, p.login(t, key).Authenticator.SignCount)
		})
	}
}

func TestSettingsReachTheRelyingParty(t *testing.T) {
	key := &authenticator.Authenticator{
		Attachment: authenticator.Platform, AAGUID: [16]byte{7},
		ZeroCounter: true, UserVerified: true, BackupEligible: true, BackedUp: true,
	}
	got := register(t, key).login(t, key.Clone())
	assert.True(t, got.Flags.UserVerified && got.Flags.BackupEligible && got.Flags.BackupState)
	assert.Zero(t, got.Authenticator.SignCount)
	assert.Equal(t, key.AAGUID[:], got.Authenticator.AAGUID)
	assert.Equal(t, protocol.Platform, got.Authenticator.Attachment)
	assert.Equal(t, []protocol.AuthenticatorTransport{protocol.Internal}, got.Transport)
}

func TestACloneFallsBehind(t *testing.T) {
	key := new(authenticator.Authenticator)
	p := register(t, key)
	clone := key.Clone()
	assert.False(t, p.login(t, key).Authenticator.CloneWarning)
	assert.True(t, p.login(t, clone).Authenticator.CloneWarning)
}

func TestRefusals(t *testing.T) {
	key := new(authenticator.Authenticator)
	held := `[{"id":"` + base64.StdEncoding.EncodeToString(register(t, key).credentials[0].ID) + `"}]`
	for members, want := range map[string]error{
		`"excludeCredentials":` + held:                                    authenticator.ErrExcluded,
		`"pubKeyCredParams":[{"alg":-8}]`:                                 authenticator.ErrUnsupported,
		`"authenticatorSelection":{"userVerification":"required"}`:        authenticator.ErrUnsupported,
		`"authenticatorSelection":{"authenticatorAttachment":"platform"}`: authenticator.ErrUnsupported,
	} {
		_, err := key.Create(site, []byte(`{"challenge":"AA","user":{"id":"AA"},`+members+`}`))
		assert.ErrorIs(t, err, want, members)
	}
	for members, want := range map[string]error{
		`"allowCredentials":[]`:                                    authenticator.ErrNoCredential,
		`"allowCredentials":[{"id":"AA"}]`:                         authenticator.ErrNoCredential,
		`"rpId":"example.org","allowCredentials":` + held:          authenticator.ErrNoCredential,
		`"userVerification":"required","allowCredentials":` + held: authenticator.ErrUnsupported,
	} {
		_, err := key.Get(site, []byte(`{"challenge":"AA",`+members+`}`))
		assert.ErrorIs(t, err, want, members)
	}
	_, err := key.Get(site, []byte(`{}`))
	assert.ErrorContains(t, err, "no challenge")
	_, err = key.Get(authenticator.Caller{}, []byte(`{"challenge":"AA"}`))
	assert.ErrorContains(t, err, "no origin")
}

func TestFramedCaller(t *testing.T) {
	framed := authenticator.Caller{Origin: site.Origin, TopOrigin: "chrome-extension://abc"}
	attestation, err := new(authenticator.Authenticator).Create(framed, []byte(`{"challenge":"+/8=","user":{"id":"AA"}}`))
	require.NoError(t, err)
	assert.JSONEq(t, `{"type":"webauthn.create","challenge":"-_8","origin":"https://example.com",
		"crossOrigin":true,"topOrigin":"chrome-extension://abc"}`, string(attestation.ClientDataJSON))
}

func TestBitwardenShapes(t *testing.T) {
	data := []byte{0xfb, 0xff}
	attestation := authenticator.Attestation{CredentialID: data, ClientDataJSON: data, AttestationObject: data}
	assert.JSONEq(t, `{"id":"-_8","rawId":"LV84","type":"public-key","extensions":{},
		"response":{"AttestationObject":"+/8=","clientDataJson":"+/8="}}`, string(attestation.BitwardenJSON()))

	assertion := authenticator.Assertion{
		CredentialID: data, ClientDataJSON: data, AuthenticatorData: data, Signature: data, UserHandle: data,
	}
	assert.JSONEq(t, `{"id":"-_8","rawId":"-_8","type":"public-key","extensions":{"appid":false},
		"response":{"authenticatorData":"-_8","clientDataJson":"-_8","signature":"-_8"}}`, string(assertion.BitwardenJSON()))
}
