package auth

import (
	"database/sql"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/store"
)

// EndCredentials ends the sessions and tokens that any of these credentials opened, inside a WriteAs transaction.
// Only the session that asked for the change is spared.
func (s *Service) EndCredentials(tx *gorm.DB, user *store.User, removed ...Credential) error {
	// A session without a record may have been opened by any key, second factor or sign-on link.
	endsUnrecorded := slices.ContainsFunc(removed, func(credential Credential) bool {
		return credential != APIKeyCredential && credential != RecoveryCodeCredential && !credential.isRemembered()
	})
	isRemoved := func(credential Credential) bool {
		return slices.Contains(removed, credential) || endsUnrecorded && credential == unrecorded
	}
	if err := endTokens(tx, user, removed); err != nil {
		return err
	}
	for _, credential := range removed {
		key := Credentials{credential}.key()
		if key == nil {
			continue
		}
		// A session in which the key only answered later goes on, without the level that the answer gave it.
		lowered := store.Columns{"KeyId": sql.NullString{}, "ProofDate": sql.NullTime{}}
		if err := otherSessions(tx, user).Where(`"KeyId" = ?`, *key).Updates(lowered).Error; err != nil {
			return err
		}
	}
	return s.endSessions(tx, user, isRemoved)
}

// ForgetDevice makes one device give the second factor again.
func (s *Service) ForgetDevice(tx *gorm.DB, user *store.User, identifier string) error {
	if err := store.Delete(rememberedDevice(tx, user, identifier)).Error; err != nil {
		return err
	}
	return s.endSessions(tx, user, func(credential Credential) bool { return credential == RememberedCredential(identifier) })
}

// ForgetDevices makes every device give the second factor again.
func (s *Service) ForgetDevices(tx *gorm.DB, user *store.User) error {
	if err := Revoke(tx, user, RememberedDevice); err != nil {
		return err
	}
	return s.endSessions(tx, user, Credential.isRemembered)
}

// DiscardRecoveryCode makes the recovery code invalid. The owner gets a new one by asking to see it.
func (s *Service) DiscardRecoveryCode(tx *gorm.DB, user *store.User) error {
	columns := store.Columns{"SealedRecoveryCode": "", "RecoveryRequestDate": sql.NullTime{}, "RecoveryCodePredatesKey": false}
	if err := store.UpdateUser(tx, user, columns); err != nil {
		return err
	}
	return s.EndCredentials(tx, user, RecoveryCodeCredential)
}

// CompleteEnrolment follows the addition of a second factor. If that was an enrolment, it ends all that the password
// alone could have obtained before: every other session, the API key, the recovery code and remembered devices.
// It reports whether it did. FirstKey says that the account had no security key or passkey until now.
func (s *Service) CompleteEnrolment(
	tx *gorm.DB, user *store.User, added Credential, firstKey bool,
) (wasEnrolment bool, _ error) {
	own := func() *gorm.DB { return access.Sessions(tx, user).Where(`"Id" = ?`, store.SessionOf(tx)) }
	session, err := store.One[store.Session](own(), store.ErrNoSession)
	if err != nil {
		return false, err
	}
	credentials := CredentialsOf(session)
	wasEnrolment = session.EnrolmentOnly && !slices.Contains(credentials, enrolled)
	if !wasEnrolment && firstKey {
		if wasEnrolment, err = s.KeysRequired(tx, user); err == nil && !wasEnrolment {
			err = markOlderSecrets(tx, user)
		}
	}
	if err != nil || !wasEnrolment {
		return false, err
	}

	columns := store.Columns{"Credentials": append(credentials, enrolled).column()}
	if key := (Credentials{added}).key(); key != nil {
		columns["KeyId"] = *key
	}
	if err := own().Updates(columns).Error; err != nil {
		return false, err
	}
	if err := store.UpdateUser(tx, user, store.Columns{"SealedApiKey": ""}); err != nil {
		return false, err
	}
	if err := s.DiscardRecoveryCode(tx, user); err != nil {
		return false, err
	}
	if err := Revoke(tx, user, RememberedDevice); err != nil {
		return false, err
	}
	return true, s.endSessions(tx, user, anyCredential)
}

// markOlderSecrets is for a first key that nothing required. The API key and the recovery code keep working, until
// the operator requires FIDO2.
func markOlderSecrets(tx *gorm.DB, user *store.User) error {
	current, err := store.ReloadUser(tx, user)
	if err != nil {
		return err
	}
	return store.UpdateUser(tx, user, store.Columns{
		"ApiKeyPredatesKey": current.SealedAPIKey != "", "RecoveryCodePredatesKey": current.SealedRecoveryCode != "",
	})
}

// Outdated reports whether the operator's policy rejects a secret, because it is older than the account's first key.
func (s *Service) Outdated(user *store.User, secret Secret) bool {
	predates := secret == APIKey && user.APIKeyPredatesKey || secret == RecoveryCode && user.RecoveryCodePredatesKey
	return predates && s.config.Policy.Require == config.RequireFIDO2
}

func anyCredential(Credential) bool { return true }

func otherSessions(tx *gorm.DB, user *store.User) *gorm.DB {
	return access.Sessions(tx, user).Where(`"Id" <> ?`, store.SessionOf(tx))
}

func (s *Service) endSessions(tx *gorm.DB, user *store.User, isRemoved func(Credential) bool) error {
	var sessions []store.Session
	if err := otherSessions(tx, user).Find(&sessions).Error; err != nil {
		return err
	}
	var ended []uuid.UUID
	for _, session := range sessions {
		if slices.ContainsFunc(CredentialsOf(&session), isRemoved) {
			ended = append(ended, session.ID)
		}
	}
	if len(ended) == 0 {
		return nil
	}
	store.AfterCommit(tx, func() { s.OnSessionsEnded(user.ID) })
	return deleteByID[store.Session](tx, ended)
}

func endTokens(tx *gorm.DB, user *store.User, removed Credentials) error {
	var tokens []store.Token
	if err := access.Tokens(tx, user).Find(&tokens).Error; err != nil {
		return err
	}
	var ended []uuid.UUID
	for _, token := range tokens {
		issuedFor := parseCredentials(token.Credentials)
		if slices.ContainsFunc(removed, func(credential Credential) bool { return slices.Contains(issuedFor, credential) }) {
			ended = append(ended, token.ID)
		}
	}
	return deleteByID[store.Token](tx, ended)
}

func deleteByID[Row any](tx *gorm.DB, ids []uuid.UUID) error {
	_, err := store.InBatches(ids, func(ids []uuid.UUID) *gorm.DB { return tx.Where(`"Id" IN ?`, ids).Delete(new(Row)) })
	return err
}
