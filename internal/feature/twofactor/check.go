package twofactor

import (
	"errors"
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
	errNotOffered = httpx.Invalid("That two-step login method is not set up for this account, or a policy does not accept it.")
	// errWrongAnswer never reaches a client, which gets the provider's own words.
	errWrongAnswer = errors.New("the provider refused the answer")
)

// Answer is the second-factor part of a login request. Provider and Token are empty on the first try.
type Answer struct {
	Provider string
	Token    string
	Device   *store.Device
}

// Outcome says how a login passed.
type Outcome struct {
	// Method names what was given after the password. It is empty if the account has no second factor.
	Method string
	// Fresh is true if a provider verified an answer just now, which is the only ground for remembering a device.
	Fresh bool
	// FallsShort limits the login to enrolment.
	FallsShort bool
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
	standing, err := s.standing(s.DB.Read(c.Ctx()), user)
	if err != nil || len(standing.offered) == 0 {
		return Outcome{FallsShort: standing.fallsShort}, err
	}
	switch {
	case answer.Token == "":
		return Outcome{}, require(c, user, standing.offered)
	case answer.Provider == recoveryType:
		if err := s.useRecoveryCode(c, claim, answer.Token); err != nil {
			return Outcome{}, err
		}
		complies, err := s.Complies(s.DB.Read(c.Ctx()), user)
		return Outcome{Method: "recovery code", FallsShort: !complies}, err
	case answer.Provider == rememberedType:
		remembered, err := s.Auth.IsTokenValid(c.Ctx(), s.rememberToken(user, answer.Device.Identifier, answer.Token))
		if err != nil || remembered {
			return Outcome{Method: "remembered device", FallsShort: standing.fallsShort}, err
		}
		return Outcome{}, require(c, user, standing.offered)
	}
	index := slices.IndexFunc(standing.offered, func(provider Provider) bool { return strconv.Itoa(provider.Type()) == answer.Provider })
	if index < 0 {
		return Outcome{}, errNotOffered
	}
	return s.checkAnswer(c, claim, standing.offered[index], answer)
}

func (s *Service) checkAnswer(c *httpx.Context, claim *auth.Claim, provider Provider, answer Answer) (Outcome, error) {
	if err := s.verify(c, claim, provider, answer); err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{Method: provider.Name(), Fresh: true}
	if s.Config.Policy.Rules() == "" {
		return outcome, nil
	}
	// An answer can change what counts: a key may show that it has a PIN, or that it is now synced.
	standing, err := s.standing(s.DB.Read(c.Ctx()), claim.User)
	if err == nil && !slices.Contains(standing.offered, provider) {
		err = errNotOffered.Coded("policy")
	}
	outcome.FallsShort = standing.fallsShort
	return outcome, err
}

// verify counts a provider's refusal as a wrong guess, and its faults as nothing.
func (s *Service) verify(c *httpx.Context, claim *auth.Claim, provider Provider, answer Answer) error {
	guess := claim.Guess
	if _, unguessable := provider.(PhishingResistant); !unguessable {
		guess = claim.CodeGuess()
	}
	var verdict error
	err := s.Auth.Try(c, guess, errWrongAnswer, func() (bool, error) {
		verdict = provider.Verify(c, claim.User, answer.Token)
		if verdict != nil && httpx.Refusal(verdict).Status == http.StatusBadRequest {
			return false, nil
		}
		return verdict == nil, verdict
	})
	if !errors.Is(err, errWrongAnswer) {
		return err
	}
	s.Alert(c, claim.User, core.Activity{Kind: "second-step-failed", Detail: provider.Name(), Device: answer.Device.Name})
	return verdict
}

func require(c *httpx.Context, user *store.User, providers []Provider) error {
	required := &RequiredError{Challenges: map[string]any{}, Hints: map[string]any{}}
	for _, provider := range providers {
		challenge, err := provider.Challenge(c, user)
		if err != nil {
			return err
		}
		number := strconv.Itoa(provider.Type())
		required.Providers = append(required.Providers, number)
		required.Challenges[number] = challenge
		if hinter, ok := provider.(Hinter); ok {
			hints, err := hinter.Hints(c, user)
			if err != nil {
				return err
			}
			maps.Copy(required.Hints, hints)
		}
	}
	return required
}
