package auth

import (
	"context"
	"errors"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/store"
)

const accessAudience = "api"

// ErrBadToken means that a token is forged, expired, spent or meant for something else.
var ErrBadToken = errors.New("the token is not valid")

// Purpose is a kind of token. A token works only for the purpose that it was issued for.
type Purpose struct {
	Name     string
	Lifetime time.Duration
}

type signedClaims struct {
	jwt.RegisteredClaims
	Note string `json:"note,omitempty"`
}

// Sign returns a signed token that carries subject and note until it expires. Nothing is stored, so it works
// any number of times. Its holder can read both values.
func (s *Service) Sign(purpose Purpose, subject, note string) (string, error) {
	return s.sign(signedClaims{s.registeredClaims(purpose.Name, subject, purpose.Lifetime), note})
}

// Verify returns the values that Sign put into a token, or ErrBadToken.
func (s *Service) Verify(purpose Purpose, token string) (subject, note string, err error) {
	var claims signedClaims
	if s.verify(token, purpose.Name, &claims) != nil {
		return "", "", ErrBadToken
	}
	return claims.Subject, claims.Note, nil
}

// SignFor is Sign for a token that names an account, and becomes invalid when the security stamp changes.
func (s *Service) SignFor(purpose Purpose, user *store.User) (string, error) {
	return s.Sign(purpose, user.ID.String(), user.SecurityStamp.String())
}

// VerifyFor returns the account of a token from SignFor, provided that it is the one expected.
func (s *Service) VerifyFor(ctx context.Context, purpose Purpose, token string, userID uuid.UUID) (*store.User, error) {
	subject, stamp, err := s.Verify(purpose, token)
	if err != nil || subject != userID.String() {
		return nil, ErrBadToken
	}
	user, err := s.db.UserByID(ctx, userID)
	if err == nil && (user == nil || user.Disabled || user.SecurityStamp.String() != stamp) {
		return nil, ErrBadToken
	}
	return user, err
}

func (s *Service) registeredClaims(audience, subject string, lifetime time.Duration) jwt.RegisteredClaims {
	now := s.db.Now()
	return jwt.RegisteredClaims{
		Issuer: s.config.URL.String(), Subject: subject, Audience: jwt.ClaimStrings{audience},
		// Another replica's clock may be a little behind.
		NotBefore: jwt.NewNumericDate(now.Add(-time.Minute)), ExpiresAt: jwt.NewNumericDate(now.Add(lifetime)),
	}
}

func (s *Service) sign(claims jwt.Claims) (string, error) {
	return jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString(s.signingKey)
}

func (s *Service) verify(token, audience string, claims jwt.Claims) error {
	_, err := jwt.ParseWithClaims(token, claims, func(*jwt.Token) (any, error) { return s.signingKey, nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Name}), jwt.WithAudience(audience),
		jwt.WithExpirationRequired(), jwt.WithTimeFunc(s.db.Now))
	return err
}
