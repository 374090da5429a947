package fido2

import (
	"fmt"

	"github.com/go-webauthn/webauthn/protocol"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

var errCompromised = httpx.Invalid("This security key is marked as compromised, because it appears to have been " +
	"cloned. Use another key or your recovery code.").Coded("compromised")

// isClone is false for keys without a counter, and for synced keys, whose copies are intended. It reads the flags of
// this answer, so a clone that once claimed to be synced is still detected when the real key answers.
func isClone(counterAtIssue int64, signed *protocol.AuthenticatorData) bool {
	return !signed.Flags.HasBackupEligible() && int64(signed.Counter) <= counterAtIssue && counterAtIssue > 0
}

func (s *Service) lockClone(c *httpx.Context, user *store.User, key *store.Fido2Key) error {
	err := s.policies.ForceRemoveFactors(c, user, audit.UserUpdatedTwoStep, func(tx *gorm.DB) error {
		if err := access.Fido2Keys(tx, user).Where(`"Id" = ?`, key.ID).Update("Compromised", true).Error; err != nil {
			return err
		}
		// Nobody can tell which copy opened a session, so all sessions of the key end.
		if err := twofactor.FactorsRemoved(tx, s.Auth, user, auth.KeyCredential(key.ID)); err != nil {
			return err
		}
		return s.RecordRequest(tx, c, user, core.Activity{
			Kind: "key-cloned", Detail: key.Name, Subject: "A security key may have been cloned",
			Text: "A login used a key whose counter had gone backwards, which means that a copy of it may exist. " +
				"The devices that logged in with it were logged out. " +
				"This key is now marked as compromised and no longer works:",
		})
	})
	if err != nil {
		return fmt.Errorf("mark the cloned key as compromised: %w", err)
	}
	s.Log.Warn("cloned security key locked", "user", user.ID, "key", key.ID, "client", c.Addr)
	return errCompromised.Coded("counter")
}

// recordUse copies the signed flags into key, and stores them with the counter. It fails if the key was deleted or
// locked since it was read. The stored counter never decreases.
func (s *Service) recordUse(
	c *httpx.Context, user *store.User, key *store.Fido2Key, signed *protocol.AuthenticatorData,
) error {
	becameSynced := !key.BackupEligible && signed.Flags.HasBackupEligible()
	key.BackupEligible = key.BackupEligible || signed.Flags.HasBackupEligible()
	key.UserVerified = key.UserVerified || signed.Flags.UserVerified()
	counter := int64(signed.Counter)
	highest := gorm.Expr(`CASE WHEN "SignatureCounter" < ? THEN ? ELSE "SignatureCounter" END`, counter, counter)
	return s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		updated := access.Fido2Keys(tx, user).Where(`"Id" = ? AND "Compromised" = ?`, key.ID, false).Updates(store.Columns{
			"SignatureCounter": highest,
			"BackupEligible":   key.BackupEligible,
			"BackedUp":         signed.Flags.HasBackupState(),
			"UserVerified":     key.UserVerified,
			"LastUsedDate":     s.DB.Now(),
		})
		if err := store.Affected(updated, errUnknownKey); err != nil || !becameSynced {
			return err
		}
		return s.RecordRequest(tx, c, user, core.Activity{
			Kind: "key-synced", Detail: key.Name, Subject: "A security key is now synced",
			Text: "This key now says that it can be copied between devices. " +
				"If it is a hardware key, someone has cloned it:",
		})
	})
}
