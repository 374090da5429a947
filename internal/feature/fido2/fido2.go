// Package fido2 registers and verifies WebAuthn credentials: security keys, which are a second factor,
// and passkeys, which log in by themselves.
//
// go-webauthn parses and verifies the messages. The rules around them are ours: a challenge is bound to one
// origin and spent by its first answer, and a key whose counter falls behind is locked as a clone.
package fido2

import (
	"sync/atomic"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mds"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

const providerType = 7

// Service is the WebAuthn provider and the routes that manage its keys.
type Service struct {
	*core.Core
	policies *orgpolicy.Service
	models   *mds.Catalog
	flagged  atomic.Value
}

// New returns the service. Without a metadata blob, models is nil.
func New(base *core.Core, policies *orgpolicy.Service, models *mds.Catalog) *Service {
	return &Service{Core: base, policies: policies, models: models}
}

// Mount registers our own routes and Bitwarden's, which manage the same keys.
func (s *Service) Mount(r *httpx.Router) {
	user := s.Auth.Enrolling()
	proof := s.Auth.WithProofToRead(user)
	key := s.Auth.WithKey(s.Auth.WithProof(user))
	slotKey := s.Auth.WithKey(s.Auth.WithProviderProof(user, providerType))
	// Bitwarden's clients give the master password for a passkey's challenge, and not again with its answer.
	recentKey := s.Auth.WithKey(s.Auth.WithRecentProof(user))

	r.Handle(proof, s.answerWithKeys, "POST /api/two-factor/get-fido2")
	r.Handle(key, s.registrationChallenge, "POST /api/two-factor/get-fido2-regist-challenge")
	r.Handle(key, s.registerKey, "POST /api/two-factor/fido2-regist")
	r.Handle(httpx.Public, s.assertionChallenge, "POST /api/two-factor/get-fido2-auth-challenge")
	r.Handle(key, s.renameKey, "PUT /api/two-factor/fido2")
	r.Handle(key, s.deleteKey, "DELETE /api/two-factor/fido2")

	r.Handle(proof, s.listSlots, "POST /api/two-factor/get-webauthn")
	r.Handle(slotKey, s.slotChallenge, "POST /api/two-factor/get-webauthn-challenge")
	r.Handle(slotKey, s.fillSlot, "PUT /api/two-factor/webauthn", "POST /api/two-factor/webauthn")
	r.Handle(slotKey, s.deleteSlot, "DELETE /api/two-factor/webauthn")
	r.Handle(slotKey, s.deleteAllSlots, "DELETE /api/two-factor/webauthn/all")

	r.Handle(user, s.listPasskeys, "GET /api/webauthn")
	r.Handle(key, s.passkeyChallenge, "POST /api/webauthn/attestation-options")
	r.Handle(recentKey, s.registerPasskey, "POST /api/webauthn")
	r.Handle(key, s.confirmationChallenge, "POST /api/webauthn/assertion-options")
	r.Handle(recentKey, s.enableEncryption, "PUT /api/webauthn")
	r.Handle(key, s.renamePasskey, "PUT /api/webauthn/:id")
	r.Handle(key, s.deletePasskey, "POST /api/webauthn/:id/delete")
	r.Handle(user, s.confirmationChallenge, "POST /api/webauthn/verification-options")
	r.Handle(user, s.confirm, "POST /api/webauthn/verify")
	r.Handle(user, s.keyChallenge, "POST /api/webauthn/key-verification-options")
	r.Handle(user, s.verifyKey, "POST /api/webauthn/key-verify")
}

// MountIdentity registers the route with which a passkey login begins.
func (s *Service) MountIdentity(r *httpx.Router) {
	r.Handle(httpx.Public, s.loginChallenge,
		"GET /identity/accounts/webauthn/assertion-options", "POST /identity/accounts/webauthn/assertion-options")
}

// Type implements twofactor.Provider.
func (*Service) Type() int { return providerType }

// Name implements twofactor.Provider.
func (*Service) Name() string { return "Security key" }

// Enabled implements twofactor.Provider. Compromised keys count, so that a clone cannot turn the factor off.
func (s *Service) Enabled(tx *gorm.DB, user *store.User) (bool, error) {
	var count int64
	err := s.factorKeys(tx, user).Count(&count).Error
	return count > 0, err
}

// Challenge implements twofactor.Provider.
func (s *Service) Challenge(c *httpx.Context, user *store.User) (any, error) {
	return s.beginAssertion(c.Ctx(), user, actionAuthenticate, s.clientOrigin(c))
}

// Disable implements twofactor.Provider.
func (*Service) Disable(tx *gorm.DB, user *store.User) (auth.Credentials, error) {
	keys, err := deleteKeys(tx, securityKeys(tx, user))
	return credentialsOf(keys), err
}
