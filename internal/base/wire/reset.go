package wire

import (
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// PasswordReset is a request that sets a master password without the old one, in the old or the new shape.
type PasswordReset struct {
	PasswordHash   string              `json:"newMasterPasswordHash"`
	Key            string              `json:"key"`
	Authentication *AuthenticationData `json:"authenticationData"`
	Unlock         *UnlockData         `json:"unlockData"`
}

// For returns the credentials, provided that they change nothing about the account but its password.
func (r *PasswordReset) For(user *store.User) (Credentials, error) {
	flat := Credentials{PasswordHash: r.PasswordHash, KDF: KDFOf(user), UserKey: r.Key}
	credentials, err := ReadCredentials(user.Email, r.Authentication, r.Unlock, flat)
	switch {
	case err != nil:
		return credentials, err
	case !credentials.KDF.Equal(KDFOf(user)):
		return credentials, httpx.Invalid("Resetting a password cannot change the KDF settings.")
	case credentials.UserKeyID != "" && user.UserKeyID != "" && credentials.UserKeyID != user.UserKeyID:
		return credentials, httpx.Invalid("The wrapped key is not that account's key. Start again.")
	}
	return credentials, nil
}
