package twofactor

import (
	"crypto/rand"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Remember returns the token with which this device, and no other, skips the second factor that it has just given.
func (s *Service) Remember(tx *gorm.DB, user *store.User, deviceIdentifier string, factor auth.Credential) (string, error) {
	if err := s.Auth.ForgetDevice(tx, user, deviceIdentifier); err != nil {
		return "", err
	}
	secret := rand.Text()
	token := s.rememberToken(user, deviceIdentifier, secret)
	token.IssuedFor = auth.Credentials{factor}
	return secret, s.Auth.Issue(tx, token)
}

// rememberToken includes the policy's rules, so that a change of policy invalidates all remembered devices.
func (s *Service) rememberToken(user *store.User, deviceIdentifier, secret string) auth.Token {
	return auth.Token{
		Purpose: auth.RememberedDevice, User: user, Subject: deviceIdentifier, Secret: secret + s.Config.Policy.Rules(),
	}
}
