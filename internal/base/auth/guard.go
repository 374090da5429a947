package auth

import (
	"context"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
)

type caller struct {
	user   *store.User
	claims accessClaims
}

// ErrMustEnrol is the answer to an account that does not meet the login policy, on routes that cannot fix that.
func (s *Service) ErrMustEnrol() *httpx.Error {
	const message = "This server requires stronger two-step login than your account has. Log in at %s/ to set it up."
	return httpx.Invalid(message, s.config.URL).Coded("enrolment")
}

// LoggedIn accepts requests with an access token whose session still exists, so a logout takes effect at once.
func (s *Service) LoggedIn() httpx.Guard {
	return httpx.Guard{Name: "user", Check: func(c *httpx.Context) error {
		if err := s.authenticate(c); err != nil {
			return err
		}
		if callerOf(c).claims.EnrolmentOnly {
			return s.ErrMustEnrol()
		}
		return nil
	}}
}

// Enrolling is LoggedIn for the routes that set up a second factor. It also accepts sessions that may do nothing else.
func (s *Service) Enrolling() httpx.Guard {
	return httpx.Guard{Name: "enrolling", Check: s.authenticate}
}

func (s *Service) authenticate(c *httpx.Context) error {
	scheme, token, _ := strings.Cut(c.Request.Header.Get("Authorization"), " ")
	var claims accessClaims
	if !strings.EqualFold(scheme, "Bearer") || s.verify(token, accessAudience, &claims) != nil {
		return httpx.ErrLoggedOut
	}
	const userOfSession = `SELECT "User".* FROM "User" JOIN "Session" ON "Session"."UserId" = "User"."Id"
		WHERE "Session"."Id" = ?`
	user, err := store.Optional[store.User](s.db.Read(c.Ctx()).Raw(userOfSession, claims.SessionID))
	if err != nil {
		return fmt.Errorf("check the session: %w", err) // not a 401, which would log the client out
	}
	if user == nil || user.Disabled || user.SecurityStamp != claims.SecurityStamp {
		return httpx.ErrLoggedOut
	}
	c.Caller = &caller{user, claims}
	return nil
}

// Caller is the session that a guard accepted.
type Caller struct {
	SessionID uuid.UUID
	// Device is the identifier that the client chose.
	Device, DeviceName string
	EnrolmentOnly      bool
}

// CallerOf returns the zero Caller on a public route.
func CallerOf(c *httpx.Context) Caller {
	found, ok := c.Caller.(*caller)
	if !ok {
		return Caller{}
	}
	claims := &found.claims
	return Caller{
		SessionID: claims.SessionID, Device: claims.Device, DeviceName: claims.DeviceName,
		EnrolmentOnly: claims.EnrolmentOnly,
	}
}

// SessionExists reports whether a session still exists, for connections that outlast their request.
func (s *Service) SessionExists(ctx context.Context, id uuid.UUID) (bool, error) {
	session, err := store.Optional[store.Session](s.db.Read(ctx).Joins(`JOIN "User" ON "User"."Id" = "Session"."UserId"`).
		Where(`"Session"."Id" = ? AND "Session"."ExpirationDate" > ? AND "User"."Disabled" = ?`, id, s.db.Now(), false))
	return session != nil, err
}

// User returns the account that LoggedIn accepted.
func User(c *httpx.Context) *store.User { return callerOf(c).user }

// CallerGuess tells the rate limiter who sent a request that LoggedIn accepted.
func CallerGuess(c *httpx.Context) limit.Guess {
	caller := callerOf(c)
	return limit.Guess{Addr: c.Addr, Account: caller.user.Email, Device: caller.claims.Device}
}

func callerOf(c *httpx.Context) *caller {
	found, ok := c.Caller.(*caller)
	if !ok {
		panic("auth: this handler needs the LoggedIn guard")
	}
	return found
}
