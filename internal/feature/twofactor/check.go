package twofactor

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Clients send these as providers, but fail if a server lists them.
const (
	rememberedType = "5"
	recoveryType   = "8"
)

var (
	errNotOffered = httpx.Invalid("That two-step login method is not set up for this account, " +
		"or a policy does not accept it.")
	errRecoveryAfterApproval = httpx.Invalid("The recovery code cannot follow another device's approval. " +
		"Log in with your master password.").Coded("proof")
	// errWrongAnswer is never sent to a client, which gets the provider's own error.
	errWrongAnswer = errors.New("the provider refused the answer")
)

// Answer is the second-factor part of a login request. Provider and Token are empty on the first try.
type Answer struct {
	Provider string
	Token    string
	Device   *store.Device
	// AfterApproval is true if the first factor was another session's approval, which is no proof.
	AfterApproval bool
	// MustBeFresh makes even a remembered device give a second factor.
	MustBeFresh bool
}

// Outcome says how a login passed.
type Outcome struct {
	// Method names what was given after the password. It is empty if the account has no second factor.
	Method string
	// Credential is what was given. If that is a remembered device, Inherited is what it was remembered for.
	Credential auth.Credential
	Inherited  auth.Credentials
	// Fresh is true if a provider verified an answer in this request. Only then may the device be remembered.
	Fresh bool
	// MustEnrol limits the login to enrolment.
	MustEnrol bool
}

// RequiredError asks the client for a second factor. Challenges is keyed by provider number.
type RequiredError struct {
	Providers  []string
	Challenges map[string]any
	Hints      map[string]any
}

func (*RequiredError) Error() string { return "second factor required" }

// Check lets a login proceed only by returning a nil error.
func (s *Service) Check(c *httpx.Context, claim *auth.Claim, answer Answer) (Outcome, error) {
	user := claim.User
	compliance, err := s.compliance(s.DB.Read(c.Ctx()), user)
	if err != nil || len(compliance.offered) == 0 {
		return Outcome{MustEnrol: compliance.mustEnrol}, err
	}
	switch {
	case answer.Token == "", answer.Provider == rememberedType && (compliance.mustEnrol || answer.MustBeFresh):
		// A remembered device must not lead to a new key.
		return Outcome{}, requireSecondFactor(c, user, compliance.offered)
	case answer.Provider == recoveryType && answer.AfterApproval:
		return Outcome{}, errRecoveryAfterApproval
	case answer.Provider == recoveryType:
		if err := s.useRecoveryCode(c, claim, answer.Token); err != nil {
			return Outcome{}, err
		}
		complies, err := s.Complies(s.DB.Read(c.Ctx()), user)
		return Outcome{Method: "recovery code", Credential: auth.RecoveryCodeCredential, MustEnrol: !complies}, err
	case answer.Provider == rememberedType:
		issuedFor, err := s.Auth.IssuedFor(c.Ctx(), s.rememberToken(user, answer.Device.Identifier, answer.Token))
		if err != nil || issuedFor != nil {
			return Outcome{
				Method: "remembered device", Inherited: issuedFor,
				Credential: auth.RememberedCredential(answer.Device.Identifier),
			}, err
		}
		return Outcome{}, requireSecondFactor(c, user, compliance.offered)
	}
	index := slices.IndexFunc(compliance.offered, func(provider Provider) bool {
		return strconv.Itoa(provider.Type()) == answer.Provider
	})
	if index < 0 {
		return Outcome{}, errNotOffered
	}
	return s.checkAnswer(c, claim, compliance.offered[index], answer)
}

func (s *Service) checkAnswer(c *httpx.Context, claim *auth.Claim, provider Provider, answer Answer) (Outcome, error) {
	credential, err := s.verify(c, claim, provider, answer)
	if err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{Method: provider.Name(), Credential: credential, Fresh: true}
	if s.Config.Policy.Rules() == "" {
		return outcome, nil
	}
	// An answer can change what the policy accepts: a key may show that it has a PIN, or that it is now synced.
	compliance, err := s.compliance(s.DB.Read(c.Ctx()), claim.User)
	if err == nil && !slices.Contains(compliance.offered, provider) {
		err = errNotOffered.Coded("policy")
	}
	outcome.MustEnrol = compliance.mustEnrol
	return outcome, err
}

// verify counts a rejected answer against the rate limit. A failure of the provider itself is not counted.
func (s *Service) verify(
	c *httpx.Context, claim *auth.Claim, provider Provider, answer Answer,
) (credential auth.Credential, _ error) {
	guess := claim.Guess
	if _, unguessable := provider.(PhishingResistant); !unguessable {
		guess = claim.CodeGuess()
	}
	var verifyErr error
	err := s.Auth.Try(c, guess, errWrongAnswer, func() (bool, error) {
		credential, verifyErr = provider.Verify(c, claim.User, answer.Token)
		if verifyErr != nil && httpx.Refusal(verifyErr).Status == http.StatusBadRequest {
			return false, nil
		}
		return verifyErr == nil, verifyErr
	})
	if !errors.Is(err, errWrongAnswer) {
		return credential, err
	}
	s.Alert(c, claim.User, core.Activity{
		Kind: "second-step-failed", Detail: provider.Name(), Device: answer.Device.Name,
	})
	return "", verifyErr
}

func requireSecondFactor(c *httpx.Context, user *store.User, providers []Provider) error {
	required := &RequiredError{Challenges: map[string]any{}, Hints: map[string]any{}}
	for _, provider := range providers {
		challenge, err := provider.Challenge(c, user)
		if err != nil {
			return fmt.Errorf("create the challenge of %s: %w", provider.Name(), err)
		}
		number := strconv.Itoa(provider.Type())
		required.Providers = append(required.Providers, number)
		required.Challenges[number] = challenge
		if hinter, ok := provider.(Hinter); ok {
			hints, err := hinter.Hints(c, user)
			if err != nil {
				return fmt.Errorf("create the hints of %s: %w", provider.Name(), err)
			}
			maps.Copy(required.Hints, hints)
		}
	}
	return required
}
