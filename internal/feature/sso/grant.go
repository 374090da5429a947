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

// presented is a code as a client hands it in.
type presented struct{ code, verifier, clientID, redirectURI, device string }

// grant trades a code for a session. Clients send the same code again with the second factor, so it outlasts a
// login that waits for one, on that device alone. Success and every other refusal spend it.
func (s *Service) grant(c *httpx.Context, form httpx.Form, logins *identity.Service) (any, error) {
	shown := presented{form.Get("code"), form.Get("code_verifier"), form.Get("client_id"), form.Get("redirect_uri"), form.Get("deviceIdentifier")}
	found, err := s.open(c, shown)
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
			return s.keep(tx, found, atSecondStep, shown.code, shown.device)
		}); err != nil {
			return nil, err
		}
	case err != nil && !errors.Is(err, identity.ErrUnfinished):
		return nil, s.refuse(c, found, err)
	}
	return reply, err
}

// open returns the flow of a code to the client that started it.
func (s *Service) open(c *httpx.Context, shown presented) (found *flow, err error) {
	if !s.Config.SSO.Enabled() {
		return nil, errOff
	}
	err = s.Auth.Try(c, limit.Guess{Addr: c.Addr, Account: "sso " + shown.code}, errExpired, func() (bool, error) {
		found, err = s.find(c, codeIssued, shown.code)
		if found == nil && err == nil {
			found, err = s.find(c, atSecondStep, shown.code, shown.device)
		}
		return found != nil, err
	})
	if err != nil {
		return nil, err
	}
	if found.ClientID != shown.clientID || found.RedirectURI != shown.redirectURI || found.Challenge != oauth2.S256ChallengeFromVerifier(shown.verifier) {
		return nil, s.refuse(c, found, httpx.Invalid("The code was issued for another client, redirect_uri or code_verifier."))
	}
	return found, nil
}

// refuse spends a flow and returns the reason. A passing fault leaves it, so that the client may try again.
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
		return nil, err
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
	reply, err := logins.FinishExternalLogin(c, form, identity.ExternalLogin{User: user, Method: "Single sign-on", Spend: func(tx *gorm.DB) error {
		if err := found.spend(tx); err != nil {
			return err
		}
		if linked {
			return stillLinked(tx, user, found.Person)
		}
		return s.link(c, tx, user, found.Person)
	}})
	if err == nil && !linked {
		s.MailActivity(user, linkEvent(c, found.Person))
	}
	return reply, err
}

// checkOwner asks for the master password of an account whose address was never verified. Anyone may have
// registered it, to lie in wait for the address's owner, and only whoever did knows the password.
func (s *Service) checkOwner(c *httpx.Context, form httpx.Form, user *store.User) error {
	if form.Get("password") == "" {
		refusal := httpx.Invalid("An account with your address exists, but the address was never verified. If it is yours, "+
			"use single sign-on once at %s/ and give its master password. If not, ask the server's operator to delete it.", s.Config.URL)
		return identity.RefusalWith(refusal.Coded("link"), "Email", user.Email)
	}
	claim, err := s.Auth.CheckLogin(c, auth.Login{Email: user.Email, PasswordHash: form.Get("password"), DeviceIdentifier: form.Get("deviceIdentifier")})
	if err == nil && claim.User.ID != user.ID {
		return errExpired
	}
	return err
}
