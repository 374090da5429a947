package fido2

import (
	"encoding/json"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// The routes by which a session raises its level. A passkey verifies its user, so its answer is also proof.
// The answer of any other key shows only that the key is present.

func (s *Service) confirmationChallenge(c *httpx.Context) error {
	return s.challengeCaller(c, actionConfirm)
}

func (s *Service) keyChallenge(c *httpx.Context) error { return s.challengeCaller(c, actionVerifyKey) }

// confirm exchanges a passkey's answer for a token that is accepted in place of the master password.
func (s *Service) confirm(c *httpx.Context) error {
	key, err := s.verifyCaller(c, actionConfirm)
	if err != nil {
		return err
	}
	token, err := s.Auth.RecordPasskeyProof(c, key.ID)
	if err != nil {
		return err
	}
	return c.JSON(map[string]string{"passkeyToken": token, "object": "passkeyVerification"})
}

func (s *Service) verifyKey(c *httpx.Context) error {
	key, err := s.verifyCaller(c, actionVerifyKey)
	if err != nil {
		return err
	}
	return s.Auth.RecordKeyAnswer(c, key.ID)
}

func (s *Service) challengeCaller(c *httpx.Context, action int) error {
	options, err := s.beginAssertion(c.Ctx(), auth.User(c), action, s.clientOrigin(c))
	if err != nil {
		return err
	}
	return c.JSON(assertionReply(options))
}

func (s *Service) verifyCaller(c *httpx.Context, action int) (*store.Fido2Key, error) {
	var request struct {
		Credential json.RawMessage `json:"deviceResponse"`
	}
	if err := c.Bind(&request); err != nil {
		return nil, err
	}
	return s.finishAssertion(c, auth.User(c), action, request.Credential)
}
