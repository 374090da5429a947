package fido2

import (
	"crypto/hmac"
	"fmt"
	"net/http"
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

var (
	// Anyone may ask for a challenge, and each one is a database row. An open login page asks every two minutes.
	loginChallengesPerClient = limit.Quota{Name: "passkey challenges", Count: 200, Per: 5 * time.Minute}

	errUnknownPasskey = httpx.Invalid("This is not a passkey for this account. It may have been removed, " +
		"or it may be a security key for two-step login.").Coded("credential")
)

// optionsReply is how Bitwarden wraps the options of a passkey ceremony. Clients send the token back;
// we find a challenge by its value, so it only has to be there.
type optionsReply struct {
	Options any    `json:"options"`
	Token   string `json:"token"`
	Object  string `json:"object"`
}

func assertionReply(options *requestOptions) optionsReply {
	return optionsReply{options, options.Challenge, "webAuthnLoginAssertionOptions"}
}

// loginChallenge begins a passkey login, with or without an address. It never looks up the account or names a
// credential, so the response does not reveal who has a passkey. Passkeys are discoverable and need no such list.
func (s *Service) loginChallenge(c *httpx.Context) error {
	origin := c.Request.Header.Get("Origin")
	if !slices.Contains(s.Config.FIDO2.ExtensionOrigins, origin) {
		var err error
		if origin, err = s.headerOrigin(c); err != nil {
			return err
		}
	}
	ceremony := s.newCeremony(actionPasskeyLogin, origin)
	// Browsers leave the header off an extension's GET.
	ceremony.OrExtension = c.Request.Header.Get("Origin") == ""

	var request struct {
		Email string `json:"email"`
	}
	if c.Request.Method == http.MethodPost && c.Request.ContentLength != 0 {
		if err := c.Bind(&request); err != nil {
			return err
		}
	}
	if email := wire.NormalEmail(request.Email); email != "" {
		ceremony.Account = s.accountHash(email)
	}
	if err := s.Limiter.Use(c.Ctx(), loginChallengesPerClient, limit.Network(c.Addr)); err != nil {
		return err
	}
	if err := s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return s.issue(tx, nil, ceremony) }); err != nil {
		return fmt.Errorf("save the passkey challenge: %w", err)
	}
	return c.JSON(assertionReply(s.requestOptions(ceremony, nil)))
}

func (s *Service) accountHash(email string) []byte {
	return s.Auth.ServerKey().Hash("passkey login", email)
}

// PasskeyLogin is a verified passkey.
type PasskeyLogin struct {
	User       *store.User
	Credential auth.Credential
	// Unlock is nil for a passkey that cannot decrypt the vault.
	Unlock *PRFOption
	// PolicyError is set if the passkey does not meet the policy. It may then be used only to enrol a better one.
	PolicyError error
}

// VerifyLogin checks the answer to a passkey login's challenge. Signatures cannot be guessed, so it has no limiter.
func (s *Service) VerifyLogin(c *httpx.Context, deviceResponse string) (*PasskeyLogin, error) {
	answer, ceremony, err := s.spendChallenge(c.Ctx(), nil, actionPasskeyLogin, []byte(deviceResponse))
	if err != nil {
		return nil, err
	}
	key, err := store.One[store.Fido2Key](
		s.DB.Read(c.Ctx()).Where(`"CredentialHash" = ? AND "Passkey" = ?`, hashOf(answer.id()), true), errUnknownPasskey)
	if err != nil {
		return nil, err
	}
	user, err := s.DB.UserByID(c.Ctx(), key.UserID)
	if err != nil {
		return nil, err
	}
	if user == nil || len(answer.Response.UserHandle) == 0 {
		return nil, errUnknownPasskey
	}
	if ceremony.Account != nil && !hmac.Equal(ceremony.Account, s.accountHash(user.Email)) {
		return nil, errUnknownPasskey
	}
	problem, err := s.verifyAndRecord(c, user, key, ceremony, answer, counterAt(key, ceremony.issued))
	if err != nil {
		return nil, err
	}
	// Read again, since a rotation between the two reads above would pair the new account with old keys.
	query := passkeys(s.DB.Read(c.Ctx()), user).Where(`"Id" = ?`, key.ID)
	if key, err = store.One[store.Fido2Key](query, errUnknownPasskey); err != nil {
		return nil, err
	}
	login := &PasskeyLogin{User: user, Credential: auth.KeyCredential(key.ID), Unlock: prfOption(key)}
	if problem != "" {
		login.PolicyError = policyError(problem)
	}
	return login, nil
}

// counterAt estimates a key's counter at the time of a challenge that named no user and so recorded no counters. If
// the key was used since, the two logins may have arrived out of order. It then returns 0, which skips the clone check.
func counterAt(key *store.Fido2Key, issued time.Time) int64 {
	if key.LastUsedDate != nil && key.LastUsedDate.After(issued) {
		return 0
	}
	return key.SignatureCounter
}
