// Package fido2 registers security keys and verifies them as a second factor.
//
// go-webauthn parses and verifies the messages. The rules around them are ours: a challenge is bound to one
// origin and spent by its first answer, and a key whose counter falls behind is locked as a clone.
package fido2

import (
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/core"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
)

const providerType = 7

// keyManagement is the token with which newer clients manage keys after giving the master password once.
var keyManagement = auth.Purpose{Name: "manage-webauthn", Lifetime: 30 * time.Minute}

// Service is the WebAuthn provider and the routes that manage its keys.
type Service struct{ *core.Core }

// New returns the service.
func New(base *core.Core) *Service { return &Service{base} }

// Mount registers our own routes and Bitwarden's, which manage the same keys.
func (s *Service) Mount(r *httpx.Router) {
	user := s.Auth.LoggedIn()
	r.Handle(user, s.listKeys, "POST /api/two-factor/get-fido2")
	r.Handle(user, s.registrationChallenge, "POST /api/two-factor/get-fido2-regist-challenge")
	r.Handle(user, s.registerKey, "POST /api/two-factor/fido2-regist")
	r.Handle(httpx.Public, s.assertionChallenge, "POST /api/two-factor/get-fido2-auth-challenge")
	r.Handle(user, s.renameKey, "PUT /api/two-factor/fido2")
	r.Handle(user, s.deleteKey, "DELETE /api/two-factor/fido2")

	r.Handle(user, s.listSlots, "POST /api/two-factor/get-webauthn")
	r.Handle(user, s.slotChallenge, "POST /api/two-factor/get-webauthn-challenge")
	r.Handle(user, s.fillSlot, "PUT /api/two-factor/webauthn", "POST /api/two-factor/webauthn")
	r.Handle(user, s.deleteSlot, "DELETE /api/two-factor/webauthn")
	r.Handle(user, s.deleteAllSlots, "DELETE /api/two-factor/webauthn/all")
}

// Type implements twofactor.Provider.
func (*Service) Type() int { return providerType }

// Enabled implements twofactor.Provider. Compromised keys count, so that a clone cannot turn the factor off.
func (*Service) Enabled(tx *gorm.DB, user *store.User) (bool, error) {
	var count int64
	err := access.Fido2Keys(tx, user).Count(&count).Error
	return count > 0, err
}

// Challenge implements twofactor.Provider.
func (s *Service) Challenge(c *httpx.Context, user *store.User) (any, error) {
	return s.beginAssertion(c.Ctx(), user, s.clientOrigin(c))
}

// Disable implements twofactor.Provider.
func (*Service) Disable(tx *gorm.DB, user *store.User) error {
	return store.Delete(access.Fido2Keys(tx, user)).Error
}
