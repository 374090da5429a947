package fido2

import (
	"context"
	"strings"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
)

var errNoKey = httpx.NotFound("Security key")

// descriptor names a key to a browser.
type descriptor struct {
	Type       string   `json:"type"`
	ID         string   `json:"id"`
	Transports []string `json:"transports,omitempty"`
}

func describe(key store.Fido2Key) descriptor {
	return descriptor{"public-key", key.CredentialID, transportsOf(key)}
}

func transportsOf(key store.Fido2Key) []string {
	return strings.FieldsFunc(key.Transports, func(r rune) bool { return r == ',' })
}

func keyName(name string) (string, error) { return wire.RequiredText("key's name", name, 200) }

// keysOf returns a user's keys, oldest first.
func keysOf(tx *gorm.DB, user *store.User) (keys []store.Fido2Key, err error) {
	err = access.Fido2Keys(tx, user).Order(`"CreationDate", "Slot"`).Find(&keys).Error
	return keys, err
}

// remove deletes the user's keys that match. Without keys, the provider is off.
func (s *Service) remove(ctx context.Context, user *store.User, match func(key store.Fido2Key) bool) (removed int, err error) {
	var names []string
	err = s.DB.Revise(ctx, user, func(tx *gorm.DB) error {
		names = nil
		keys, err := keysOf(tx, user)
		if err != nil {
			return err
		}
		for _, key := range keys {
			if !match(key) {
				continue
			}
			if err := store.Delete(access.Fido2Keys(tx, user).Where(`"Id" = ?`, key.ID)).Error; err != nil {
				return err
			}
			names = append(names, key.Name)
		}
		if len(names) == 0 {
			return nil
		}
		return twofactor.ForgetDevices(tx, user)
	})
	if err == nil && len(names) > 0 {
		s.Alert(user.Email, "A security key was removed", "Removed from your account:\n\n"+strings.Join(names, "\n"))
	}
	return len(names), err
}

func (s *Service) removeOne(ctx context.Context, user *store.User, match func(key store.Fido2Key) bool) error {
	removed, err := s.remove(ctx, user, match)
	if err == nil && removed == 0 {
		return errNoKey
	}
	return err
}
