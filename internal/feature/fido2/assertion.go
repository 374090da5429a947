package fido2

import (
	"bytes"
	"context"
	"encoding/base64"
	"slices"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/feature/twofactor"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
)

var (
	errUnknownKey  = httpx.Invalid("This security key is not registered to this account.")
	errCompromised = httpx.Invalid("This security key is marked as compromised, because it appears to have been cloned. " +
		"Use another key or your recovery code.")
)

// requestOptions is what navigator.credentials.get takes, without the publicKey wrapper.
type requestOptions struct {
	Challenge        string       `json:"challenge"`
	Timeout          int64        `json:"timeout"`
	RPID             string       `json:"rpId"`
	AllowCredentials []descriptor `json:"allowCredentials"`
	UserVerification string       `json:"userVerification"`
}

func (s *Service) beginAssertion(ctx context.Context, user *store.User, origin string) (*requestOptions, error) {
	ceremony := s.newCeremony(origin)
	var keys []store.Fido2Key
	err := s.DB.WriteAs(ctx, user, func(tx *gorm.DB) (err error) {
		if keys, err = keysOf(tx, user); err != nil {
			return err
		}
		if len(keys) == 0 {
			return httpx.Invalid("This account has no security key.")
		}
		ceremony.Counters = map[uuid.UUID]int64{}
		for _, key := range keys {
			ceremony.Counters[key.ID] = key.SignatureCounter
		}
		return s.issue(tx, user, actionAuthenticate, ceremony)
	})
	if err != nil {
		return nil, err
	}
	// With no usable key left, the compromised ones are offered, so that their owner learns what happened.
	if usable := slices.DeleteFunc(slices.Clone(keys), func(key store.Fido2Key) bool { return key.Compromised }); len(usable) > 0 {
		keys = usable
	}
	return &requestOptions{
		Challenge: ceremony.Challenge, Timeout: s.Config.FIDO2.ChallengeTTL.Milliseconds(), RPID: ceremony.RPID,
		AllowCredentials: wire.Map(keys, describe), UserVerification: "discouraged",
	}, nil
}

// Verify implements twofactor.Provider.
func (s *Service) Verify(c *httpx.Context, user *store.User, token string) error {
	answer, err := readCredential([]byte(token))
	if err != nil {
		return err
	}
	ceremony, err := s.spend(c.Ctx(), user, actionAuthenticate, answer)
	if err != nil {
		return err
	}
	key, err := store.One[store.Fido2Key](
		access.Fido2Keys(s.DB.Read(c.Ctx()), user).Where(`"CredentialHash" = ?`, hashOf(answer.id())), errUnknownKey)
	if err != nil {
		return err
	}
	counterAtIssue, offered := ceremony.Counters[key.ID]
	if handle := answer.Response.UserHandle; !offered || (len(handle) > 0 && !bytes.Equal(handle, user.ID[:])) {
		return errUnknownKey
	}
	signed, err := s.verifySignature(ceremony, key, answer)
	switch {
	case err != nil:
		return err
	case key.Compromised:
		return errCompromised
	case isClone(key, counterAtIssue, signed):
		return s.lockClone(c, user, key)
	}
	return s.recordUse(c.Ctx(), user, key, signed)
}

func (s *Service) verifySignature(ceremony *ceremony, key *store.Fido2Key, answer *credential) (*protocol.AuthenticatorData, error) {
	publicKey, err := base64.RawURLEncoding.DecodeString(key.PublicKey)
	if err != nil {
		return nil, err
	}
	assertion, err := answer.asAssertion()
	if err != nil {
		return nil, rejected(err)
	}
	// The extension and the desktop app frame our connector page, which makes their ceremonies cross-origin.
	const noAppID, allowFraming, verifyUser, verifyPresence = "", true, false, true
	err = assertion.Verify(ceremony.Challenge, ceremony.RPID, noAppID, []string{ceremony.origin}, nil,
		s.Config.FIDO2.ClientOrigins(), protocol.TopOriginExplicitVerificationMode, allowFraming,
		verifyUser, verifyPresence, publicKey, protocol.SignaturePolicy{})
	if err != nil {
		return nil, rejected(err)
	}
	signed := &assertion.Response.AuthenticatorData
	return signed, checkBackupFlags(signed.Flags)
}

func checkBackupFlags(flags protocol.AuthenticatorFlags) error {
	if flags.HasBackupState() && !flags.HasBackupEligible() {
		return httpx.Invalid("The security key claims a backup that it is not eligible for.")
	}
	return nil
}

// isClone spares keys that do not count, and synced keys, whose copies are intended.
func isClone(key *store.Fido2Key, counterAtIssue int64, signed *protocol.AuthenticatorData) bool {
	counter := int64(signed.Counter)
	synced := key.BackupEligible || signed.Flags.HasBackupEligible()
	return !synced && counter <= counterAtIssue && counterAtIssue > 0
}

func (s *Service) lockClone(c *httpx.Context, user *store.User, key *store.Fido2Key) error {
	// Hanging up must not be a way to keep the key usable.
	err := s.DB.Revise(context.WithoutCancel(c.Ctx()), user, func(tx *gorm.DB) error {
		if err := access.Fido2Keys(tx, user).Where(`"Id" = ?`, key.ID).Update("Compromised", true).Error; err != nil {
			return err
		}
		return twofactor.ForgetDevices(tx, user)
	})
	if err != nil {
		return err
	}
	s.Log.Warn("cloned security key locked", "user", user.ID, "key", key.ID, "client", c.Addr)
	s.Alert(user.Email, "A security key may have been cloned", "A login from "+c.Addr.String()+" gave your master password and used a key "+
		"whose counter had gone backwards, which means that a copy of it may exist. The key is marked as compromised and no longer works:\n\n"+key.Name)
	return errCompromised
}

// recordUse fails if the key was deleted or locked since it was read. The stored counter never falls.
func (s *Service) recordUse(ctx context.Context, user *store.User, key *store.Fido2Key, signed *protocol.AuthenticatorData) error {
	counter := int64(signed.Counter)
	return s.DB.WriteAs(ctx, user, func(tx *gorm.DB) error {
		return store.Affected(access.Fido2Keys(tx, user).Where(`"Id" = ? AND "Compromised" = ?`, key.ID, false).Updates(store.Columns{
			"SignatureCounter": gorm.Expr(`CASE WHEN "SignatureCounter" < ? THEN ? ELSE "SignatureCounter" END`, counter, counter),
			"BackupEligible":   key.BackupEligible || signed.Flags.HasBackupEligible(),
			"BackedUp":         signed.Flags.HasBackupState(),
			"LastUsedDate":     s.DB.Now(),
		}), errUnknownKey)
	})
}
