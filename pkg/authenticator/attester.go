package authenticator

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rsa"
	"crypto/sha256"
	"fmt"
	"slices"
)

// Attester is the key and certificate that a maker puts into a batch of authenticators. It signs in the
// format "packed". The zero value gives self attestation, where the new credential signs for itself.
type Attester struct {
	// Key is a P-256, Ed25519 or RSA key.
	Key crypto.Signer
	// Chain is Key's certificate and then any intermediates, in DER.
	Chain [][]byte
	// U2F changes the format to "fido-u2f", which needs P-256 keys and a chain of one.
	U2F bool
}

// attest returns the attestation object. A nil Attester gives the format "none".
func (t *Attester) attest(c *credential, authData, clientData []byte) (encoded []byte, err error) {
	format, statement := "none", object{}
	clientDataHash := sha256.Sum256(clientData)
	switch {
	case t == nil:
	case t.U2F:
		format = "fido-u2f"
		statement, err = t.u2fStatement(c, clientDataHash[:])
	default:
		format = "packed"
		statement, err = t.packedStatement(c, slices.Concat(authData, clientDataHash[:]))
	}
	if err != nil {
		return nil, err
	}
	return encodeCBOR(object{"fmt": format, "attStmt": statement, "authData": authData})
}

func (t *Attester) packedStatement(c *credential, message []byte) (statement object, err error) {
	key, statement := c.key, object{}
	if t.Key != nil {
		key, statement["x5c"] = t.Key, t.Chain
	}
	if statement["alg"], err = algorithmOf(key); err != nil {
		return nil, err
	}
	statement["sig"], err = sign(key, message)
	return statement, err
}

func (t *Attester) u2fStatement(c *credential, clientDataHash []byte) (object, error) {
	public, ok := c.key.Public().(*ecdsa.PublicKey)
	if !ok || t.Key == nil {
		return nil, fmt.Errorf("%w: U2F attestation needs ES256 and an attestation key", ErrUnsupported)
	}
	point, err := public.Bytes()
	if err != nil {
		return nil, err
	}
	rpIDHash := sha256.Sum256([]byte(c.rpID))
	signature, err := sign(t.Key, slices.Concat([]byte{0}, rpIDHash[:], clientDataHash, c.id, point))
	return object{"sig": signature, "x5c": t.Chain}, err
}

func algorithmOf(key crypto.Signer) (Algorithm, error) {
	switch public := key.Public().(type) {
	case ed25519.PublicKey:
		return EdDSA, nil
	case *rsa.PublicKey:
		return RS256, nil
	case *ecdsa.PublicKey:
		if public.Curve == elliptic.P256() {
			return ES256, nil
		}
	}
	return 0, fmt.Errorf("%w: the attestation key is not P-256, Ed25519 or RSA", ErrUnsupported)
}
