package fido2

import (
	"cmp"
	"encoding/json"
	"errors"
	"strings"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Bitwarden's routes, which know a key by a small slot number. Older clients send the master password each time
// and newer ones a token, and each reads its own shape of reply, so every reply has both shapes.

type slotRequest struct {
	Slot       wire.Int        `json:"id"`
	Name       string          `json:"name"`
	Credential json.RawMessage `json:"deviceResponse"`
}

type slotList struct {
	Enabled bool   `json:"enabled"`
	Keys    []slot `json:"keys"`
}

type slot struct {
	ID       int    `json:"id"`
	Name     string `json:"name"`
	Migrated bool   `json:"migrated"`
}

type slotsReply struct {
	slotList
	WebAuthn slotList `json:"webAuthn"`
	Token    string   `json:"userVerificationToken,omitempty"`
	Object   string   `json:"object"`
}

func (s *Service) answerWithSlots(c *httpx.Context, object, token string) error {
	keys, err := find(securityKeys(s.DB.Read(c.Ctx()), auth.User(c)))
	if err != nil {
		return err
	}
	list := slotList{len(keys) > 0, wire.Map(keys, func(key store.Fido2Key) slot {
		if key.Compromised {
			key.Name += " (compromised)" // official clients show nothing but the name
		}
		return slot{ID: key.Slot, Name: key.Name, Migrated: key.AppID != ""}
	})}
	return c.JSON(slotsReply{list, list, token, object})
}

func (s *Service) listSlots(c *httpx.Context) error {
	token, err := s.Auth.ProviderToken(c, providerType)
	if err != nil {
		return err
	}
	return s.answerWithSlots(c, "twoFactorWebAuthn", token)
}

func (s *Service) slotChallenge(c *httpx.Context) error {
	options, err := s.beginRegistration(c.Ctx(), auth.User(c), false, s.clientOrigin(c), "")
	if err != nil {
		return err
	}
	return c.JSON(struct {
		*creationOptions
		Options *creationOptions `json:"options"`
		Object  string           `json:"object"`
	}{options, options, "twoFactorWebAuthnChallenge"})
}

func (s *Service) fillSlot(c *httpx.Context) error {
	var request slotRequest
	if err := c.Bind(&request); err != nil {
		return err
	}
	name := cmp.Or(strings.TrimSpace(request.Name), "Security key") // Bitwarden's server asks for none
	key := &store.Fido2Key{Name: name, Slot: int(request.Slot)}
	if err := s.register(c, auth.User(c), key, request.Credential); err != nil {
		return err
	}
	return s.answerWithSlots(c, "twoFactorWebAuthnUpdate", "")
}

func (s *Service) deleteSlot(c *httpx.Context) error {
	var request slotRequest
	if err := c.Bind(&request); err != nil {
		return err
	}
	number := int(min(max(request.Slot, 0), firstPasskeySlot))
	if err := s.remove(c, securityKeys, store.Columns{"Slot": number}); err != nil {
		return err
	}
	return s.answerWithSlots(c, "twoFactorWebAuthnDelete", "")
}

func (s *Service) deleteAllSlots(c *httpx.Context) error {
	if err := s.remove(c, securityKeys, nil); err != nil && !errors.Is(err, errNoKey) {
		return err
	}
	return c.NoContent()
}
