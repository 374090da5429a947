package auth

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"errors"

	"github.com/google/uuid"
	"golang.org/x/crypto/pbkdf2"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const saltSize = 32

var (
	errWrongLogin    = httpx.Invalid("Username or password is incorrect. Try again.")
	errWrongPassword = httpx.Invalid("Invalid master password.")

	// ErrDisabled is only for someone who has proved to be the account's owner.
	ErrDisabled = httpx.Invalid("This account is disabled. Ask the server's operator.").Coded("disabled")
)

// Login is a claim to an account by someone without a session.
type Login struct {
	Email        string `json:"email"`
	PasswordHash string `json:"masterPasswordHash"`
	// DeviceIdentifier is optional. A device that has logged in before has its own allowance of tries.
	DeviceIdentifier string `json:"deviceIdentifier"`
	// SecondStep marks a request that answers a challenge, or replaces it. See AwaitSecondStep.
	SecondStep bool `json:"-"`
}

// Claim is an account whose password was right, and the limiter's view of who sent it.
type Claim struct {
	User  *store.User
	Guess limit.Guess
	// Approved is set when another device's approval replaced the password.
	Approved bool
	// password is nil when the login used another proof.
	password *passwordMAC
}

// CheckLogin verifies an email address and password. An unknown address costs the same queries and the same hash,
// and gets the same answer, as a wrong password.
func (s *Service) CheckLogin(c *httpx.Context, login Login) (*Claim, error) {
	email, err := wire.Email(login.Email)
	if err != nil {
		return nil, errWrongLogin
	}
	user, err := s.db.UserByEmail(c.Ctx(), email)
	if err != nil {
		return nil, err
	}
	guess, err := s.GuessAt(c, email, login.DeviceIdentifier)
	if err != nil {
		return nil, err
	}
	err = s.Try(c, guess, errWrongLogin, func() (bool, error) {
		return s.matches(c.Ctx(), user, login.PasswordHash, login.SecondStep)
	})
	if errors.Is(err, errWrongLogin) && s.OnWrongPassword != nil {
		s.OnWrongPassword(c, user)
	}
	if err != nil {
		return nil, err
	}
	if user.Disabled {
		return nil, ErrDisabled
	}
	mac := s.pending.mac(user, login.PasswordHash)
	return &Claim{User: user, Guess: guess, password: &mac}, nil
}

// GuessAt describes a request without a session to the limiter.
func (s *Service) GuessAt(c *httpx.Context, email, deviceIdentifier string) (limit.Guess, error) {
	guess := limit.Guess{Addr: c.Addr, Account: email}
	known, err := s.KnownDevice(c.Ctx(), email, deviceIdentifier)
	if known {
		guess.Device = deviceIdentifier
	}
	return guess, err
}

// KnownDevice reports whether a device has logged in to the account with that normalised address.
func (s *Service) KnownDevice(ctx context.Context, email, identifier string) (bool, error) {
	if identifier == "" || !wire.IsPlain(email+identifier) {
		return false, nil
	}
	var count int64
	err := s.db.Read(ctx).Model(&store.Device{}).Joins(`JOIN "User" ON "User"."Id" = "Device"."UserId"`).
		Where(`"User"."Email" = ? AND "Device"."Identifier" = ?`, email, identifier).Count(&count).Error
	return count > 0, err
}

// Try runs check under the limiter, and returns wrong if it finds no match.
func (s *Service) Try(c *httpx.Context, guess limit.Guess, wrong error, check func() (bool, error)) error {
	matched, err := s.tryWithExtraAttempts(c.Ctx(), guess, check)
	if err == nil && !matched {
		return wrong
	}
	return err
}

// HasPassword is false for an account that single sign-on has made, until its owner sets a master password.
func HasPassword(user *store.User) bool { return user.PasswordRounds > 0 }

// matches looks for a pending login only after it has left the queue for hashing. The limiter does not count an attempt
// that is rejected or cancelled in the queue, so such an attempt must learn nothing. A wrong password always costs
// the whole hash.
func (s *Service) matches(ctx context.Context, user *store.User, clientHash string, secondStep bool) (matched bool, err error) {
	err = s.inTurn(ctx, checkingPassword, func() {
		switch {
		case user == nil || !HasPassword(user):
			s.stretch(clientHash, make([]byte, saltSize), s.rounds)
		case secondStep && s.pending.spend(s.pending.mac(user, clientHash)):
			matched = true
		default:
			hash := s.stretch(clientHash, user.PasswordSalt, user.PasswordRounds)
			matched = subtle.ConstantTimeCompare(hash, user.PasswordHash) == 1
		}
	})
	return matched, err
}

func (s *Service) hash(ctx context.Context, kind, clientHash string, salt []byte, rounds int) (hash []byte, err error) {
	err = s.inTurn(ctx, kind, func() { hash = s.stretch(clientHash, salt, rounds) })
	return hash, err
}

// HashesShed returns how many password hashes were rejected because the server was too busy.
func (s *Service) HashesShed() int64 { return s.hashing.Shed() }

// stretch must run inside the hashing gate.
func (s *Service) stretch(clientHash string, salt []byte, rounds int) []byte {
	s.hashes.Add(1)
	return pbkdf2.Key([]byte(clientHash), salt, rounds, sha256.Size, sha256.New)
}

// Hashes returns how many passwords this process has hashed.
func (s *Service) Hashes() int64 { return s.hashes.Load() }

// SetCredentials puts new credentials into user, in memory.
// The hash is slow, so this runs before the transaction that stores them.
func (s *Service) SetCredentials(ctx context.Context, user *store.User, credentials wire.Credentials) (err error) {
	user.PasswordSalt, user.PasswordRounds = make([]byte, saltSize), s.rounds
	rand.Read(user.PasswordSalt)
	user.PasswordHash, err = s.hash(ctx, settingPassword, credentials.PasswordHash, user.PasswordSalt, s.rounds)
	user.KDFType, user.KDFIterations = int(credentials.KDF.Type), int(credentials.KDF.Iterations)
	user.KDFMemory, user.KDFParallelism = credentials.KDF.Argon2()
	user.UserKey = credentials.UserKey
	return err
}

// CredentialColumns are what SetCredentials set.
func CredentialColumns(user *store.User) store.Columns {
	return store.Columns{
		"PasswordHash": user.PasswordHash, "PasswordSalt": user.PasswordSalt, "PasswordRounds": user.PasswordRounds,
		"KdfType": user.KDFType, "KdfIterations": user.KDFIterations, "KdfMemory": user.KDFMemory,
		"KdfParallelism": user.KDFParallelism, "UserKey": user.UserKey,
	}
}

// SaveCredentials stores what SetCredentials set, and logs the account out everywhere.
func SaveCredentials(tx *gorm.DB, user *store.User) error {
	if err := store.UpdateUser(tx, user, CredentialColumns(user)); err != nil {
		return err
	}
	return LogOutEverywhere(tx, user)
}

// LogOutEverywhere renews the security stamp and ends every session, remembered device, mailed code and
// open challenge of the account.
func LogOutEverywhere(tx *gorm.DB, user *store.User) error {
	for _, rows := range []func(*gorm.DB, *store.User) *gorm.DB{access.Sessions, access.Tokens, access.Fido2Challenges} {
		if err := store.Delete(rows(tx, user)).Error; err != nil {
			return err
		}
	}
	return store.UpdateUser(tx, user, store.Columns{"SecurityStamp": uuid.New()})
}
