package authenticator

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"fmt"
	"math/big"

	"github.com/fxamacker/cbor/v2"
)

// Algorithm is a COSE signature algorithm.
type Algorithm int

// The algorithms that an Authenticator can use.
const (
	ES256 Algorithm = -7
	EdDSA Algorithm = -8
	RS256 Algorithm = -257
)

// COSE_Key labels and values, from RFC 9053 and RFC 8230.
const (
	labelKeyType, labelAlgorithm    = 1, 3
	labelCurve, labelX, labelY      = -1, -2, -3
	labelModulus, labelExponent     = -1, -2
	typeOctetPair, typeEC2, typeRSA = 1, 2, 3
	curveP256, curveEd25519         = 1, 6
)

// generate returns a new private key and its public half as a COSE_Key.
func (alg Algorithm) generate() (crypto.Signer, []byte, error) {
	var key crypto.Signer
	var fields map[int]any
	switch alg {
	case ES256:
		private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		if err != nil {
			return nil, nil, err
		}
		point, err := private.PublicKey.Bytes()
		if err != nil {
			return nil, nil, err
		}
		key, fields = private, map[int]any{labelKeyType: typeEC2, labelCurve: curveP256, labelX: point[1:33], labelY: point[33:]}
	case EdDSA:
		public, private, err := ed25519.GenerateKey(rand.Reader)
		if err != nil {
			return nil, nil, err
		}
		key, fields = private, map[int]any{labelKeyType: typeOctetPair, labelCurve: curveEd25519, labelX: []byte(public)}
	case RS256:
		private, err := rsa.GenerateKey(rand.Reader, 2048)
		if err != nil {
			return nil, nil, err
		}
		exponent := big.NewInt(int64(private.E)).Bytes()
		key, fields = private, map[int]any{labelKeyType: typeRSA, labelModulus: private.N.Bytes(), labelExponent: exponent}
	default:
		return nil, nil, fmt.Errorf("%w: unknown algorithm %d", ErrUnsupported, alg)
	}
	fields[labelAlgorithm] = int(alg)
	public, err := encodeCBOR(fields)
	return key, public, err
}

func sign(key crypto.Signer, message []byte) ([]byte, error) {
	hash := crypto.SHA256
	if _, ok := key.(ed25519.PrivateKey); ok {
		hash = 0 // Ed25519 hashes the message itself
	}
	return crypto.SignMessage(key, rand.Reader, message, hash)
}

func encodeCBOR(value any) ([]byte, error) {
	mode, err := cbor.CTAP2EncOptions().EncMode()
	if err != nil {
		return nil, err
	}
	return mode.Marshal(value)
}
