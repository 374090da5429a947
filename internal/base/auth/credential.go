package auth

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Credential names one thing that can open a session. A session ends with any of the credentials that opened it.
type Credential string

// The credentials of which an account has at most one.
const (
	PasswordCredential     Credential = "password"
	APIKeyCredential       Credential = "api-key"
	SSOCredential          Credential = "sso"
	RecoveryCodeCredential Credential = "recovery-code"
	// ApprovalCredential is another session's approval. The approved session inherits that session's credentials.
	ApprovalCredential Credential = "approval"

	// enrolled marks a session that has completed an enrolment.
	enrolled Credential = "enrolled"
	// unrecorded stands for the credentials of a session or token from before they were recorded.
	unrecorded Credential = "unrecorded"
)

const (
	keyPrefix        = "key:"
	factorPrefix     = "factor:"
	rememberedPrefix = "remembered:"
	approverPrefix   = "approved-by:"
)

// ErrCredentialRemoved rejects a login whose credential was removed or replaced while the login ran.
var ErrCredentialRemoved = httpx.Invalid("The account changed during the login. Try again.")

// ErrAPIKeysOff is the answer to any use of an API key, if the operator has turned them off.
var ErrAPIKeysOff = httpx.Invalid("This server does not allow API keys.").Coded("policy")

// KeyCredential names a security key or passkey.
func KeyCredential(key uuid.UUID) Credential { return Credential(keyPrefix + key.String()) }

// FactorCredential names a second factor other than a key, by its provider's number.
func FactorCredential(provider int) Credential {
	return Credential(factorPrefix + strconv.Itoa(provider))
}

// RememberedCredential names the token with which a device skips the second factor.
func RememberedCredential(deviceIdentifier string) Credential {
	return Credential(rememberedPrefix + deviceIdentifier)
}

// ApprovedBy names the device on which a login was approved.
func ApprovedBy(device uuid.UUID) Credential { return Credential(approverPrefix + device.String()) }

func (c Credential) cut(prefix string) (string, bool) { return strings.CutPrefix(string(c), prefix) }

func (c Credential) isRemembered() bool { return strings.HasPrefix(string(c), rememberedPrefix) }

// Credentials is all that opened one session.
type Credentials []Credential

func parseCredentials(column string) (credentials Credentials) {
	for line := range strings.SplitSeq(cmp.Or(column, string(unrecorded)), "\n") {
		credentials = append(credentials, Credential(line))
	}
	return credentials
}

// CredentialsOf returns what opened a session.
func CredentialsOf(session *store.Session) Credentials {
	if session.Credentials == "" && session.ClientID == APIKeyClientID(session.UserID) {
		return Credentials{APIKeyCredential}
	}
	return parseCredentials(session.Credentials)
}

func (c Credentials) column() string {
	return strings.Join(wire.Map(store.Distinct(c), func(one Credential) string { return string(one) }), "\n")
}

// key returns the id of the first security key or passkey, or nil.
func (c Credentials) key() *uuid.UUID {
	for _, credential := range c {
		if text, isKey := credential.cut(keyPrefix); isKey {
			if id, err := uuid.Parse(text); err == nil {
				return &id
			}
		}
	}
	return nil
}

// KeysOf returns the ids of the security keys and passkeys that opened a session, or last answered in it.
func KeysOf(session *store.Session) (keys []uuid.UUID) {
	if session.KeyID != nil {
		keys = append(keys, *session.KeyID)
	}
	for _, credential := range CredentialsOf(session) {
		if key := (Credentials{credential}).key(); key != nil {
			keys = append(keys, *key)
		}
	}
	return keys
}

// IsRecorded is false for a session that goes back to a login from before credentials were recorded.
func IsRecorded(session *store.Session) bool {
	return !slices.Contains(CredentialsOf(session), unrecorded)
}

// checkStillValid runs while the account is locked, so no session can start from a credential that was just removed.
// The security stamp covers the password, and the other credentials are spent in the same transaction.
func (s *Service) checkStillValid(tx *gorm.DB, user *store.User, credential Credential) error {
	var rows *gorm.DB
	if key := (Credentials{credential}).key(); key != nil {
		rows = access.Fido2Keys(tx, user).Where(`"Id" = ? AND "Compromised" = ?`, *key, false)
	} else if text, isFactor := credential.cut(factorPrefix); isFactor {
		provider, _ := strconv.Atoi(text) // FactorCredential wrote it
		rows = access.SecondFactors(tx, user).Where(`"Type" = ?`, provider)
	} else if device, isRemembered := credential.cut(rememberedPrefix); isRemembered {
		rows = rememberedDevice(tx, user, device)
	} else if credential == APIKeyCredential {
		current, err := store.ReloadUser(tx, user)
		if err == nil && current.SealedAPIKey != user.SealedAPIKey {
			return ErrCredentialRemoved
		}
		return err
	} else {
		return nil
	}
	return store.Affected(rows.Pluck("Id", new([]uuid.UUID)), ErrCredentialRemoved)
}
