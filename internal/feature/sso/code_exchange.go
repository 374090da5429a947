package sso

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/google/uuid"
	"golang.org/x/oauth2"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/identity"
)

// codeRequest is an authorization code with the values that a client sends along with it.
type codeRequest struct{ code, verifier, clientID, redirectURI, device string }

// exchangeCode starts a session for a code. Clients send the same code again with the second factor, so the code stays
// valid, on that device only, while the login waits for one. Success and every other rejection spend it.
func (s *Service) exchangeCode(c *httpx.Context, form httpx.Form, logins *identity.Service) (any, error) {
	request := codeRequest{
		code: form.Get("code"), verifier: form.Get("code_verifier"), clientID: form.Get("client_id"),
		redirectURI: form.Get("redirect_uri"), device: form.Get("deviceIdentifier"),
	}
	found, err := s.openFlow(c, request)
	if err != nil {
		return nil, err
	}
	reply, err := s.logIn(c, form, found, logins)
	switch {
	case errors.Is(err, identity.ErrUnfinished) && found.stage == codeIssued:
		if err := s.DB.Write(c.Ctx(), func(tx *gorm.DB) error {
			if err := found.spend(tx); err != nil {
				return err
			}
			return s.saveFlow(tx, found, atSecondStep, request.code, request.device)
		}); err != nil {
			return nil, fmt.Errorf("save the single sign-on for the second step: %w", err)
		}
	case err != nil && !errors.Is(err, identity.ErrUnfinished):
		return nil, s.refuse(c, found, err)
	}
	return reply, err
}

// openFlow returns the flow of a code to the client that started it.
func (s *Service) openFlow(c *httpx.Context, request codeRequest) (found *flow, err error) {
	if !s.Config.SSO.Enabled() {
		return nil, errOff
	}
	err = s.Auth.Try(c, limit.Guess{Addr: c.Addr, Account: "sso " + request.code}, errExpired, func() (bool, error) {
		found, err = s.find(c, codeIssued, request.code)
		if found == nil && err == nil {
			found, err = s.find(c, atSecondStep, request.code, request.device)
		}
		return found != nil, err
	})
	if err != nil {
		return nil, err
	}
	sameClient := found.ClientID == request.clientID && found.RedirectURI == request.redirectURI
	if !sameClient || found.Challenge != oauth2.S256ChallengeFromVerifier(request.verifier) {
		reason := httpx.Invalid("The code was issued for another client, redirect_uri or code_verifier.")
		return nil, s.refuse(c, found, reason)
	}
	return found, nil
}

// refuse spends a flow and returns the reason. After a temporary failure the flow stays, so the client may try again.
func (s *Service) refuse(c *httpx.Context, found *flow, reason error) error {
	if httpx.Refusal(reason).Status == http.StatusBadRequest {
		if err := s.DB.Write(c.Ctx(), found.spend); err != nil && !errors.Is(err, errExpired) {
			return err
		}
	}
	return reason
}

func (s *Service) logIn(c *httpx.Context, form httpx.Form, found *flow, logins *identity.Service) (any, error) {
	user, linked, err := s.accountOf(c, found.Person)
	if err != nil {
		return nil, fmt.Errorf("find the account: %w", err)
	}
	if found.SecurityStamp != uuid.Nil && found.SecurityStamp != user.SecurityStamp {
		return nil, errExpired
	}
	found.SecurityStamp = user.SecurityStamp
	if !linked && !user.EmailVerified {
		if err := s.checkOwner(c, form, user); err != nil {
			return nil, fmt.Errorf("%w: %w", identity.ErrUnfinished, err)
		}
	}
	spend := func(tx *gorm.DB) error {
		if err := found.spend(tx); err != nil {
			return err
		}
		if linked {
			return stillLinked(tx, user, found.Person)
		}
		return s.link(c, tx, user, found.Person)
	}
	login := identity.ExternalLogin{User: user, Method: "Single sign-on", Credential: auth.SSOCredential, Spend: spend}
	return logins.FinishExternalLogin(c, form, login)
}

// checkOwner asks for the master password of an account whose address was never verified. An attacker may have
// registered it and be waiting for the address's owner to use it. Only whoever registered it knows the password.
func (s *Service) checkOwner(c *httpx.Context, form httpx.Form, user *store.User) error {
	if form.Get("password") == "" {
		refusal := httpx.Invalid("An account with your address exists, but the address was never verified. "+
			"If it is yours, use single sign-on once at %s and give its master password. "+
			"If not, free the address at %[1]s#/recover-delete or ask the server's operator.", s.Config.OwnVault())
		return identity.RefusalWith(refusal.Coded("link"), "Email", user.Email)
	}
	claim, err := s.Auth.CheckLogin(c, auth.Login{
		Email: user.Email, PasswordHash: form.Get("password"), DeviceIdentifier: form.Get("deviceIdentifier"),
	})
	if err == nil && claim.User.ID != user.ID {
		return errExpired
	}
	return err
}
