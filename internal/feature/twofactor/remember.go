package twofactor

import (
	"crypto/rand"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Remember returns the token with which this device, and no other, skips the second factor.
func (s *Service) Remember(tx *gorm.DB, user *store.User, deviceIdentifier string) (string, error) {
	if err := auth.ForgetDevice(tx, user, deviceIdentifier); err != nil {
		return "", err
	}
	secret := rand.Text()
	return secret, s.Auth.Issue(tx, s.rememberToken(user, deviceIdentifier, secret))
}

// ForgetDevices makes every device give the second factor again. Providers call it when a factor is removed
// or found to be cloned, since that factor may be the reason why a device was remembered.
func ForgetDevices(tx *gorm.DB, user *store.User) error {
	return auth.Revoke(tx, user, auth.RememberedDevice)
}

// rememberToken includes the policy's rules, so that a change of policy invalidates all remembered devices.
func (s *Service) rememberToken(user *store.User, deviceIdentifier, secret string) auth.Token {
	return auth.Token{
		Purpose: auth.RememberedDevice, User: user, Subject: deviceIdentifier, Secret: secret + s.Config.Policy.Rules(),
	}
}
