package auth

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
)

type caller struct {
	user    *store.User
	claims  accessClaims
	session store.Session
}

func (c *caller) byAPIKey() bool { return slices.Contains(CredentialsOf(&c.session), APIKeyCredential) }

// ErrMustEnrol is the answer to an account that does not meet the login policy, on routes that cannot fix that.
func (s *Service) ErrMustEnrol() *httpx.Error {
	const message = "This server requires stronger two-step login than your account has. Log in at %s to set it up."
	return httpx.Invalid(message, s.config.OwnVault()).Coded("enrolment")
}

// LoggedIn accepts requests with an access token whose session still exists, so a logout takes effect at once.
func (s *Service) LoggedIn() httpx.Guard {
	return httpx.Guard{Name: "user", Level: SessionLevel, Check: func(c *httpx.Context) error {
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
	return httpx.Guard{Name: "enrolling", Level: SessionLevel, Check: s.authenticate}
}

// userAndSession lets one query read all that the guards need.
type userAndSession struct {
	store.User
	ClientID    string
	Credentials string
	ProofDate   *time.Time
	KeyID       *uuid.UUID
}

func (s *Service) authenticate(c *httpx.Context) error {
	scheme, token, _ := strings.Cut(c.Request.Header.Get("Authorization"), " ")
	var claims accessClaims
	if !strings.EqualFold(scheme, "Bearer") || s.verify(token, accessAudience, &claims) != nil {
		return httpx.ErrLoggedOut
	}
	const userOfSession = `SELECT "User".*, "ClientId", "Credentials", "ProofDate", "KeyId"
		FROM "User" JOIN "Session" ON "Session"."UserId" = "User"."Id" WHERE "Session"."Id" = ?`
	row, err := store.Optional[userAndSession](s.db.Read(c.Ctx()).Raw(userOfSession, claims.SessionID))
	if err != nil {
		return fmt.Errorf("check the session: %w", err) // not a 401, which would log the client out
	}
	if row == nil || row.Disabled || row.SecurityStamp != claims.SecurityStamp {
		return httpx.ErrLoggedOut
	}
	found := &caller{user: &row.User, claims: claims, session: store.Session{
		ID: claims.SessionID, UserID: row.ID, ClientID: row.ClientID, EnrolmentOnly: claims.EnrolmentOnly,
		Credentials: row.Credentials, ProofDate: row.ProofDate, KeyID: row.KeyID,
	}}
	if !s.config.Sessions.APIKeys && found.byAPIKey() {
		return cmp.Or[error](s.deleteSession(c.Ctx(), &found.session), httpx.ErrLoggedOut)
	}
	c.Caller = found
	c.Request = c.Request.WithContext(store.InSession(c.Ctx(), claims.SessionID))
	return nil
}

// Caller is the session that a guard accepted.
type Caller struct {
	SessionID uuid.UUID
	// Device is the identifier that the client chose.
	Device, DeviceName string
	EnrolmentOnly      bool
	ByAPIKey           bool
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
		EnrolmentOnly: claims.EnrolmentOnly, ByAPIKey: found.byAPIKey(),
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
