package fido2

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// ConsoleChallenge begins an entry to the operator's console, and returns request options. If a user has given
// the master password, any of that user's keys may answer. If user is nil, a passkey must, and verify its holder.
func (s *Service) ConsoleChallenge(c *httpx.Context, user *store.User) (any, error) {
	origin, err := s.statedOrigin(c)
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
	return s.requestOptions(ceremony, nil), s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return s.issue(tx, nil, ceremony) })
}

// VerifyConsole checks the answer to ConsoleChallenge. It returns the key that the answer names even beside an
// error, if it is known, so that a failure can be recorded against it. Only a key that the policy counts passes.
func (s *Service) VerifyConsole(c *httpx.Context, raw []byte) (*store.User, *store.Fido2Key, error) {
	answer, ceremony, err := s.spend(c.Ctx(), nil, actionConsole, raw)
	if err != nil {
		return nil, nil, err
	}
	key, err := store.One[store.Fido2Key](s.DB.Read(c.Ctx()).Where(`"CredentialHash" = ?`, hashOf(answer.id())), errUnknownKey)
	if err != nil {
		return nil, nil, err
	}
	user, err := store.One[store.User](s.DB.Read(c.Ctx()).Where(`"Id" = ?`, key.UserID), errUnknownKey)
	if err != nil {
		return nil, nil, err
	}
	counterAtIssue, offered := ceremony.Counters[key.ID]
	if withoutPassword := ceremony.Counters == nil; withoutPassword {
		counterAtIssue, offered = counterAt(key, ceremony.issued), key.Passkey && len(answer.Response.UserHandle) > 0
	}
	if !offered {
		return user, key, errUnknownKey
	}
	problem, err := s.use(c, user, key, ceremony, answer, counterAtIssue)
	if err == nil && problem != "" {
		err = refusedByPolicy(problem)
	}
	return user, key, err
}

// AssessKey returns the name of a key's model, if it is known, and what the operator's policy has against the key.
func (s *Service) AssessKey(key *store.Fido2Key) (model, problem string) {
	listed, _ := s.models.Lookup(key.AAGUID, key.AttestationKeyID)
	return listed.Name, s.policyProblem(key)
}
