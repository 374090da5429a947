package auth

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

// CheckNotOvertaken stops a login that was checked just before EndSessionsWithoutKey, which it would otherwise outlive.
// Factor is the second factor that has answered, if any. The account must be locked.
func CheckNotOvertaken(tx *gorm.DB, user *store.User, factor Credential) error {
	if factor == "" || (Credentials{factor}).key() != nil {
		return nil
	}
	var keys int64
	required := access.BindingPolicies(tx, user, access.PolicyFIDO2).Select(`"Id"`)
	if err := access.Fido2Keys(tx, user).Where("EXISTS (?)", required).Count(&keys).Error; err != nil || keys == 0 {
		return err
	}
	return ErrCredentialRemoved
}

// EndSessionsWithoutKey ends the sessions in which no security key or passkey has answered, except the caller's, and
// forgets remembered devices. It leaves the security stamp, so it cannot disturb someone who logs in with a key.
func (s *Service) EndSessionsWithoutKey(tx *gorm.DB, user *store.User) error {
	if err := store.LockUsers(tx, user.ID); err != nil {
		return err
	}
	if err := s.ForgetDevices(tx, user); err != nil {
		return err
	}
	ended := store.Delete(otherSessions(tx, user).Where(`"KeyId" IS NULL`))
	if ended.RowsAffected > 0 {
		store.AfterCommit(tx, func() { s.OnSessionsEnded(user.ID) })
	}
	return ended.Error
}
