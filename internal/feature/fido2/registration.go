package fido2

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

// Security keys use the low slot numbers, which official clients choose from. Passkeys use the numbers from here on.
const firstPasskeySlot = 1001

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
	Extensions  struct{}                       `json:"extensions"`
}

type selection struct {
	Attachment         string `json:"authenticatorAttachment,omitempty"`
	ResidentKey        string `json:"residentKey"`
	RequireResidentKey bool   `json:"requireResidentKey"`
	UserVerification   string `json:"userVerification"`
}

// userHandle differs between a user's passkeys and security keys. An authenticator keeps one discoverable
// credential per handle, so with one handle, adding a passkey could silently destroy a second factor.
func userHandle(user *store.User, passkey bool) []byte {
	if passkey {
		return append(user.ID[:len(user.ID):len(user.ID)], 'P')
	}
	return user.ID[:]
}

func registrationAction(passkey bool) int {
	if passkey {
		return actionRegisterPasskey
	}
	return actionRegister
}

func (s *Service) beginRegistration(
	ctx context.Context, user *store.User, passkey bool, origin, attachment string,
) (*creationOptions, error) {
	if attachment != "" && !slices.Contains(attachments, attachment) {
		return nil, httpx.Invalid(`The authenticator attachment must be "platform" or "cross-platform".`)
	}
	if only := s.Config.Policy.Attachment; slices.Contains(attachments, only) {
		if attachment = cmp.Or(attachment, only); attachment != only {
			return nil, policyError("This server accepts only " + only + " keys.")
		}
	}
	ceremony := s.newCeremony(registrationAction(passkey), origin)
	ceremony.Attachment = attachment
	var keys []store.Fido2Key
	err := s.DB.WriteAs(ctx, user, func(tx *gorm.DB) (err error) {
		if keys, err = s.keysIfBelowLimit(tx, user); err != nil {
			return err
		}
		return s.issue(tx, user, ceremony)
	})
	if err != nil {
		return nil, fmt.Errorf("create the registration challenge: %w", err)
	}
	// Keys that do not meet the policy are excluded too. Otherwise the authenticator could overwrite one with a new
	// key, which the policy may then reject.
	keys = slices.DeleteFunc(keys, func(key store.Fido2Key) bool { return key.Passkey != passkey })
	selected := selection{
		Attachment: attachment, ResidentKey: "discouraged", RequireResidentKey: passkey,
		UserVerification: ceremony.UserVerification,
	}
	if passkey {
		selected.ResidentKey = required
	}
	return &creationOptions{
		RP: map[string]string{"id": ceremony.RPID, "name": "fidovault"},
		User: map[string]string{
			"id":   base64.RawURLEncoding.EncodeToString(userHandle(user, passkey)),
			"name": user.Email, "displayName": cmp.Or(user.Name, user.Email),
		},
		Challenge: ceremony.Challenge, Algorithms: algorithms, Timeout: s.Config.FIDO2.ChallengeTTL.Milliseconds(),
		Attestation: s.conveyance(), Selection: selected, Exclude: wire.Map(keys, describe),
	}, nil
}

// register verifies an attestation and stores key, in which the caller has set the fields from the request.
// If the requested slot is taken, the key gets the first free one, so that no key is replaced by accident.
func (s *Service) register(c *httpx.Context, user *store.User, key *store.Fido2Key, raw []byte) (err error) {
	if key.Name, err = keyName(key.Name); err != nil {
		return err
	}
	answer, ceremony, err := s.spendChallenge(c.Ctx(), user, registrationAction(key.Passkey), raw)
	if err != nil {
		return err
	}
	if err := s.verifyAttestation(ceremony, answer, key); err != nil {
		return err
	}
	key.ID, key.UserID, key.CreationDate = uuid.New(), user.ID, s.DB.Now()

	err = s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		keys, err := s.keysIfBelowLimit(tx, user)
		if err != nil {
			return err
		}
		if err := twofactor.DiscardIdleRecoveryCode(tx, s.Auth, user); err != nil {
			return err
		}
		key.Slot = freeSlot(keys, key)
		if err := tx.Create(key).Error; err != nil {
			return err
		}
		activity := keyActivity(key.Passkey, "added", key.Name)
		return twofactor.FactorAdded(tx, s.Core, c, auth.KeyCredential(key.ID), len(keys) == 0, activity)
	})
	if errors.Is(err, store.ErrDuplicate) {
		return httpx.Invalid("This %s is already registered.", kindName(key.Passkey)).Coded("credential")
	} else if err != nil {
		return fmt.Errorf("save the key: %w", err)
	}
	return nil
}

func keyActivity(passkey bool, change, names string) core.Activity {
	kind := "key-"
	if passkey {
		kind = "passkey-"
	}
	subject := "A " + kindName(passkey) + " was " + change
	return core.Activity{Kind: kind + change, Detail: names, Subject: subject, Text: subject + ":"}
}

func (s *Service) keysIfBelowLimit(tx *gorm.DB, user *store.User) ([]store.Fido2Key, error) {
	keys, err := find(access.Fido2Keys(tx, user))
	if maxKeys := s.Config.FIDO2.MaxKeys; err == nil && len(keys) >= maxKeys {
		return nil, httpx.Invalid("An account can have at most %d security keys and passkeys. Delete one first.", maxKeys)
	}
	return keys, err
}

func freeSlot(keys []store.Fido2Key, key *store.Fido2Key) int {
	taken := wire.Map(keys, func(key store.Fido2Key) int { return key.Slot })
	slot := 1
	switch {
	case key.Passkey:
		slot = firstPasskeySlot
	case key.Slot >= 1 && key.Slot < firstPasskeySlot && !slices.Contains(taken, key.Slot):
		return key.Slot
	}
	for slices.Contains(taken, slot) {
		slot++
	}
	return slot
}
