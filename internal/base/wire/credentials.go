package wire

import (
	"regexp"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

const maxPasswordHash = 1000

// Credentials is what a client derives from a master password, in one shape whichever way it was sent.
type Credentials struct {
	PasswordHash string
	KDF          KDF
	// UserKey is wrapped by the master key. UserKeyID is optional.
	UserKey   string
	UserKeyID string
}

// AuthenticationData is one half of how newer clients send Credentials.
type AuthenticationData struct {
	KDF  KDF    `json:"kdf"`
	Salt string `json:"salt"`
	Hash string `json:"masterPasswordAuthenticationHash"`
}

// UnlockData is the other half.
type UnlockData struct {
	KDF     KDF    `json:"kdf"`
	Salt    string `json:"salt"`
	UserKey string `json:"masterKeyWrappedUserKey"`
	KeyID   string `json:"containedKeyId"`
}

// ReadCredentials returns the nested shape if the client sent it, and else the flat one. Halves that disagree,
// or a salt other than the address, would give an account that logs in and never unlocks.
func ReadCredentials(
	email string, authentication *AuthenticationData, unlock *UnlockData, flat Credentials,
) (Credentials, error) {
	credentials := flat
	switch {
	case authentication == nil && unlock == nil:
	case authentication == nil || unlock == nil:
		return Credentials{}, httpx.Invalid("Authentication data and unlock data must be sent together.")
	case !authentication.KDF.Equal(unlock.KDF):
		return Credentials{}, httpx.Invalid("The KDF settings of the authentication data and the unlock data differ.")
	case NormalEmail(authentication.Salt) != email || NormalEmail(unlock.Salt) != email:
		return Credentials{}, httpx.Invalid("The salt must be the account's email address.")
	default:
		credentials = Credentials{
			PasswordHash: authentication.Hash, KDF: unlock.KDF, UserKey: unlock.UserKey, UserKeyID: unlock.KeyID,
		}
	}
	if credentials.PasswordHash == "" || len(credentials.PasswordHash) > maxPasswordHash {
		const message = "The new master password hash is required, in at most %d characters."
		return Credentials{}, httpx.Invalid(message, maxPasswordHash)
	}
	if credentials.UserKeyID != "" {
		if err := CheckKeyID(credentials.UserKeyID); err != nil {
			return Credentials{}, err
		}
	}
	return credentials, ShortCiphertext("key", credentials.UserKey)
}

var keyIDPattern = regexp.MustCompile(`^[0-9a-f]{32}$`)

// CheckKeyID checks the id by which clients tell one user key from another.
func CheckKeyID(id string) error {
	if !keyIDPattern.MatchString(id) {
		return httpx.Invalid("A key id is 32 lower-case hex digits.")
	}
	return nil
}
