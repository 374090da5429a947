package auth

import (
	"errors"
	"strconv"
	"time"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

var (
	passkeyProof = Purpose{Name: "passkey-proof", Lifetime: 10 * time.Minute}

	errProofExpired = httpx.Invalid("The verification has expired. Confirm that it is you again.").Coded("verification")
)

// Proof is the part of a request that shows that the account's owner is present: the master password,
// or a token that was issued a moment ago for a passkey.
type Proof struct {
	MasterPasswordHash string `json:"masterPasswordHash"`
	PasskeyToken       string `json:"passkeyToken"`
}

func (p Proof) proof() Proof { return p }

// Proven is any request that embeds Proof.
type Proven interface{ proof() Proof }

// BindProven decodes a request and verifies the proof in it.
func (s *Service) BindProven(c *httpx.Context, request Proven) (*store.User, error) {
	if err := c.Bind(request); err != nil {
		return nil, err
	}
	return User(c), s.CheckProof(c, request.proof())
}

// CheckProof verifies a proof by the caller.
func (s *Service) CheckProof(c *httpx.Context, proof Proof) error {
	switch {
	case proof.MasterPasswordHash != "":
		return s.Try(c, CallerGuess(c), errWrongPassword, func() (bool, error) {
			return s.matches(c.Ctx(), User(c), proof.MasterPasswordHash, false)
		})
	case proof.PasskeyToken != "":
		session, _, err := s.Verify(passkeyProof, proof.PasskeyToken)
		if err != nil || session != callerOf(c).claims.SessionID.String() {
			return errProofExpired
		}
		return nil
	}
	return httpx.Invalid("The master password is required.")
}

// PasskeyToken returns a token that replaces the master password, in this session only, after a passkey was verified.
func (s *Service) PasskeyToken(c *httpx.Context) (string, error) {
	return s.Sign(passkeyProof, callerOf(c).claims.SessionID.String(), "")
}

// ProviderProof is Proof for the routes that set up one second-factor provider. Newer clients give the master
// password once, and then the token that they got for it.
type ProviderProof struct {
	Proof
	Token string `json:"userVerificationToken"`
}

func (p ProviderProof) providerProof() ProviderProof { return p }

// ProviderProven is any request that embeds ProviderProof.
type ProviderProven interface{ providerProof() ProviderProof }

// BindForProvider decodes a request that embeds ProviderProof, and verifies whichever proof it holds.
func (s *Service) BindForProvider(c *httpx.Context, provider int, request ProviderProven) (*store.User, error) {
	if err := c.Bind(request); err != nil {
		return nil, err
	}
	proof := request.providerProof()
	if proof.Token == "" {
		return User(c), s.CheckProof(c, proof.Proof)
	}
	user, err := s.VerifyFor(c.Ctx(), providerSetup(provider), proof.Token, User(c).ID)
	if errors.Is(err, ErrBadToken) {
		return nil, errProofExpired
	}
	return user, err
}

// ProviderToken returns the token for BindForProvider. Give it only after BindProven, or it could renew itself for ever.
func (s *Service) ProviderToken(user *store.User, provider int) (string, error) {
	return s.SignFor(providerSetup(provider), user)
}

func providerSetup(provider int) Purpose {
	return Purpose{Name: "set-up-provider-" + strconv.Itoa(provider), Lifetime: 30 * time.Minute}
}
