package fido2

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// ConsoleChallenge begins a login to the admin console, and returns the request options. If a user has given the
// master password, any of that user's keys may answer. If user is nil, only a passkey with user verification may.
func (s *Service) ConsoleChallenge(c *httpx.Context, user *store.User) (any, error) {
	origin, err := s.headerOrigin(c)
	if err != nil {
		return nil, err
	}
	if user != nil {
		return s.beginAssertion(c.Ctx(), user, actionConsole, origin)
	}
	if err := s.Limiter.Use(c.Ctx(), loginChallengesPerClient, limit.Network(c.Addr)); err != nil {
		return nil, err
	}
	ceremony := s.newCeremony(actionConsole, origin)
	ceremony.UserVerification = required
	err = s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return s.issue(tx, nil, ceremony) })
	return s.requestOptions(ceremony, nil), err
}

// VerifyConsole checks the answer to ConsoleChallenge. It accepts only a key that meets the policy. If the answer
// names a known key, it returns that key even with an error, so that the failure can be recorded against it.
func (s *Service) VerifyConsole(c *httpx.Context, raw []byte) (*store.User, *store.Fido2Key, error) {
	answer, ceremony, err := s.spendChallenge(c.Ctx(), nil, actionConsole, raw)
	if err != nil {
		return nil, nil, err
	}
	query := s.DB.Read(c.Ctx()).Where(`"CredentialHash" = ?`, hashOf(answer.id()))
	key, err := store.One[store.Fido2Key](query, errUnknownKey)
	if err != nil {
		return nil, nil, err
	}
	user, err := store.One[store.User](s.DB.Read(c.Ctx()).Where(`"Id" = ?`, key.UserID), errUnknownKey)
	if err != nil {
		return nil, nil, err
	}
	counterAtIssue, offered := ceremony.Counters[key.ID]
	if withoutPassword := ceremony.Counters == nil; withoutPassword {
		counterAtIssue = counterAt(key, ceremony.issued)
		offered = key.Passkey && len(answer.Response.UserHandle) > 0
	}
	if !offered {
		return user, key, errUnknownKey
	}
	problem, err := s.verifyAndRecord(c, user, key, ceremony, answer, counterAtIssue)
	if err == nil && problem != "" {
		err = policyError(problem)
	}
	return user, key, err
}

// AssessKey returns the name of a key's model, if it is known, and what the operator's policy has against the key.
func (s *Service) AssessKey(key *store.Fido2Key) (model, problem string) {
	listed, _ := s.models.Lookup(key.AAGUID, key.AttestationKeyID)
	return listed.Name, s.policyProblem(key)
}
