// Package account lets a user see and change the account itself: profile, credentials, address, keys, deletion.
package account

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

// SecondFactors is what the profile needs to know about two-step login.
type SecondFactors interface {
	Enabled(tx *gorm.DB, user *store.User) (bool, error)
}

// Service is /api/accounts.
type Service struct {
	*core.Core
	secondFactors SecondFactors
	policies      *orgpolicy.Service
}

// New returns the service.
func New(base *core.Core, secondFactors SecondFactors, policies *orgpolicy.Service) *Service {
	return &Service{base, secondFactors, policies}
}

// Mount registers the routes.
func (s *Service) Mount(r *httpx.Router) {
	user, enrolling := s.Auth.LoggedIn(), s.Auth.Enrolling()
	proof := s.Auth.WithProof(user)
	key := s.Auth.WithKey(proof)
	r.Handle(enrolling, s.getProfile, "GET /api/accounts/profile")
	r.Handle(user, s.setName, "PUT /api/accounts/profile", "POST /api/accounts/profile")
	r.Handle(user, s.setAvatar, "PUT /api/accounts/avatar", "POST /api/accounts/avatar")
	r.Handle(user, s.revisionDate, "GET /api/accounts/revision-date")

	r.Handle(s.Auth.WithProofToRead(enrolling), s.verifyPassword, "POST /api/accounts/verify-password")
	r.Handle(proof, s.changePassword, "POST /api/accounts/password")
	r.Handle(s.Auth.WithRecentProof(user), s.replaceTemporaryPassword, "PUT /api/accounts/update-temp-password")
	r.Handle(proof, s.changeKDF, "POST /api/accounts/kdf")
	r.Handle(proof, s.renewStamp, "POST /api/accounts/security-stamp")
	r.Handle(httpx.Public, s.mailHint, "POST /api/accounts/password-hint")

	r.Handle(proof, s.beginEmailChange, "POST /api/accounts/email-token")
	r.Handle(proof, s.changeEmail, "POST /api/accounts/email")
	r.Handle(user, s.mailVerification, "POST /api/accounts/verify-email")
	r.Handle(httpx.Public, s.verifyEmail, "POST /api/accounts/verify-email-token")
	r.Handle(key, s.setDeviceVerification, "PUT /api/accounts/verify-devices", "POST /api/accounts/verify-devices")

	r.Handle(user, s.getKeys, "GET /api/accounts/keys")
	r.Handle(s.Auth.WithRecentProof(user), s.setKeys, "POST /api/accounts/keys")
	r.Handle(user, s.setUserKeyID, "POST /api/accounts/key-management/user-key-id")
	r.Handle(key, s.apiKey(false), "POST /api/accounts/api-key")
	r.Handle(key, s.apiKey(true), "POST /api/accounts/rotate-api-key")

	r.Handle(proof, s.deleteByPassword, "DELETE /api/accounts", "POST /api/accounts/delete")
	r.Handle(httpx.Public, s.mailDeletionLink, "POST /api/accounts/delete-recover")
	r.Handle(httpx.Public, s.deleteByLink, "POST /api/accounts/delete-recover-token")
}
