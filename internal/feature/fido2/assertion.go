package fido2

import (
	"bytes"
	"context"
	"encoding/base64"
	"fmt"
	"slices"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

var errUnknownKey = httpx.Invalid("This security key is not registered to this account.").Coded("credential")

// requestOptions is what navigator.credentials.get takes, without the publicKey wrapper.
type requestOptions struct {
	Challenge        string       `json:"challenge"`
	Timeout          int64        `json:"timeout"`
	RPID             string       `json:"rpId"`
	AllowCredentials []descriptor `json:"allowCredentials"`
	UserVerification string       `json:"userVerification"`
	Extensions       extensions   `json:"extensions,omitzero"`
}

func (s *Service) requestOptions(ceremony *ceremony, keys []store.Fido2Key) *requestOptions {
	return &requestOptions{
		Challenge: ceremony.Challenge, Timeout: s.Config.FIDO2.ChallengeTTL.Milliseconds(), RPID: ceremony.RPID,
		AllowCredentials: wire.Map(keys, describe), UserVerification: ceremony.UserVerification,
		Extensions: extensionsFor(keys),
	}
}

// beginAssertion issues a challenge to a known user: as second factor, or to confirm a change.
func (s *Service) beginAssertion(
	ctx context.Context, user *store.User, action int, origin string,
) (*requestOptions, error) {
	ceremony := s.newCeremony(action, origin)
	var keys []store.Fido2Key
	err := s.DB.WriteAs(ctx, user, func(tx *gorm.DB) (err error) {
		if keys, err = s.keysFor(tx, user, action); err != nil {
			return err
		}
		if len(keys) == 0 {
			return httpx.Invalid("This account has no %s.", kindName(action == actionConfirm))
		}
		ceremony.Counters = map[uuid.UUID]int64{}
		for _, key := range keys {
			ceremony.Counters[key.ID] = key.SignatureCounter
		}
		noneAccepted := !slices.ContainsFunc(keys, s.meetsPolicy)
		mayLeadToEnrolment := action == actionAuthenticate || action == actionVerifyKey
		if ceremony.UserVerification == required && mayLeadToEnrolment && noneAccepted {
			ceremony.UserVerification = "preferred" // a key without a PIN must still let its owner enrol a better one
		}
		return s.issue(tx, user, ceremony)
	})
	if err != nil {
		return nil, fmt.Errorf("create the WebAuthn challenge: %w", err)
	}
	keys = prefer(keys, s.meetsPolicy)
	keys = prefer(keys, func(key store.Fido2Key) bool { return !key.Compromised })
	return s.requestOptions(ceremony, keys), nil
}

// prefer returns the keys that are good, or all if none is, so that their owner learns what is wrong with them.
func prefer(keys []store.Fido2Key, good func(store.Fido2Key) bool) []store.Fido2Key {
	if !slices.ContainsFunc(keys, good) {
		return keys
	}
	return slices.DeleteFunc(keys, func(key store.Fido2Key) bool { return !good(key) })
}

func (s *Service) keysFor(tx *gorm.DB, user *store.User, action int) ([]store.Fido2Key, error) {
	switch action {
	case actionAuthenticate:
		return find(s.factorKeys(tx, user))
	case actionConsole, actionVerifyKey:
		return find(access.Fido2Keys(tx, user))
	}
	return find(passkeys(tx, user))
}

// Verify implements twofactor.Provider.
func (s *Service) Verify(c *httpx.Context, user *store.User, token string) (auth.Credential, error) {
	key, err := s.finishAssertion(c, user, actionAuthenticate, []byte(token))
	if err != nil {
		return "", err
	}
	return auth.KeyCredential(key.ID), nil
}

// finishAssertion verifies the answer to beginAssertion, and returns the key that gave it.
func (s *Service) finishAssertion(c *httpx.Context, user *store.User, action int, raw []byte) (*store.Fido2Key, error) {
	answer, ceremony, err := s.spendChallenge(c.Ctx(), user, action, raw)
	if err != nil {
		return nil, err
	}
	keys, err := s.keysFor(s.DB.Read(c.Ctx()), user, action)
	if err != nil {
		return nil, fmt.Errorf("load the keys: %w", err)
	}
	index := slices.IndexFunc(keys, func(key store.Fido2Key) bool { return key.CredentialID == answer.id() })
	if index < 0 {
		return nil, errUnknownKey
	}
	key := &keys[index]
	counterAtIssue, offered := ceremony.Counters[key.ID]
	if !offered {
		return nil, errUnknownKey
	}
	problem, err := s.verifyAndRecord(c, user, key, ceremony, answer, counterAtIssue)
	if err != nil {
		return nil, err
	}
	// A key that does not meet the policy is accepted only while its owner has no key that does. Even then, it can
	// confirm a change only during enrolment.
	confirmsOutsideEnrolment := action == actionConfirm && !auth.CallerOf(c).EnrolmentOnly
	if problem != "" && (slices.ContainsFunc(keys, s.meetsPolicy) || confirmsOutsideEnrolment) {
		return nil, policyError(problem)
	}
	return key, nil
}

// verifyAndRecord verifies an assertion by key and records the use. If the policy does not accept it, problem says why.
func (s *Service) verifyAndRecord(
	c *httpx.Context, user *store.User, key *store.Fido2Key,
	ceremony *ceremony, answer *credential, counterAtIssue int64,
) (problem string, err error) {
	if handle := answer.Response.UserHandle; len(handle) > 0 && !bytes.Equal(handle, userHandle(user, key.Passkey)) {
		return "", errUnknownKey
	}
	signed, err := s.verifySignature(ceremony, key, answer)
	switch {
	case err != nil:
		return "", err
	case key.Compromised:
		return "", errCompromised
	case isClone(counterAtIssue, signed):
		return "", s.lockClone(c, user, key)
	}
	if err := s.recordUse(c, user, key, signed); err != nil {
		return "", fmt.Errorf("record the use of the key: %w", err)
	}
	thisUse := *key
	thisUse.UserVerified = signed.Flags.UserVerified()
	return s.policyProblem(&thisUse), nil
}

func (s *Service) verifySignature(
	ceremony *ceremony, key *store.Fido2Key, answer *credential,
) (*protocol.AuthenticatorData, error) {
	publicKey, err := base64.RawURLEncoding.DecodeString(key.PublicKey)
	if err != nil {
		return nil, fmt.Errorf("decode the stored public key: %w", err)
	}
	assertion, err := answer.asAssertion()
	if err != nil {
		return nil, verificationError(err)
	}
	// For the second factor, the extension and the desktop app frame our connector page.
	allowFraming := ceremony.action == actionAuthenticate
	// Given an application id, the library expects a bare U2F public key. All stored keys are in COSE format, so the
	// application id is passed as the RP ID.
	const noAppID, verifyPresence = "", true
	rpID, origins := signedFor(key, ceremony, assertion), []string{ceremony.origin}
	err = assertion.Verify(ceremony.Challenge, rpID, noAppID, origins, nil,
		s.Config.FIDO2.ClientOrigins(), protocol.TopOriginExplicitVerificationMode, allowFraming,
		ceremony.UserVerification == required, verifyPresence, publicKey, protocol.SignaturePolicy{})
	if err != nil {
		return nil, verificationError(err)
	}
	signed := &assertion.Response.AuthenticatorData
	return signed, checkBackupFlags(signed.Flags)
}

func checkBackupFlags(flags protocol.AuthenticatorFlags) error {
	if flags.HasBackupState() && !flags.HasBackupEligible() {
		return httpx.Invalid("The security key reports that it has a backup, but also that it cannot be backed up.").
			Coded("backup")
	}
	return nil
}
