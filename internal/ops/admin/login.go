package admin

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// consoleAccount is the name under which key logins are rate limited, because a key's owner is not known beforehand.
// Signatures cannot be guessed, but each failure adds a row to the log.
const consoleAccount = "admin console"

var (
	consoleSession = auth.Purpose{Name: "admin-console", Lifetime: 30 * time.Minute}

	// errNotAdmin is only for someone who has proved to be the account's owner.
	errNotAdmin = httpx.Invalid("This account is not an admin of the server.").Coded("admin")
)

// challenge begins a login to the console: with address and master password for any key, or with neither for a passkey.
func (s *Service) challenge(c *httpx.Context) error {
	var login auth.Login
	if err := c.Bind(&login); err != nil {
		return err
	}
	var user *store.User
	if login.Email != "" || login.PasswordHash != "" {
		var err error
		if user, err = s.checkPassword(c, login); err != nil {
			return err
		}
	}
	options, err := s.keys.ConsoleChallenge(c, user)
	switch {
	case err == nil:
		return c.JSON(options)
	case user != nil && isRefusal(err):
		return s.refuseOwner(c, user.Email, err)
	}
	return err
}

// checkPassword does the same work for a wrong password whether or not the address has an account.
func (s *Service) checkPassword(c *httpx.Context, login auth.Login) (*store.User, error) {
	email, err := wire.Email(login.Email)
	if err != nil {
		return nil, err
	}
	claim, err := s.Auth.CheckLogin(c, login)
	switch {
	case errors.Is(err, auth.ErrDisabled):
		return nil, s.refuseOwner(c, email, err)
	case err != nil:
		return nil, s.refuse(c, email, err)
	case !claim.User.Admin:
		return nil, s.refuseOwner(c, email, errNotAdmin)
	}
	return claim.User, nil
}

// refuseOwner rejects someone whose password was right. That counts towards the rate limit, so it cannot fill the log.
func (s *Service) refuseOwner(c *httpx.Context, email string, cause error) error {
	alwaysFails := func() (bool, error) { return false, nil }
	err := s.Auth.Try(c, limit.Guess{Addr: c.Addr, Account: email}, cause, alwaysFails)
	return s.refuse(c, email, err)
}

// enter exchanges the answer to a challenge for a session.
func (s *Service) enter(c *httpx.Context) error {
	var request struct {
		Credential json.RawMessage `json:"credential"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user, key, err := s.checkKey(c, request.Credential)
	if err != nil {
		return err
	}
	token := sessionToken(user, rand.Text())
	token.IssuedFor = auth.Credentials{auth.KeyCredential(key.ID)}
	err = s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		if _, err := store.One[store.User](admins(tx).Where(`"Id" = ?`, user.ID), errNotAdmin); err != nil {
			return err
		}
		if err := s.Auth.Issue(tx, token); err != nil {
			return err
		}
		if err := s.Record(tx, user, core.Activity{Kind: "admin-console-entered", Detail: key.Name, Addr: c.Addr}); err != nil {
			return err
		}
		return audit.By(c, user).RecordForOperator(tx, audit.ConsoleEntered, &user.ID, key.Name)
	})
	if err != nil {
		return err
	}
	return c.JSON(map[string]any{
		"token": user.ID.String() + "." + token.Secret, "expiresIn": int(consoleSession.Lifetime.Seconds()),
		"id": user.ID, "email": user.Email,
	})
}

// checkKey returns the admin who gave an answer.
func (s *Service) checkKey(c *httpx.Context, answer []byte) (user *store.User, key *store.Fido2Key, refusal error) {
	err := s.Auth.Try(c, limit.Guess{Addr: c.Addr, Account: consoleAccount}, nil, func() (bool, error) {
		switch user, key, refusal = s.keys.VerifyConsole(c, answer); {
		case refusal != nil && !isRefusal(refusal):
			return false, refusal
		case refusal == nil && user.Disabled:
			refusal = auth.ErrDisabled
		case refusal == nil && !user.Admin:
			refusal = errNotAdmin
		}
		return refusal == nil, nil
	})
	if err != nil || refusal == nil {
		return user, key, err
	}
	email := ""
	if user != nil {
		email = user.Email
	}
	return nil, nil, s.refuse(c, email, refusal)
}

// refuse logs a failed login and returns its cause. The email address is not verified, so the log entry has no actor.
// Server faults and rate-limited requests are not logged.
func (s *Service) refuse(c *httpx.Context, email string, cause error) error {
	if !isRefusal(cause) {
		return cause
	}
	detail := httpx.Refusal(cause).Message
	if email != "" {
		detail = email + ": " + detail
	}
	// A client must not be able to avoid the log by closing its connection.
	err := s.DB.Write(context.WithoutCancel(c.Ctx()), func(tx *gorm.DB) error {
		return audit.By(c, nil).RecordForOperator(tx, audit.ConsoleRefused, nil, detail)
	})
	return cmp.Or(err, cause)
}

func isRefusal(err error) bool { return httpx.Refusal(err).Status == http.StatusBadRequest }

// sessionToken is stored, so it works on every replica, and is bound to the security stamp.
func sessionToken(user *store.User, secret string) auth.Token {
	return auth.Token{Purpose: consoleSession, User: user, Subject: user.SecurityStamp.String(), Secret: secret}
}

// checkSession is the console's guard. The token comes in a header and never as a cookie, so no other site can send it.
func (s *Service) checkSession(c *httpx.Context) error {
	scheme, bearer, _ := strings.Cut(c.Request.Header.Get("Authorization"), " ")
	owner, secret, _ := strings.Cut(bearer, ".")
	id, err := uuid.Parse(owner)
	if err != nil || !strings.EqualFold(scheme, "Bearer") {
		return httpx.ErrLoggedOut
	}
	user, err := store.One[store.User](admins(s.DB.Read(c.Ctx())).Where(`"Id" = ?`, id), httpx.ErrLoggedOut)
	if err != nil {
		return err
	}
	token := sessionToken(user, secret)
	if valid, err := s.Auth.IsTokenValid(c.Ctx(), token); !valid {
		return cmp.Or[error](err, httpx.ErrLoggedOut)
	}
	c.Caller = &Operator{Service: s, actor: audit.By(c, user), session: &token}
	return nil
}

func operatorOf(c *httpx.Context) *Operator {
	operator, ok := c.Caller.(*Operator)
	if !ok {
		panic("admin: this handler needs the console's guard")
	}
	return operator
}

func leave(c *httpx.Context) error {
	o := operatorOf(c)
	return o.write(c.Ctx(), func(tx *gorm.DB) error {
		if err := o.Auth.Spend(tx, *o.session); errors.Is(err, auth.ErrBadToken) {
			return httpx.ErrLoggedOut
		} else if err != nil {
			return err
		}
		return o.actor.RecordForOperator(tx, audit.ConsoleLeft, &o.actor.User.ID, "")
	})
}
