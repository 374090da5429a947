package auth

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

// RememberedDevice is the purpose of the token with which a device skips the second factor.
var RememberedDevice = Purpose{Name: "remembered-device", Lifetime: 30 * day}

// Token is a secret that is given to a client and stored as a hash, so that it can be spent or revoked.
type Token struct {
	Purpose Purpose
	// User is nil for a token that belongs to no account.
	User *store.User
	// Subject is the address or device that the token is bound to.
	Subject string
	Secret  string
	// IssuedFor, if set, makes the token end with these credentials.
	IssuedFor Credentials
}

// NewCode returns six random digits for a person to type. Checks of it must go through the limiter.
func NewCode() string {
	var random [8]byte
	rand.Read(random[:])
	return fmt.Sprintf("%06d", binary.BigEndian.Uint64(random[:])%1_000_000)
}

// ReplaceCode issues a code from NewCode, and ends the account's earlier ones of that purpose.
func (s *Service) ReplaceCode(tx *gorm.DB, purpose Purpose, user *store.User, subject string) (string, error) {
	if err := Revoke(tx, user, purpose); err != nil {
		return "", err
	}
	code := NewCode()
	return code, s.Issue(tx, Token{Purpose: purpose, User: user, Subject: subject, Secret: code})
}

// Issue stores a token. It fails if a credential that the token is issued for has just been removed.
func (s *Service) Issue(tx *gorm.DB, token Token) error {
	for _, credential := range token.IssuedFor {
		if err := s.checkStillValid(tx, token.User, credential); err != nil {
			return err
		}
	}
	row := &store.Token{
		ID: uuid.New(), Hash: s.tokenHash(token), Purpose: token.Purpose.Name, Subject: token.Subject,
		ExpirationDate: s.db.Now().Add(token.Purpose.Lifetime), Credentials: token.IssuedFor.column(),
	}
	if token.User != nil {
		row.UserID = &token.User.ID
	}
	return tx.Create(row).Error
}

// IsTokenValid reports whether a token is valid. It does not use the token up.
func (s *Service) IsTokenValid(ctx context.Context, token Token) (bool, error) {
	credentials, err := s.IssuedFor(ctx, token)
	return credentials != nil, err
}

// IssuedFor returns the credentials for which a valid token was issued, or nil if the token is not valid.
func (s *Service) IssuedFor(ctx context.Context, token Token) (Credentials, error) {
	row, err := store.Optional[store.Token](s.matching(s.db.Read(ctx), token))
	if row == nil {
		return nil, err
	}
	return parseCredentials(row.Credentials), nil
}

// Spend uses a token up, or returns ErrBadToken. Of several who race, one succeeds.
func (s *Service) Spend(tx *gorm.DB, token Token) error {
	return store.Affected(store.Delete(s.matching(tx, token)), ErrBadToken)
}

// Hold locks a valid token's row until the transaction ends. It affects no row if the token is not valid.
func (s *Service) Hold(tx *gorm.DB, token Token) *gorm.DB {
	return s.matching(tx, token).Update("Purpose", token.Purpose.Name)
}

// Revoke ends all of an account's tokens of one purpose.
func Revoke(tx *gorm.DB, user *store.User, purpose Purpose) error {
	return store.Delete(access.Tokens(tx, user).Where(`"Purpose" = ?`, purpose.Name)).Error
}

func rememberedDevice(tx *gorm.DB, user *store.User, identifier string) *gorm.DB {
	return access.Tokens(tx, user).Where(`"Purpose" = ? AND "Subject" = ?`, RememberedDevice.Name, identifier)
}

// Sweep deletes expired sessions and tokens.
func (s *Service) Sweep(ctx context.Context) error {
	return errors.Join(
		store.Sweep[store.Session, uuid.UUID](ctx, s.db, "ExpirationDate"),
		store.Sweep[store.Token, uuid.UUID](ctx, s.db, "ExpirationDate"),
	)
}

func (s *Service) matching(tx *gorm.DB, token Token) *gorm.DB {
	return tx.Model(&store.Token{}).Where(`"Hash" = ? AND "ExpirationDate" > ?`, s.tokenHash(token), s.db.Now())
}

// tokenHash covers everything that the token is bound to, so a match proves all of it.
func (s *Service) tokenHash(token Token) []byte {
	owner := ""
	if token.User != nil {
		owner = token.User.ID.String()
	}
	return s.serverKey.Hash("token", token.Purpose.Name, owner, token.Subject, token.Secret)
}
