package fido2

import (
	"encoding/json"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
)

// Our own routes, for the web vault and for native apps.

type keyReply struct {
	ID                uuid.UUID  `json:"id"`
	Name              string     `json:"name"`
	CredentialType    int        `json:"credentialType"`
	AuthenticatorType *int       `json:"authenticatorType"`
	Transports        []string   `json:"transports"`
	Compromised       bool       `json:"compromised"`
	Synced            bool       `json:"synced"`
	CreationDate      wire.Time  `json:"creationDate"`
	LastUsedDate      *wire.Time `json:"lastUsedDate"`
}

func (s *Service) answerWithKeys(c *httpx.Context) error {
	keys, err := keysOf(s.DB.Read(c.Ctx()), auth.User(c))
	if err != nil {
		return err
	}
	return c.JSON(map[string]any{"enabled": len(keys) > 0, "object": "twoFactorFido2", "fido2Keys": wire.Map(keys, func(key store.Fido2Key) keyReply {
		return keyReply{
			ID: key.ID, Name: key.Name, CredentialType: key.CredentialType, AuthenticatorType: key.AuthenticatorType,
			Transports: transportsOf(key), Compromised: key.Compromised, Synced: key.BackupEligible,
			CreationDate: wire.Time(key.CreationDate), LastUsedDate: (*wire.Time)(key.LastUsedDate),
		}
	})})
}

func (s *Service) listKeys(c *httpx.Context) error {
	if _, err := s.Auth.BindProven(c, &auth.Proof{}); err != nil {
		return err
	}
	return s.answerWithKeys(c)
}

func (s *Service) registrationChallenge(c *httpx.Context) error {
	origin, err := s.statedOrigin(c)
	if err != nil {
		return err
	}
	var request struct {
		auth.Proof
		Selected selection `json:"authenticatorSelected"`
	}
	user, err := s.Auth.BindProven(c, &request)
	if err != nil {
		return err
	}
	options, err := s.beginRegistration(c.Ctx(), user, origin, request.Selected.Attachment)
	if err != nil {
		return err
	}
	return c.JSON(options)
}

func (s *Service) registerKey(c *httpx.Context) error {
	var request struct {
		auth.Proof
		Name       string          `json:"name"`
		Credential json.RawMessage `json:"authenticatorAttestationRaw"`
	}
	user, err := s.Auth.BindProven(c, &request)
	if err != nil {
		return err
	}
	if err := s.register(c.Ctx(), user, request.Name, 0, request.Credential); err != nil {
		return err
	}
	return s.answerWithKeys(c)
}

// assertionChallenge has no session to go by, so it checks the password as a login does.
func (s *Service) assertionChallenge(c *httpx.Context) error {
	origin, err := s.statedOrigin(c)
	if err != nil {
		return err
	}
	var request struct {
		auth.Proof
		Email            string `json:"email"`
		DeviceIdentifier string `json:"deviceIdentifier"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	claim, err := s.Auth.CheckLogin(c, auth.Login{Email: request.Email, PasswordHash: request.MasterPasswordHash, DeviceIdentifier: request.DeviceIdentifier})
	if err != nil {
		return err
	}
	options, err := s.beginAssertion(c.Ctx(), claim.User, origin)
	if err != nil {
		return err
	}
	return c.JSON(options)
}

type keyRequest struct {
	auth.Proof
	ID   uuid.UUID `json:"id"`
	Name string    `json:"name"`
}

func (s *Service) renameKey(c *httpx.Context) error {
	var request keyRequest
	user, err := s.Auth.BindProven(c, &request)
	if err != nil {
		return err
	}
	name, err := keyName(request.Name)
	if err != nil {
		return err
	}
	err = s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		return store.Affected(access.Fido2Keys(tx, user).Where(`"Id" = ?`, request.ID).Update("Name", name), errNoKey)
	})
	if err != nil {
		return err
	}
	return s.answerWithKeys(c)
}

func (s *Service) deleteKey(c *httpx.Context) error {
	var request keyRequest
	user, err := s.Auth.BindProven(c, &request)
	if err != nil {
		return err
	}
	if err := s.removeOne(c.Ctx(), user, func(key store.Fido2Key) bool { return key.ID == request.ID }); err != nil {
		return err
	}
	return s.answerWithKeys(c)
}
