package identity

import (
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
)

var errWrongAPIKey = oauthError("invalid_client",
	httpx.Invalid("The API key's client_id or client_secret is incorrect."))

var errOutdatedAPIKey = oauthError("invalid_client", httpx.Invalid("This API key is older than the account's first "+
	"security key, so this server no longer accepts it. Get the new API key in the web vault.").Coded("policy"))

func (s *Service) passwordGrant(c *httpx.Context, form httpx.Form) (any, error) {
	login, err := readLogin(form, "Password")
	if err != nil {
		return nil, err
	}
	claim, err := s.firstFactor(c, form, login)
	if err != nil {
		return nil, err
	}
	if err := s.checkSSOOrLeave(c, form, claim.User, login); err != nil {
		return nil, err
	}
	given, err := s.secondStep(c, form, claim, login)
	if err == nil && !given {
		err = s.verifyDevice(c, claim, form.Get("newDeviceOtp"))
	}
	if err != nil {
		return nil, err
	}
	return s.logIn(c, claim.User, login)
}

// secondStep checks the second factor, and reports whether the account has one.
func (s *Service) secondStep(c *httpx.Context, form httpx.Form, claim *auth.Claim, login *login) (given bool, _ error) {
	var provider string
	if number, known := wire.SecondFactorTypes.Parse(form.Get("twoFactorProvider")); known {
		provider = strconv.Itoa(number)
	}
	outcome, err := s.secondFactor.Check(c, claim, twofactor.Answer{
		Provider: provider, Token: form.Get("twoFactorToken"),
		Device: &login.device, AfterApproval: slices.Contains(login.Given, auth.ApprovalCredential),
		MustBeFresh: login.needsFreshFactor,
	})
	if _, challenged := errors.AsType[*twofactor.RequiredError](err); challenged {
		s.Auth.AwaitSecondStep(claim)
	}
	if err != nil {
		return false, err
	}
	if outcome.Method != "" {
		login.method += " and " + outcome.Method
		login.Given, login.Inherited = append(login.Given, outcome.Credential), outcome.Inherited
	}
	if outcome.Fresh {
		login.factor = outcome.Credential
	}
	login.mustEnrol, login.hadNoFactor = outcome.MustEnrol, outcome.Method == ""
	login.remember = outcome.Fresh && strings.TrimSpace(form.Get("twoFactorRemember")) == "1"
	return outcome.Method != "", nil
}

// firstFactor checks the master password, or the access code of a request that another device has approved.
func (s *Service) firstFactor(c *httpx.Context, form httpx.Form, login *login) (*auth.Claim, error) {
	proof := auth.Login{
		Email: form.Get("username"), PasswordHash: form.Get("password"), DeviceIdentifier: login.device.Identifier,
		SecondStep: form.Get("twoFactorToken") != "",
	}
	request := strings.TrimSpace(form.Get("authRequest"))
	if request == "" {
		login.Given, login.Proof = auth.Credentials{auth.PasswordCredential}, true
		return s.Auth.CheckLogin(c, proof)
	}
	claim, spend, err := s.deviceLogins.CheckLogin(c, request, proof)
	login.method, login.Given = "Another device", auth.Credentials{auth.ApprovalCredential}
	login.spend = func(tx *gorm.DB) error {
		ofApprover, err := spend(tx)
		login.Inherited = append(login.Inherited, ofApprover...)
		return err
	}
	if err == nil && claim.User.Disabled {
		return nil, auth.ErrDisabled
	}
	return claim, err
}

// passkeyGrant asks for no second factor: the passkey is one, and it has checked a PIN or biometric.
func (s *Service) passkeyGrant(c *httpx.Context, form httpx.Form) (any, error) {
	login, err := readLogin(form, "Passkey")
	if err != nil {
		return nil, err
	}
	passkey, err := s.passkeys.VerifyLogin(c, form.Get("deviceResponse"))
	if err != nil {
		return nil, err
	}
	login.Given, login.Proof = auth.Credentials{passkey.Credential}, true
	if err := s.checkSSOOrLeave(c, form, passkey.User, login); err != nil {
		return nil, err
	}
	complies, err := s.secondFactor.Complies(s.DB.Read(c.Ctx()), passkey.User)
	if err != nil {
		return nil, fmt.Errorf("check the login policy: %w", err)
	}
	if complies && passkey.PolicyError != nil {
		return nil, passkey.PolicyError
	}
	login.mustEnrol, login.factor = !complies, passkey.Credential
	reply, err := s.logIn(c, passkey.User, login)
	if err != nil {
		return nil, err
	}
	reply.UserDecryptionOptions.Passkey = (*pascalPRFOption)(passkey.Unlock)
	return reply, nil
}

// apiKeyGrant asks for no second factor: the key is one, and it unlocks nothing without the master password.
func (s *Service) apiKeyGrant(c *httpx.Context, form httpx.Form) (any, error) {
	login, err := readLogin(form, "API key")
	if err != nil {
		return nil, err
	}
	if !s.Config.Sessions.APIKeys {
		return nil, oauthError("invalid_client", auth.ErrAPIKeysOff)
	}
	id, isUser := strings.CutPrefix(login.ClientID, "user.")
	userID, err := uuid.Parse(id)
	if !isUser || err != nil {
		return nil, errWrongAPIKey
	}
	user, err := s.DB.UserByID(c.Ctx(), userID)
	if err != nil {
		return nil, err
	}
	guess := limit.Guess{Addr: c.Addr, Account: userID.String()}
	if user != nil {
		known, err := s.Auth.GuessAt(c, user.Email, login.device.Identifier)
		if err != nil {
			return nil, err
		}
		guess.Device = known.Device
	}
	err = s.Auth.Try(c, guess, errWrongAPIKey, func() (bool, error) {
		if user == nil {
			return false, nil
		}
		key, err := s.Auth.Open(user, auth.APIKey, user.SealedAPIKey)
		given := strings.TrimSpace(form.Get("client_secret"))
		return key != "" && subtle.ConstantTimeCompare([]byte(key), []byte(given)) == 1, err
	})
	if err != nil {
		return nil, err
	}
	if s.Auth.Outdated(user, auth.APIKey) {
		return nil, errOutdatedAPIKey
	}
	// The operator's SSO-only setting exempts API keys, because the CLI cannot use a security key.
	if err := s.checkSSORule(c, user, organizationRequiresSSO); err != nil {
		return nil, err
	}
	if err := orgpolicy.CheckAPIKey(s.DB.Read(c.Ctx()), user); err != nil {
		return nil, err
	}
	complies, err := s.secondFactor.Complies(s.DB.Read(c.Ctx()), user)
	if err != nil {
		return nil, fmt.Errorf("check the login policy: %w", err)
	}
	login.Given = auth.Credentials{auth.APIKeyCredential}
	login.spend = func(tx *gorm.DB) error { return orgpolicy.CheckAPIKey(tx, user) } // the policy may just have changed
	login.ClientID, login.Kind, login.mustEnrol = auth.APIKeyClientID(userID), auth.OneHour, !complies
	return s.logIn(c, user, login)
}

func (s *Service) refreshGrant(c *httpx.Context, form httpx.Form) (any, error) {
	tokens, err := s.Auth.Refresh(c.Ctx(), form.Get("refresh_token"), s.mayContinue)
	if errors.Is(err, auth.ErrSessionEnded) {
		dead := httpx.Invalid("The refresh token is not valid.")
		dead.Body = map[string]string{"error": "invalid_grant"} // with anything else, clients never log out
		return nil, dead
	}
	return newTokenReply(tokens), err
}

// mayContinue reports whether the policies still accept the login that opened a session.
func (s *Service) mayContinue(tx *gorm.DB, user *store.User, session *store.Session) (bool, error) {
	if skipped, err := s.skippedSSO(tx, user, session); err != nil || skipped {
		return false, err
	}
	return s.secondFactor.MayContinue(tx, user, session)
}
