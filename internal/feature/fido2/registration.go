package fido2

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"slices"
	"strings"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/protocol/webauthncose"
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/feature/twofactor"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
)

var (
	algorithms = []protocol.CredentialParameter{
		{Type: protocol.PublicKeyCredentialType, Algorithm: webauthncose.AlgES256},
		{Type: protocol.PublicKeyCredentialType, Algorithm: webauthncose.AlgEdDSA},
		{Type: protocol.PublicKeyCredentialType, Algorithm: webauthncose.AlgRS256},
	}
	// The position of an attachment is its value in Fido2Key.AuthenticatorType.
	attachments = []string{"platform", "cross-platform"}
	transports  = []string{"usb", "nfc", "ble", "smart-card", "hybrid", "internal"}
)

// creationOptions is what navigator.credentials.create takes, without the publicKey wrapper.
type creationOptions struct {
	RP          map[string]string              `json:"rp"`
	User        map[string]string              `json:"user"`
	Challenge   string                         `json:"challenge"`
	Algorithms  []protocol.CredentialParameter `json:"pubKeyCredParams"`
	Timeout     int64                          `json:"timeout"`
	Attestation string                         `json:"attestation"`
	Selection   selection                      `json:"authenticatorSelection"`
	Exclude     []descriptor                   `json:"excludeCredentials"`
}

type selection struct {
	Attachment         string `json:"authenticatorAttachment,omitempty"`
	ResidentKey        string `json:"residentKey"`
	RequireResidentKey bool   `json:"requireResidentKey"`
	UserVerification   string `json:"userVerification"`
}

func (s *Service) beginRegistration(ctx context.Context, user *store.User, origin, attachment string) (*creationOptions, error) {
	if attachment != "" && !slices.Contains(attachments, attachment) {
		return nil, httpx.Invalid(`The authenticator attachment must be "platform" or "cross-platform".`)
	}
	ceremony := s.newCeremony(origin)
	ceremony.Attachment = attachment
	var keys []store.Fido2Key
	err := s.DB.WriteAs(ctx, user, func(tx *gorm.DB) (err error) {
		if keys, err = s.keysWithRoom(tx, user); err != nil {
			return err
		}
		return s.issue(tx, user, actionRegister, ceremony)
	})
	if err != nil {
		return nil, err
	}
	return &creationOptions{
		RP: map[string]string{"id": ceremony.RPID, "name": "fidovault"},
		User: map[string]string{
			"id": base64.RawURLEncoding.EncodeToString(user.ID[:]), "name": user.Email, "displayName": cmp.Or(user.Name, user.Email),
		},
		Challenge: ceremony.Challenge, Algorithms: algorithms, Timeout: s.Config.FIDO2.ChallengeTTL.Milliseconds(), Attestation: "none",
		Selection: selection{Attachment: attachment, ResidentKey: "discouraged", UserVerification: "discouraged"},
		Exclude:   wire.Map(keys, describe),
	}, nil
}

// register verifies and stores a new key. A slot that is taken, or 0, gives the first free one:
// a key is never replaced in passing.
func (s *Service) register(ctx context.Context, user *store.User, name string, slot int, raw []byte) error {
	name, nameErr := keyName(name)
	answer, answerErr := readCredential(raw)
	if err := cmp.Or(nameErr, answerErr); err != nil {
		return err
	}
	ceremony, err := s.spend(ctx, user, actionRegister, answer)
	if err != nil {
		return err
	}
	key, err := verifyAttestation(ceremony, answer)
	if err != nil {
		return err
	}
	key.ID, key.UserID, key.Name, key.CreationDate = uuid.New(), user.ID, name, s.DB.Now()

	err = s.DB.Revise(ctx, user, func(tx *gorm.DB) error {
		keys, err := s.keysWithRoom(tx, user)
		if err != nil {
			return err
		}
		key.Slot = freeSlot(keys, slot)
		if err := tx.Create(key).Error; err != nil {
			return err
		}
		return twofactor.EnsureRecoveryCode(tx, s.Auth, user)
	})
	if errors.Is(err, store.ErrDuplicate) {
		return httpx.Invalid("This security key is already registered.")
	} else if err != nil {
		return err
	}
	s.Alert(user.Email, "A security key was added", "This security key was added to your account:\n\n"+name)
	return nil
}

func verifyAttestation(ceremony *ceremony, answer *credential) (*store.Fido2Key, error) {
	attestation, err := answer.asAttestation()
	if err != nil {
		return nil, rejected(err)
	}
	const allowFraming, verifyUser, verifyPresence = false, false, true
	_, err = attestation.Verify(ceremony.Challenge, ceremony.RPID, []string{ceremony.origin}, nil,
		nil, protocol.TopOriginExplicitVerificationMode, allowFraming,
		verifyUser, verifyPresence, nil, algorithms, protocol.AttestationPolicy{}, protocol.SignaturePolicy{})
	if err != nil {
		return nil, rejected(err)
	}
	signed := attestation.Response.AttestationObject.AuthData
	if err := checkBackupFlags(signed.Flags); err != nil {
		return nil, err
	}
	// A key that cannot be parsed would turn the second factor on and never pass it.
	if _, err := webauthncose.ParsePublicKey(signed.AttData.CredentialPublicKey); err != nil {
		return nil, errMalformed.Because(err)
	}
	key := &store.Fido2Key{
		RPID: ceremony.RPID, CredentialID: answer.id(), CredentialHash: hashOf(answer.id()),
		PublicKey:        base64.RawURLEncoding.EncodeToString(signed.AttData.CredentialPublicKey),
		SignatureCounter: int64(signed.Counter), BackupEligible: signed.Flags.HasBackupEligible(), BackedUp: signed.Flags.HasBackupState(),
		Transports: strings.Join(slices.DeleteFunc(slices.Clone(transports), func(transport string) bool {
			return !slices.Contains(answer.Response.Transports, transport)
		}), ","),
	}
	copy(key.AAGUID[:], signed.AttData.AAGUID)
	if kind := slices.Index(attachments, cmp.Or(answer.Attachment, ceremony.Attachment)); kind >= 0 {
		key.AuthenticatorType = &kind
	}
	return key, nil
}

func (s *Service) keysWithRoom(tx *gorm.DB, user *store.User) ([]store.Fido2Key, error) {
	keys, err := keysOf(tx, user)
	if err == nil && len(keys) >= s.Config.FIDO2.MaxKeys {
		return nil, httpx.Invalid("An account can have at most %d security keys. Delete one first.", s.Config.FIDO2.MaxKeys)
	}
	return keys, err
}

func freeSlot(keys []store.Fido2Key, wanted int) int {
	const highestSlot = 1000
	slot := wanted
	for next := 1; slot < 1 || slot > highestSlot || slices.ContainsFunc(keys, func(key store.Fido2Key) bool { return key.Slot == slot }); next++ {
		slot = next
	}
	return slot
}
