package mds_test

import (
	"crypto/sha256"
	"crypto/x509"
	"encoding/hex"
	"encoding/json"
	"os"
	"slices"
	"testing"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/mds/mdstest"
	"github.com/fidovault/fidovault/pkg/authenticator"
)

type registration struct{ AttestationObject, ClientDataJSON []byte }

func (r registration) parse(t *testing.T) *protocol.AttestationObject {
	t.Helper()
	response := protocol.AuthenticatorAttestationResponse{AttestationObject: r.AttestationObject}
	response.ClientDataJSON = r.ClientDataJSON
	parsed, err := response.Parse()
	require.NoError(t, err)
	return &parsed.AttestationObject
}

// verified checks the statement's signature, as the server does before it asks the catalog.
func (r registration) verified(t *testing.T) *protocol.AttestationObject {
	t.Helper()
	object, hash := r.parse(t), sha256.Sum256(r.ClientDataJSON)
	require.NoError(t, object.VerifyAttestation(hash[:], nil, protocol.AttestationPolicy{}, protocol.SignaturePolicy{}))
	return object
}

func register(t *testing.T, aaguid uuid.UUID, attester *authenticator.Attester) *protocol.AttestationObject {
	t.Helper()
	key := authenticator.Authenticator{AAGUID: aaguid, Attester: attester}
	options := []byte(`{"challenge":"AA","user":{"id":"AA"},"attestation":"direct"}`)
	made, err := key.Create(authenticator.Caller{Origin: "https://example.com"}, options)
	require.NoError(t, err)
	return registration{made.AttestationObject, made.ClientDataJSON}.verified(t)
}

// The vectors are the W3C's; the file gives their source and licence.
func TestTheSpecificationsVectors(t *testing.T) {
	text, err := os.ReadFile("testdata/w3c.json")
	require.NoError(t, err)
	var vectors struct {
		Root          []byte
		Registrations map[string]registration
	}
	require.NoError(t, json.Unmarshal(text, &vectors))
	require.Len(t, vectors.Registrations, 11)
	root, err := x509.ParseCertificate(vectors.Root)
	require.NoError(t, err)

	for name, vector := range vectors.Registrations {
		t.Run(name, func(t *testing.T) {
			w, object := newWorld(t), vector.parse(t)
			// For these only the chain is checked, because go-webauthn requires a real TPM maker, Apple's own root
			// and Android's authorisations.
			if !slices.Contains([]string{"tpm", "apple", "android-key"}, object.Format) {
				object = vector.verified(t)
			}
			entry := mdstest.Entry{Name: name, AAGUID: uuid.UUID(object.AuthData.AttData.AAGUID), Root: root}
			causes := map[string]string{"none-es256": "no attestation", "packed-self-es256": "self attestation"}
			if cause := causes[name]; cause != "" {
				_, err := w.catalogOf(entry).VerifyAttestation(object)
				require.ErrorContains(t, err, cause)
				return
			}
			leaf, err := x509.ParseCertificate(object.AttStatement["x5c"].([]any)[0].([]byte))
			require.NoError(t, err)
			entry.KeyIDs = []string{hex.EncodeToString(leaf.SubjectKeyId)}
			keyID, err := w.catalogOf(entry).VerifyAttestation(object)
			require.NoError(t, err)
			assert.Equal(t, entry.KeyIDs[0], keyID)

			_, err = w.catalogOf(mdstest.Entry{AAGUID: blue.AAGUID, Root: root}).VerifyAttestation(object)
			require.ErrorContains(t, err, "not in the FIDO metadata")
			entry.Root = w.root.Certificate
			_, err = w.catalogOf(entry).VerifyAttestation(object)
			assert.ErrorContains(t, err, "cannot be traced")
		})
	}
}

func TestOnlyAModelsOwnMakerCanAttestIt(t *testing.T) {
	maker, rival, rootless := mdstest.NewRoot(t), mdstest.NewRoot(t), uuid.New()
	catalog := newWorld(t).catalogOf(
		mdstest.Entry{Name: "Blue key", AAGUID: blue.AAGUID, Root: maker.Certificate},
		mdstest.Entry{Name: "Red key", AAGUID: uuid.New(), Root: rival.Certificate},
		mdstest.Entry{Name: "Rootless key", AAGUID: rootless},
	)
	_, err := catalog.VerifyAttestation(register(t, blue.AAGUID, maker.Intermediate().Attester()))
	require.NoError(t, err)

	bringsItsRoot := rival.Attester()
	bringsItsRoot.Chain = append(bringsItsRoot.Chain, rival.Certificate.Raw)
	for _, attester := range []*authenticator.Attester{rival.Attester(), bringsItsRoot} {
		_, err = catalog.VerifyAttestation(register(t, blue.AAGUID, attester))
		require.ErrorContains(t, err, "cannot be traced to the maker of Blue key")
	}
	_, err = catalog.VerifyAttestation(register(t, rootless, maker.Attester()))
	require.ErrorContains(t, err, "cannot be traced")

	unchecked := register(t, blue.AAGUID, maker.Attester())
	unchecked.Format = "android-safetynet"
	_, err = catalog.VerifyAttestation(unchecked)
	assert.ErrorContains(t, err, "cannot be checked")
}

func TestAU2FKeyIsKnownByItsCertificateAlone(t *testing.T) {
	maker := mdstest.NewRoot(t)
	attester, listedID := maker.U2FAttester()
	catalog := newWorld(t).catalogOf(
		mdstest.Entry{Name: "U2F key", KeyIDs: []string{listedID}, Root: maker.Certificate},
		mdstest.Entry{Name: "Blue key", AAGUID: blue.AAGUID, Root: maker.Certificate},
	)
	keyID, err := catalog.VerifyAttestation(register(t, uuid.Nil, attester))
	require.NoError(t, err)
	assert.Equal(t, listedID, keyID)

	_, err = catalog.VerifyAttestation(register(t, blue.AAGUID, attester))
	require.ErrorContains(t, err, "its U2F attestation is that of U2F key")
	unlisted, _ := maker.U2FAttester()
	_, err = catalog.VerifyAttestation(register(t, uuid.Nil, unlisted))
	assert.ErrorContains(t, err, "not in the FIDO metadata")
}
