package fido2

import (
	"crypto/hmac"
	"encoding/json"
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
	// Anyone may ask for a challenge, and each is a row. An open login page renews its own every two minutes.
	loginChallengesPerClient = limit.Quota{Name: "passkey challenges", Count: 200, Per: 5 * time.Minute}

	errUnknownPasskey = httpx.Invalid("This is not a passkey for this account. It may have been removed, or be a key for two-step login.").Coded("credential")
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

// loginChallenge begins a passkey login, with or without an address. It never looks the account up and never names
// a credential, so the answer cannot tell who has one: every passkey is discoverable and needs no hint.
func (s *Service) loginChallenge(c *httpx.Context) error {
	origin := c.Request.Header.Get("Origin")
	if !slices.Contains(s.Config.FIDO2.ExtensionOrigins, origin) {
		var err error
		if origin, err = s.statedOrigin(c); err != nil {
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
		return err
	}
	return c.JSON(assertionReply(s.requestOptions(ceremony, nil)))
}

func (s *Service) accountHash(email string) []byte {
	return s.Auth.ServerKey().Hash("passkey login", email)
}

// PasskeyLogin is a verified passkey.
type PasskeyLogin struct {
	User *store.User
	// Unlock is nil for a passkey that cannot decrypt the vault.
	Unlock *PRFOption
	// Objection is set if the policy does not count the passkey. It may then serve only to enrol a better one.
	Objection error
}

// VerifyLogin checks the answer to a passkey login's challenge. Signatures cannot be guessed, so it has no limiter.
func (s *Service) VerifyLogin(c *httpx.Context, deviceResponse string) (*PasskeyLogin, error) {
	answer, ceremony, err := s.spend(c.Ctx(), nil, actionPasskeyLogin, []byte(deviceResponse))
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
	if user == nil || len(answer.Response.UserHandle) == 0 || (ceremony.Account != nil && !hmac.Equal(ceremony.Account, s.accountHash(user.Email))) {
		return nil, errUnknownPasskey
	}
	problem, err := s.use(c, user, key, ceremony, answer, counterAt(key, ceremony.issued))
	if err != nil {
		return nil, err
	}
	// Read again, since a rotation between the two reads above would pair the new account with old keys.
	if key, err = store.One[store.Fido2Key](passkeys(s.DB.Read(c.Ctx()), user).Where(`"Id" = ?`, key.ID), errUnknownPasskey); err != nil {
		return nil, err
	}
	login := &PasskeyLogin{User: user, Unlock: prfOption(key)}
	if problem != "" {
		login.Objection = refusedByPolicy(problem)
	}
	return login, nil
}

// counterAt stands in for the counter that a challenge to an unknown user could not record. If the key has been used
// since, the two logins may have arrived out of order, and this one is not judged.
func counterAt(key *store.Fido2Key, issued time.Time) int64 {
	if key.LastUsedDate != nil && key.LastUsedDate.After(issued) {
		return 0
	}
	return key.SignatureCounter
}

// confirmationChallenge asks for nothing first: the passkey is the proof.
func (s *Service) confirmationChallenge(c *httpx.Context) error {
	options, err := s.beginAssertion(c.Ctx(), auth.User(c), actionConfirm, s.clientOrigin(c))
	if err != nil {
		return err
	}
	return c.JSON(assertionReply(options))
}

// confirm trades a passkey for a token that stands in for the master password.
func (s *Service) confirm(c *httpx.Context) error {
	var request struct {
		Credential json.RawMessage `json:"deviceResponse"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	if _, err := s.finishAssertion(c, auth.User(c), actionConfirm, request.Credential); err != nil {
		return err
	}
	token, err := s.Auth.PasskeyToken(c)
	if err != nil {
		return err
	}
	return c.JSON(map[string]string{"passkeyToken": token, "object": "passkeyVerification"})
}
