package wire

import (
	"encoding/json"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// Rotation is everything of an account that is encrypted under the user key, encrypted anew.
// Each feature that holds such data reads its own part.
type Rotation struct {
	OldPasswordHash string             `json:"oldMasterKeyAuthenticationHash"`
	Keys            AccountKeysRequest `json:"accountKeys"`
	KeyID           string             `json:"newUserKeyId"`
	Unlock          struct {
		Password RotatedPassword `json:"masterPasswordUnlockData"`
		Passkeys Capped[struct {
			ID        uuid.UUID `json:"id"`
			PublicKey string    `json:"encryptedPublicKey"`
			UserKey   string    `json:"encryptedUserKey"`
		}] `json:"passkeyUnlockData"`
		EmergencyAccess Capped[json.RawMessage] `json:"emergencyAccessUnlockData"`
		Recovery        Capped[struct {
			OrganizationID uuid.UUID `json:"organizationId"`
			Key            string    `json:"resetPasswordKey"`
		}] `json:"organizationAccountRecoveryUnlockData"`
	} `json:"accountUnlockData"`
	Data struct {
		Items   Capped[json.RawMessage] `json:"ciphers"`
		Sends   Capped[json.RawMessage] `json:"sends"`
		Folders Capped[struct {
			ID                OptionalID `json:"id"`
			Name              string     `json:"name"`
			LastKnownRevision string     `json:"lastKnownRevisionDate"`
		}] `json:"folders"`
	} `json:"accountData"`
}

// RotatedPassword is the new user key under the master key, which may be new as well.
type RotatedPassword struct {
	KDFType     Int    `json:"kdfType"`
	Iterations  Int    `json:"kdfIterations"`
	Memory      *Int   `json:"kdfMemory"`
	Parallelism *Int   `json:"kdfParallelism"`
	Email       string `json:"email"`
	Hash        string `json:"masterKeyAuthenticationHash"`
	UserKey     string `json:"masterKeyEncryptedUserKey"`
	Hint        string `json:"masterPasswordHint"`
}

// CheckComplete refuses a rotation unless ids names each row of stored exactly once.
// What a rotation left out could never be decrypted again.
func CheckComplete(what string, stored *gorm.DB, ids []uuid.UUID) error {
	var existing []uuid.UUID
	if err := stored.Pluck("Id", &existing).Error; err != nil {
		return err
	}
	missing := make(map[uuid.UUID]bool, len(existing))
	for _, id := range existing {
		missing[id] = true
	}
	for _, id := range ids {
		delete(missing, id)
	}
	if len(missing) > 0 || len(ids) != len(existing) {
		return httpx.Invalid("The rotation must hold all %d of the account's %s, and no others. "+
			"Nothing was changed: sync, then try again.", len(existing), what)
	}
	return nil
}
