package fido2

import (
	"encoding/json"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Bitwarden's routes for managing passkeys.

// The values of prfStatus. Note that 0 means enabled.
const (
	prfEnabled     = 0
	prfSupported   = 1
	prfUnsupported = 2
)

type passkeyReply struct {
	keyReply
	CredentialID       string  `json:"credentialId"`
	PRFStatus          int     `json:"prfStatus"`
	EncryptedUserKey   *string `json:"encryptedUserKey"`
	EncryptedPublicKey *string `json:"encryptedPublicKey"`
	Object             string  `json:"object"`
}

func (s *Service) passkeyReply(key store.Fido2Key) passkeyReply {
	status := prfUnsupported
	if key.EncryptedUserKey != "" {
		status = prfEnabled
	} else if key.SupportsPRF {
		status = prfSupported
	}
	return passkeyReply{
		keyReply: s.keyReply(key), CredentialID: key.CredentialID, PRFStatus: status, Object: "webauthnCredential",
		EncryptedUserKey:   wire.Nullable(key.EncryptedUserKey),
		EncryptedPublicKey: wire.Nullable(key.EncryptedPublicKey),
	}
}

func (s *Service) listPasskeys(c *httpx.Context) error {
	keys, err := find(passkeys(s.DB.Read(c.Ctx()), auth.User(c)))
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(wire.Map(keys, s.passkeyReply)))
}

func (s *Service) passkeyChallenge(c *httpx.Context) error {
	options, err := s.beginRequestedRegistration(c, true)
	if err != nil {
		return err
	}
	return c.JSON(optionsReply{options, options.Challenge, "webauthnCredentialCreateOptions"})
}

func (s *Service) registerPasskey(c *httpx.Context) error {
	var request struct {
		keySet
		Name        string          `json:"name"`
		SupportsPRF bool            `json:"supportsPrf"`
		Credential  json.RawMessage `json:"deviceResponse"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	key := &store.Fido2Key{Passkey: true, Name: request.Name, SupportsPRF: request.SupportsPRF}
	if set := request.keySet; set != (keySet{}) {
		if err := set.check(); err != nil {
			return err
		}
		key.SupportsPRF = true
		key.EncryptedPrivateKey, key.EncryptedPublicKey, key.EncryptedUserKey = set.PrivateKey, set.PublicKey, set.UserKey
	}
	if err := s.register(c, auth.User(c), key, request.Credential); err != nil {
		return err
	}
	return c.JSON(s.passkeyReply(*key))
}

// enableEncryption gives a key set to the passkey that answers.
func (s *Service) enableEncryption(c *httpx.Context) error {
	var request struct {
		keySet
		Credential json.RawMessage `json:"deviceResponse"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	if err := request.check(); err != nil {
		return err
	}
	user := auth.User(c)
	key, err := s.finishAssertion(c, user, actionConfirm, request.Credential)
	if err != nil {
		return err
	}
	return s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		return store.Affected(passkeys(tx, user).Where(`"Id" = ?`, key.ID).Updates(store.Columns{
			"SupportsPrf":         true,
			"EncryptedPrivateKey": request.PrivateKey,
			"EncryptedPublicKey":  request.PublicKey,
			"EncryptedUserKey":    request.UserKey,
		}), errNoKey)
	})
}

func (s *Service) renamePasskey(c *httpx.Context) error {
	var request struct {
		Name string `json:"name"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	return s.rename(c, passkeys, c.ID("id"), request.Name)
}

func (s *Service) deletePasskey(c *httpx.Context) error {
	return s.remove(c, passkeys, store.Columns{"Id": c.ID("id")})
}
