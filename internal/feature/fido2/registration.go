package fido2

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"slices"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

// Security keys take the low slots, which official clients choose among. Passkeys stay out of their way.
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

func (s *Service) beginRegistration(ctx context.Context, user *store.User, passkey bool, origin, attachment string) (*creationOptions, error) {
	if attachment != "" && !slices.Contains(attachments, attachment) {
		return nil, httpx.Invalid(`The authenticator attachment must be "platform" or "cross-platform".`)
	}
	if only := s.Config.Policy.Attachment; slices.Contains(attachments, only) {
		if attachment = cmp.Or(attachment, only); attachment != only {
			return nil, refusedByPolicy("This server accepts only " + only + " keys.")
		}
	}
	ceremony := s.newCeremony(registrationAction(passkey), origin)
	ceremony.Attachment = attachment
	var keys []store.Fido2Key
	err := s.DB.WriteAs(ctx, user, func(tx *gorm.DB) (err error) {
		if keys, err = s.keysWithRoom(tx, user); err != nil {
			return err
		}
		return s.issue(tx, user, ceremony)
	})
	if err != nil {
		return nil, err
	}
	// Keys that do not count are excluded too: the authenticator would overwrite one, and the new key may be refused.
	keys = slices.DeleteFunc(keys, func(key store.Fido2Key) bool { return key.Passkey != passkey })
	selected := selection{attachment, "discouraged", passkey, ceremony.UserVerification}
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

// register verifies an attestation and stores key, of which the caller has set the name and what it knows.
// A slot that is taken gives the first free one: a key is never replaced in passing.
func (s *Service) register(c *httpx.Context, user *store.User, key *store.Fido2Key, raw []byte) (err error) {
	if key.Name, err = keyName(key.Name); err != nil {
		return err
	}
	answer, ceremony, err := s.spend(c.Ctx(), user, registrationAction(key.Passkey), raw)
	if err != nil {
		return err
	}
	if err := s.verifyAttestation(ceremony, answer, key); err != nil {
		return err
	}
	key.ID, key.UserID, key.CreationDate = uuid.New(), user.ID, s.DB.Now()

	err = s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		keys, err := s.keysWithRoom(tx, user)
		if err != nil {
			return err
		}
		key.Slot = freeSlot(keys, key)
		if err := tx.Create(key).Error; err != nil {
			return err
		}
		return twofactor.EnsureRecoveryCode(tx, s.Auth, user)
	})
	if errors.Is(err, store.ErrDuplicate) {
		return httpx.Invalid("This %s is already registered.", noun(key.Passkey)).Coded("credential")
	} else if err != nil {
		return err
	}
	s.Alert(c, user, keyEvent(key.Passkey, "added", key.Name))
	return nil
}

func keyEvent(passkey bool, change, names string) core.Activity {
	kind := "key-"
	if passkey {
		kind = "passkey-"
	}
	news := "A " + noun(passkey) + " was " + change
	return core.Activity{Kind: kind + change, Detail: names, Subject: news, Text: news + ":"}
}

func (s *Service) keysWithRoom(tx *gorm.DB, user *store.User) ([]store.Fido2Key, error) {
	keys, err := find(access.Fido2Keys(tx, user))
	if err == nil && len(keys) >= s.Config.FIDO2.MaxKeys {
		return nil, httpx.Invalid("An account can have at most %d security keys and passkeys. Delete one first.", s.Config.FIDO2.MaxKeys)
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
