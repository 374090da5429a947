package sso

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/signup"
)

// firstIterations is the KDF cost that clients offer to an account that has no master password yet.
const firstIterations = 600_000

var (
	errNoSignups = httpx.Invalid(
		"No account here has your address, and single sign-on does not create one. Ask the server's operator.")
	errHasPassword = httpx.Invalid("The account already has a master password.")
)

func (s *Service) errNoEmail() error {
	return httpx.Invalid("The provider has not verified your email address, so the server cannot use it "+
		"to find your account. Verify it there, or log in with your master password and link single sign-on "+
		"in %s.", s.Config.OwnVaultInWords())
}

// accountOf returns the account that is linked to the provider's user. If there is none, it returns the account with
// the same verified address, which is linked only when the login completes. If there is neither, it creates one.
func (s *Service) accountOf(c *httpx.Context, external *externalUser) (user *store.User, linked bool, err error) {
	const linkedUser = `SELECT "User".* FROM "User" JOIN "SsoLink" ON "SsoLink"."UserId" = "User"."Id" ` +
		`WHERE "SsoLink"."IdentityHash" = ?`
	user, err = store.Optional[store.User](s.DB.Read(c.Ctx()).Raw(linkedUser, external.hash()))
	if user != nil || err != nil {
		return user, true, err
	}
	email, err := wire.Email(external.VerifiedEmail)
	// Lower-casing turns some letters into others, such as the Kelvin sign into k. That would be another mailbox.
	if err != nil || len(email) != len(strings.TrimSpace(external.VerifiedEmail)) {
		return nil, false, s.errNoEmail()
	}
	if user, err = s.DB.UserByEmail(c.Ctx(), email); err != nil {
		return nil, false, err
	}
	if user == nil {
		user, err = s.signUp(c, external, email)
		return user, true, err
	}
	if user.Email != email { // a database's collation may call two addresses equal
		return nil, false, s.errNoEmail()
	}
	return user, false, s.checkUnlinked(s.DB.Read(c.Ctx()), user)
}

func (s *Service) signUp(c *httpx.Context, external *externalUser, email string) (*store.User, error) {
	rules, domain := s.Config.SSO, email[strings.LastIndex(email, "@")+1:]
	domainAllowed := len(rules.SignupDomains) == 0 || slices.Contains(rules.SignupDomains, domain)
	if !rules.Signups || !domainAllowed {
		return nil, errNoSignups
	}
	name, err := wire.Name(external.Name)
	if err != nil {
		name = "" // an invalid name must not prevent the login
	}
	now := s.DB.Now()
	user := &store.User{
		ID: uuid.New(), Email: email, EmailVerified: true, Name: name, KDFIterations: firstIterations,
		// The hash and the salt are not read until the account has a master password.
		PasswordHash: make([]byte, sha256.Size), PasswordSalt: make([]byte, sha256.Size),
		SecurityStamp: uuid.New(), CreationDate: now, RevisionDate: now,
	}
	err = s.DB.Write(c.Ctx(), func(tx *gorm.DB) error {
		if err := tx.Create(user).Error; err != nil {
			return err
		}
		if err := signup.EndFirstInvitations(tx); err != nil {
			return err
		}
		return s.link(c, tx, user, external)
	})
	if errors.Is(err, store.ErrDuplicate) {
		return nil, errExpired // another tab was faster
	}
	if err != nil {
		return nil, fmt.Errorf("create the account: %w", err)
	}
	s.Log.Info("account created by single sign-on", "user", user.ID, "client", c.Addr)
	return user, nil
}

type firstPassword struct {
	wire.FlatKDF
	PasswordHash   string                   `json:"masterPasswordHash"`
	Key            string                   `json:"key"`
	Hint           string                   `json:"masterPasswordHint"`
	Authentication *wire.AuthenticationData `json:"masterPasswordAuthentication"`
	Unlock         *wire.UnlockData         `json:"masterPasswordUnlock"`
	Keys           *wire.KeyPair            `json:"keys"`
	AccountKeys    *wire.AccountKeysRequest `json:"accountKeys"`
}

// setPassword completes an account that single sign-on has made. The security stamp stays, since clients go on
// with the session that they have.
func (s *Service) setPassword(c *httpx.Context) error {
	var request firstPassword
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	if auth.HasPassword(user) {
		return errHasPassword
	}
	hint, hintErr := wire.Hint(request.Hint)
	flat := wire.Credentials{PasswordHash: request.PasswordHash, KDF: wire.KDF(request.FlatKDF), UserKey: request.Key}
	credentials, credentialsErr := wire.ReadCredentials(user.Email, request.Authentication, request.Unlock, flat)
	pair, pairErr := wire.ReadKeyPair(request.Keys, request.AccountKeys)
	if err := cmp.Or(hintErr, credentialsErr, credentials.KDF.Check(), pairErr); err != nil {
		return err
	}
	if err := s.Auth.SetCredentials(c.Ctx(), user, credentials); err != nil {
		return fmt.Errorf("hash the password: %w", err)
	}
	columns := auth.CredentialColumns(user)
	columns["UserKeyId"], columns["SealedHint"] = credentials.UserKeyID, s.Auth.Seal(user, auth.Hint, hint)
	return s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		current, err := store.ReloadUser(tx, user)
		switch {
		case err != nil:
			return err
		case auth.HasPassword(current):
			return errHasPassword
		case current.PrivateKey == "":
			columns["PublicKey"], columns["PrivateKey"] = pair.PublicKey, pair.PrivateKey
		case pair.PublicKey != "" && pair.PublicKey != current.PublicKey:
			return httpx.Invalid("The account already has a key pair, which cannot be replaced.")
		}
		if err := store.UpdateUser(tx, user, columns); err != nil {
			return err
		}
		return s.Record(tx, user, newActivity(c, "password-set"))
	})
}
