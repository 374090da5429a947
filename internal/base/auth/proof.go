package auth

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

var (
	passkeyProof = Purpose{Name: "passkey-proof", Lifetime: 10 * time.Minute}

	errProofExpired = httpx.Invalid("The verification has expired. Confirm that it is you again.").Coded("verification")
	errNoProof      = httpx.Invalid("The master password is required.").Coded("proof")
)

// proof is the part of a request that shows that the account's owner is present.
type proof struct {
	PasswordHash string `json:"masterPasswordHash"`
	// OldPasswordHash is how a key rotation spells it.
	OldPasswordHash string `json:"oldMasterKeyAuthenticationHash"`
	PasskeyToken    string `json:"passkeyToken"`
	ProviderToken   string `json:"userVerificationToken"`
}

// checkProof verifies the proof in a request. A provider's token counts only if its purpose is given.
func (s *Service) checkProof(c *httpx.Context, provider *Purpose) error {
	var given proof
	if err := c.Peek(&given); err != nil {
		return err
	}
	var err error
	switch password := cmp.Or(given.OldPasswordHash, given.PasswordHash); {
	case provider != nil && given.ProviderToken != "":
		_, err = s.checkSessionToken(c, *provider, given.ProviderToken)
		return err
	case password != "":
		err = s.Try(c, CallerGuess(c), errWrongPassword, func() (bool, error) {
			return s.matches(c.Ctx(), User(c), password, false)
		})
	case given.PasskeyToken != "":
		err = s.checkPasskeyToken(c, given.PasskeyToken)
	default:
		err = errNoProof
	}
	if err != nil {
		return err
	}
	return s.updateSession(c, store.Columns{"ProofDate": s.db.Now()})
}

// HasRecentProof reports whether the caller's session gave the master password or a passkey a moment ago.
func (s *Service) HasRecentProof(c *httpx.Context) bool {
	given := callerOf(c).session.ProofDate
	return given != nil && s.db.Now().Sub(*given) <= s.config.Sessions.ProofTTL
}

func (s *Service) checkRecentProof(c *httpx.Context) error {
	if s.HasRecentProof(c) {
		return nil
	}
	if !HasPassword(User(c)) {
		return s.ErrProofNeeded() // a password in the request would be the account's first
	}
	err := s.checkProof(c, nil)
	if errors.Is(err, errNoProof) {
		return s.ErrProofNeeded()
	}
	return err
}

// checkSessionToken accepts a token only in the session that it was issued to, and returns its note.
func (s *Service) checkSessionToken(c *httpx.Context, purpose Purpose, token string) (note string, _ error) {
	session, note, err := s.Verify(purpose, token)
	if err != nil || session != CallerOf(c).SessionID.String() {
		return "", errProofExpired
	}
	return note, nil
}

// checkPasskeyToken rejects the token of a passkey that another session has removed, or that was found to be cloned.
// Both take the key's answer away from the session.
func (s *Service) checkPasskeyToken(c *httpx.Context, token string) error {
	note, err := s.checkSessionToken(c, passkeyProof, token)
	passkey, parseErr := uuid.Parse(note)
	if err != nil || parseErr != nil {
		return errProofExpired
	}
	if answered := callerOf(c).session.KeyID; answered != nil && *answered == passkey {
		return nil
	}
	err = s.checkStillValid(s.db.Read(c.Ctx()), User(c), KeyCredential(passkey))
	if errors.Is(err, ErrCredentialRemoved) {
		return errProofExpired
	}
	return err
}

// RecordKeyAnswer notes that a security key or passkey has answered in the caller's session.
func (s *Service) RecordKeyAnswer(c *httpx.Context, key uuid.UUID) error {
	return s.updateSession(c, store.Columns{"KeyId": key}, KeyCredential(key))
}

// RecordPasskeyProof is RecordKeyAnswer for a passkey that has verified its user, which is also proof.
// It returns a token that replaces the master password in this session's requests.
func (s *Service) RecordPasskeyProof(c *httpx.Context, key uuid.UUID) (token string, _ error) {
	if err := s.updateSession(c, store.Columns{"KeyId": key, "ProofDate": s.db.Now()}, KeyCredential(key)); err != nil {
		return "", err
	}
	return s.Sign(passkeyProof, CallerOf(c).SessionID.String(), key.String())
}

// updateSession sets columns of the caller's session, provided that the credentials which it gave are still valid.
func (s *Service) updateSession(c *httpx.Context, columns store.Columns, given ...Credential) error {
	user := User(c)
	err := s.db.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		for _, credential := range given {
			if err := s.checkStillValid(tx, user, credential); err != nil {
				return err
			}
		}
		return access.Sessions(tx, user).Where(`"Id" = ?`, CallerOf(c).SessionID).Updates(columns).Error
	})
	if err != nil {
		return fmt.Errorf("record the session's proof: %w", err)
	}
	return nil
}

// ProviderToken returns the token for WithProviderProof. A route that gives it must not accept it, or it could renew
// itself for ever.
func (s *Service) ProviderToken(c *httpx.Context, provider int) (string, error) {
	return s.Sign(providerSetup(provider), CallerOf(c).SessionID.String(), "")
}

func providerSetup(provider int) Purpose {
	return Purpose{Name: "set-up-provider-" + strconv.Itoa(provider), Lifetime: 30 * time.Minute}
}
