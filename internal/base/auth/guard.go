package auth

import (
	"context"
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

// ErrMustEnrol is the answer to an account that falls short of the operator's policy, wherever it cannot mend that.
func (s *Service) ErrMustEnrol() *httpx.Error {
	return httpx.Invalid("This server requires stronger two-step login than your account has. Log in at %s/ to set it up.", s.config.URL).Coded("enrolment")
}

// LoggedIn admits requests with an access token whose session still exists, so a logout takes effect at once.
func (s *Service) LoggedIn() httpx.Guard {
	return httpx.Guard{Name: "user", Check: func(c *httpx.Context) error {
		if err := s.admit(c); err != nil {
			return err
		}
		if callerOf(c).claims.EnrolmentOnly {
			return s.ErrMustEnrol()
		}
		return nil
	}}
}

// Enrolling is LoggedIn for the routes that set up a second factor. It also admits sessions that may do nothing else.
func (s *Service) Enrolling() httpx.Guard { return httpx.Guard{Name: "enrolling", Check: s.admit} }

func (s *Service) admit(c *httpx.Context) error {
	scheme, token, _ := strings.Cut(c.Request.Header.Get("Authorization"), " ")
	var claims accessClaims
	if !strings.EqualFold(scheme, "Bearer") || s.verify(token, accessAudience, &claims) != nil {
		return httpx.ErrLoggedOut
	}
	user, err := store.Optional[store.User](s.db.Read(c.Ctx()).Raw(
		`SELECT "User".* FROM "User" JOIN "Session" ON "Session"."UserId" = "User"."Id" WHERE "Session"."Id" = ?`, claims.SessionID))
	if err != nil {
		return err // a fault is not a 401, which would log the client out
	}
	if user == nil || user.Disabled || user.SecurityStamp != claims.SecurityStamp {
		return httpx.ErrLoggedOut
	}
	c.Caller = &caller{user, claims}
	return nil
}

// Caller is the session that a guard admitted.
type Caller struct {
	SessionID uuid.UUID
	// Device is the identifier that the client chose.
	Device, DeviceName string
	EnrolmentOnly      bool
}

// CallerOf returns the zero Caller on a public route.
func CallerOf(c *httpx.Context) Caller {
	if admitted, ok := c.Caller.(*caller); ok {
		return Caller{admitted.claims.SessionID, admitted.claims.Device, admitted.claims.DeviceName, admitted.claims.EnrolmentOnly}
	}
	return Caller{}
}

// SessionExists reports whether a session still exists, for connections that outlast their request.
func (s *Service) SessionExists(ctx context.Context, id uuid.UUID) (bool, error) {
	session, err := store.Optional[store.Session](s.db.Read(ctx).Joins(`JOIN "User" ON "User"."Id" = "Session"."UserId"`).
		Where(`"Session"."Id" = ? AND "Session"."ExpirationDate" > ? AND "User"."Disabled" = ?`, id, s.db.Now(), false))
	return session != nil, err
}

// User returns the account that LoggedIn admitted.
func User(c *httpx.Context) *store.User { return callerOf(c).user }

// CallerGuess describes a request that LoggedIn admitted to the limiter.
func CallerGuess(c *httpx.Context) limit.Guess {
	caller := callerOf(c)
	return limit.Guess{Addr: c.Addr, Account: caller.user.Email, Device: caller.claims.Device}
}

func callerOf(c *httpx.Context) *caller {
	admitted, ok := c.Caller.(*caller)
	if !ok {
		panic("auth: this handler needs the LoggedIn guard")
	}
	return admitted
}
