package identity

import (
	"errors"
	"fmt"
	"slices"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

// SSOIdentifier is the organization identifier that clients send for single sign-on. It is a constant, because a
// server has only one provider.
const SSOIdentifier = "fidovault"

// ErrUnfinished marks an error after which the client may send the same first factor again, with more proof.
var ErrUnfinished = errors.New("the login waits for another proof")

var errSSORequired = httpx.Invalid("You must log in with single sign-on.").Coded("sso")

// With the identifier, clients go on to single sign-on by themselves.
var errUseSSO = RefusalWith(errSSORequired, "SsoOrganizationIdentifier", SSOIdentifier)

// ExternalLogin is a first factor that another feature has verified.
type ExternalLogin struct {
	User *store.User
	// Method names it in the account's history.
	Method     string
	Credential auth.Credential
	// Spend uses it up, in the transaction that starts the session.
	Spend func(tx *gorm.DB) error
}

// FinishExternalLogin checks the second factor of a token request and starts the session.
func (s *Service) FinishExternalLogin(c *httpx.Context, form httpx.Form, external ExternalLogin) (any, error) {
	login, err := readLogin(form, external.Method)
	if err != nil {
		return nil, err
	}
	user := external.User
	if user.Disabled {
		return nil, auth.ErrDisabled
	}
	// It is proof only for an account that has nothing better to give.
	login.Given, login.Proof = auth.Credentials{external.Credential}, !auth.HasPassword(user)
	guess, err := s.Auth.GuessAt(c, user.Email, login.device.Identifier)
	if err != nil {
		return nil, err
	}
	if _, err := s.secondStep(c, form, &auth.Claim{User: user, Guess: guess}, login); err != nil {
		if required, ok := errors.AsType[*twofactor.RequiredError](err); ok {
			required.Hints["Email"] = user.Email // the client has not been told whose login this is
		}
		return nil, fmt.Errorf("%w: %w", ErrUnfinished, err)
	}
	login.spend = external.Spend
	return s.logIn(c, user, login)
}

// MustUseSSO reports whether the operator or an organization requires single sign-on of a user.
// It is false if no provider is configured.
func MustUseSSO(tx *gorm.DB, cfg *config.Config, user *store.User) (bool, error) {
	if cfg.SSO.Only {
		return true, nil
	}
	return organizationRequiresSSO(tx, cfg, user)
}

func organizationRequiresSSO(tx *gorm.DB, cfg *config.Config, user *store.User) (bool, error) {
	if !cfg.SSO.Enabled() {
		return false, nil
	}
	return access.BoundBy(tx, user, access.PolicyRequireSSO)
}

// An ssoRule reports whether a user must log in with single sign-on.
type ssoRule func(*gorm.DB, *config.Config, *store.User) (bool, error)

// checkSSORule must be called after the first factor is verified, so that a stranger learns nothing about the account.
func (s *Service) checkSSORule(c *httpx.Context, user *store.User, applies ssoRule) error {
	required, err := applies(s.DB.Read(c.Ctx()), s.Config, user)
	if required && !s.Config.SSO.Only {
		return errUseSSOOrLeave
	}
	if required {
		return errUseSSO
	}
	return err
}

// skippedSSO reports whether a session was opened without single sign-on, which its account must now use. It is false
// for an account that is not linked yet, because its owner may need that session to link it.
func (s *Service) skippedSSO(tx *gorm.DB, user *store.User, session *store.Session) (bool, error) {
	if !auth.IsRecorded(session) || slices.Contains(auth.CredentialsOf(session), auth.SSOCredential) {
		return false, nil
	}
	if required, err := MustUseSSO(tx, s.Config, user); err != nil || !required {
		return false, err
	}
	var links int64
	err := access.SSOLinks(tx, user).Count(&links).Error
	return links > 0, err
}
