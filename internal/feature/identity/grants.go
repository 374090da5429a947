package identity

import (
	"crypto/subtle"
	"errors"
	"strings"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/limit"
)

var errWrongAPIKey = oauthError("invalid_client", httpx.Invalid("The API key's client_id or client_secret is incorrect."))

func (s *Service) passwordGrant(c *httpx.Context, form httpx.Form) (any, error) {
	login, err := readLogin(form)
	if err != nil {
		return nil, err
	}
	claim, err := s.Auth.CheckLogin(c, auth.Login{
		Email: form.Get("username"), PasswordHash: form.Get("password"), DeviceIdentifier: login.device.Identifier,
	})
	if err != nil {
		return nil, err
	}
	proved, err := s.secondFactor.Check(c, claim, twofactor.Answer{
		Provider: strings.TrimSpace(form.Get("twoFactorProvider")), Token: form.Get("twoFactorToken"),
		DeviceIdentifier: login.device.Identifier,
	})
	if err != nil {
		return nil, err
	}
	login.renewable = true
	login.remember = proved && strings.TrimSpace(form.Get("twoFactorRemember")) == "1"
	return s.logIn(c, claim.User, login)
}

// apiKeyGrant asks for no second factor: the key is one, and it unlocks nothing without the master password.
func (s *Service) apiKeyGrant(c *httpx.Context, form httpx.Form) (any, error) {
	login, err := readLogin(form)
	if err != nil {
		return nil, err
	}
	id, isUser := strings.CutPrefix(login.clientID, "user.")
	userID, err := uuid.Parse(id)
	if !isUser || err != nil {
		return nil, errWrongAPIKey
	}
	user, err := s.DB.UserByID(c.Ctx(), userID)
	if err != nil {
		return nil, err
	}
	guess := limit.Guess{Addr: c.Addr, Account: userID.String()}
	if user != nil {
		known, err := s.Auth.GuessAt(c, user.Email, login.device.Identifier)
		if err != nil {
			return nil, err
		}
		guess.Device = known.Device
	}
	err = s.Auth.Try(c, guess, errWrongAPIKey, func() (bool, error) {
		if user == nil {
			return false, nil
		}
		key, err := s.Auth.Open(user, auth.APIKey, user.SealedAPIKey)
		return key != "" && subtle.ConstantTimeCompare([]byte(key), []byte(strings.TrimSpace(form.Get("client_secret")))) == 1, err
	})
	if err != nil {
		return nil, err
	}
	login.clientID = auth.APIKeyClientID(userID)
	return s.logIn(c, user, login)
}

func (s *Service) refreshGrant(c *httpx.Context, form httpx.Form) (any, error) {
	grant, err := s.Auth.Refresh(c.Ctx(), form.Get("refresh_token"))
	if errors.Is(err, auth.ErrDeadSession) {
		dead := httpx.Invalid("The refresh token is not valid.")
		dead.Body = map[string]string{"error": "invalid_grant"} // with anything else, clients never log out
		return nil, dead
	}
	return newTokenReply(grant), err
}
