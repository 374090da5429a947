package vaultwarden

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fxamacker/cbor/v2"
	"github.com/go-webauthn/webauthn/protocol/webauthncose"
	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/fido2"
)

// registration is a key as the library webauthn-rs 0.5 serialises it, inside Vaultwarden's wrapper.
type registration struct {
	ID   int
	Name string
	// Migrated marks a key that was registered through U2F.
	Migrated   bool
	Credential struct {
		Cred struct {
			CredID         base64URL `json:"cred_id"`
			Cred           publicKey
			Counter        uint32
			Transports     []string
			UserVerified   bool `json:"user_verified"`
			BackupEligible bool `json:"backup_eligible"`
			BackupState    bool `json:"backup_state"`
		}
	}
}

type publicKey struct {
	Algorithm string `json:"type_"`
	Key       struct {
		EC2 *curvePoint `json:"EC_EC2"`
		OKP *curvePoint `json:"EC_OKP"`
		RSA *struct {
			N base64URL
			E [3]byte
		}
	}
}

type curvePoint struct {
	Curve string
	X, Y  base64URL
}

type base64URL []byte

// UnmarshalText implements encoding.TextUnmarshaler.
func (b *base64URL) UnmarshalText(text []byte) (err error) {
	*b, err = base64.RawURLEncoding.DecodeString(string(text))
	return err
}

func (p *plan) planKeys(user *store.User, data string) (problems error) {
	var registrations []registration
	if err := json.Unmarshal([]byte(data), &registrations); err != nil {
		return errors.New("its security keys cannot be read")
	}
	var own []store.Fido2Key
	for _, old := range registrations {
		credential := old.Credential.Cred
		key := store.Fido2Key{
			ID: uuid.New(), UserID: user.ID, Name: cmp.Or(line(old.Name, maxLine), "Security key"), Slot: old.ID,
			RPID: p.Config.FIDO2.RPID, SignatureCounter: int64(credential.Counter), CreationDate: p.now,
			UserVerified: credential.UserVerified, BackupEligible: credential.BackupEligible, BackedUp: credential.BackupState,
		}
		if p.Config.URLGuessed && p.from.settings.Domain == "" {
			key.RPID = "" // unknown, rather than wrong
		}
		if old.Migrated {
			key.AppID = strings.TrimSuffix(cmp.Or(p.from.settings.Domain, p.Config.URL.String()), "/") + "/app-id.json"
		}
		cose, err := credential.Cred.cose()
		if err == nil {
			err = fido2.ConvertKey(&key, own, credential.CredID, cose, credential.Transports)
		}
		sameCredential := func(other store.Fido2Key) bool { return other.CredentialID == key.CredentialID }
		if err == nil && slices.ContainsFunc(p.keys, sameCredential) {
			err = errors.New("it is registered twice")
		}
		if err != nil {
			problems = cmp.Or(problems, fmt.Errorf("the security key %q: %w", key.Name, err))
			continue
		}
		own, p.keys = append(own, key), append(p.keys, key)
	}
	return problems
}

// cose encodes the key as an authenticator would have (RFC 9053, RFC 8230).
func (k publicKey) cose() ([]byte, error) {
	const keyType, algorithm = 1, 3
	var labels map[int]any
	switch key := k.Key; {
	case k.Algorithm == "ES256" && key.EC2 != nil && key.EC2.Curve == "SECP256R1":
		labels = map[int]any{
			keyType: webauthncose.EllipticKey, algorithm: webauthncose.AlgES256,
			-1: webauthncose.P256, -2: key.EC2.X, -3: key.EC2.Y,
		}
	case k.Algorithm == "EDDSA" && key.OKP != nil && key.OKP.Curve == "ED25519":
		labels = map[int]any{
			keyType: webauthncose.OctetKey, algorithm: webauthncose.AlgEdDSA,
			-1: webauthncose.Ed25519, -2: key.OKP.X,
		}
	case k.Algorithm == "RS256" && key.RSA != nil:
		labels = map[int]any{keyType: webauthncose.RSAKey, algorithm: webauthncose.AlgRS256, -1: key.RSA.N, -2: key.RSA.E[:]}
	default:
		return nil, fmt.Errorf("its algorithm, %q, is not supported", k.Algorithm)
	}
	canonical, err := cbor.CTAP2EncOptions().EncMode()
	if err != nil {
		return nil, err
	}
	return canonical.Marshal(labels)
}
