package fido2

import (
	"encoding/json"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Our own routes, for the web vault and for native apps.

func (s *Service) answerWithKeys(c *httpx.Context) error {
	keys, err := find(securityKeys(s.DB.Read(c.Ctx()), auth.User(c)))
	if err != nil {
		return err
	}
	return c.JSON(map[string]any{
		"enabled": len(keys) > 0, "object": "twoFactorFido2", "fido2Keys": wire.Map(keys, s.keyReply),
	})
}

func (s *Service) registrationChallenge(c *httpx.Context) error {
	options, err := s.beginRequestedRegistration(c, false)
	if err != nil {
		return err
	}
	return c.JSON(options)
}

func (s *Service) beginRequestedRegistration(c *httpx.Context, passkey bool) (*creationOptions, error) {
	origin, err := s.headerOrigin(c)
	if err != nil {
		return nil, err
	}
	var request struct {
		Selected selection `json:"authenticatorSelected"`
	}
	if err := c.Bind(&request); err != nil {
		return nil, err
	}
	user := auth.User(c)
	return s.beginRegistration(c.Ctx(), user, passkey, origin, request.Selected.Attachment)
}

func (s *Service) registerKey(c *httpx.Context) error {
	var request struct {
		Name       string          `json:"name"`
		Credential json.RawMessage `json:"authenticatorAttestationRaw"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	if err := s.register(c, user, &store.Fido2Key{Name: request.Name}, request.Credential); err != nil {
		return err
	}
	return s.answerWithKeys(c)
}

// assertionChallenge is called without a session, so it checks the password as a login does.
func (s *Service) assertionChallenge(c *httpx.Context) error {
	origin, err := s.headerOrigin(c)
	if err != nil {
		return err
	}
	request := auth.Login{SecondStep: true} // the web vault comes here from the token route, for a fresh challenge
	if err := c.Bind(&request); err != nil {
		return err
	}
	claim, err := s.Auth.CheckLogin(c, request)
	if err != nil {
		return err
	}
	options, err := s.beginAssertion(c.Ctx(), claim.User, actionAuthenticate, origin)
	if err != nil {
		return err
	}
	s.Auth.AwaitSecondStep(claim)
	return c.JSON(options)
}

type keyRequest struct {
	ID   uuid.UUID `json:"id"`
	Name string    `json:"name"`
}

func (s *Service) renameKey(c *httpx.Context) error {
	var request keyRequest
	if err := c.Bind(&request); err != nil {
		return err
	}
	if err := s.rename(c, securityKeys, request.ID, request.Name); err != nil {
		return err
	}
	return s.answerWithKeys(c)
}

func (s *Service) deleteKey(c *httpx.Context) error {
	var request keyRequest
	if err := c.Bind(&request); err != nil {
		return err
	}
	if err := s.remove(c, securityKeys, store.Columns{"Id": request.ID}); err != nil {
		return err
	}
	return s.answerWithKeys(c)
}
