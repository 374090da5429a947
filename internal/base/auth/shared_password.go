package auth

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
)

// HashSharedPassword hashes a password that belongs to no account, such as a Send's, at the cost of a login.
// The result holds its own rounds and salt.
func (s *Service) HashSharedPassword(ctx context.Context, clientHash string) (string, error) {
	salt := make([]byte, saltSize)
	rand.Read(salt)
	hash, err := s.hash(ctx, sharedPassword, clientHash, salt, s.rounds)
	return SharedPasswordHash(s.rounds, salt, hash), err
}

// SharedPasswordHash writes a PBKDF2-SHA256 hash as HashSharedPassword does.
func SharedPasswordHash(rounds int, salt, hash []byte) string {
	return fmt.Sprintf("%d %x %x", rounds, salt, hash)
}

// MatchesSharedPassword compares a password with what HashSharedPassword returned. Call it inside Try.
func (s *Service) MatchesSharedPassword(ctx context.Context, stored, clientHash string) (bool, error) {
	var rounds int
	var salt, expected []byte
	if _, err := fmt.Sscanf(stored, "%d %x %x", &rounds, &salt, &expected); err != nil {
		return false, fmt.Errorf("read a stored password hash: %w", err)
	}
	hash, err := s.hash(ctx, sharedPassword, clientHash, salt, rounds)
	return err == nil && subtle.ConstantTimeCompare(hash, expected) == 1, err
}
