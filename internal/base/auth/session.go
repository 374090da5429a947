package auth

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

const (
	// AccessLifetime is how long an access token lasts if its session does.
	AccessLifetime = time.Hour
	// Each tab of the web vault is a session of the same device.
	maxSessionsPerDevice = 20
	day                  = 24 * time.Hour
)

// ErrSessionEnded means that a refresh token is unknown, expired or revoked.
var ErrSessionEnded = errors.New("the session has ended")

var errRefused = errors.New("a policy refuses the session")

// TokenPair is what a client gets for a login or a refresh.
type TokenPair struct {
	AccessToken string
	// RefreshToken is empty for a session that cannot be renewed.
	RefreshToken string
}

// idleLifetime is how long a session lasts without a refresh.
func idleLifetime(clientID string) time.Duration {
	switch clientID {
	case "web":
		return 7 * day
	case "mobile":
		return 60 * day
	default:
		return 30 * day
	}
}

// SessionKind says how long a session can last and what it may do.
type SessionKind int

// The kinds of session. Only the first has a refresh token.
const (
	Renewable SessionKind = iota
	OneHour
	EnrolmentOnly
)

// NewSession describes a login whose proofs have all been verified.
type NewSession struct {
	ClientID string
	Kind     SessionKind
	// Given is what the login itself gave. Inherited comes from the session that approved it, or from the login at
	// which its device was remembered. The session ends with either, but only what it gave raises its level.
	Given, Inherited Credentials
	// Proof is true if the login showed that the account's owner is present.
	Proof bool
}

// StartSession logs a device in, inside a WriteAs transaction.
func (s *Service) StartSession(
	tx *gorm.DB, user *store.User, device *store.Device, login NewSession,
) (TokenPair, error) {
	if user.Disabled {
		return TokenPair{}, ErrDisabled
	}
	for _, credential := range login.Given {
		if err := s.checkStillValid(tx, user, credential); err != nil {
			return TokenPair{}, err
		}
	}
	clientID, kind := login.ClientID, login.Kind
	renewable := kind == Renewable
	if kind == EnrolmentOnly {
		// The other sessions were started without meeting the policy, so they must not outlive the enrolment.
		if err := s.endSessions(tx, user, anyCredential); err != nil {
			return TokenPair{}, err
		}
	}
	if err := s.endOldestSessions(tx, user, device); err != nil {
		return TokenPair{}, err
	}

	tokens := TokenPair{RefreshToken: rand.Text()}
	session := &store.Session{
		ID: uuid.New(), UserID: user.ID, DeviceID: device.ID, ClientID: clientID, EnrolmentOnly: kind == EnrolmentOnly,
		RefreshHash: s.refreshHash(tokens.RefreshToken), ExpirationDate: s.db.Now().Add(idleLifetime(clientID)),
		Credentials: slices.Concat(login.Given, login.Inherited).column(), KeyID: login.Given.key(),
	}
	if login.Proof {
		session.ProofDate = new(s.db.Now())
	}
	if !renewable {
		tokens.RefreshToken, session.ExpirationDate = "", s.db.Now().Add(AccessLifetime)
	}
	if err := tx.Create(session).Error; err != nil {
		return TokenPair{}, err
	}
	accessToken, err := s.signAccessToken(user, device, session, renewable)
	tokens.AccessToken = accessToken
	return tokens, err
}

// endOldestSessions makes room for one more session of a device.
func (s *Service) endOldestSessions(tx *gorm.DB, user *store.User, device *store.Device) error {
	var ids []uuid.UUID
	newestFirst := access.Sessions(tx, user).Where(`"DeviceId" = ?`, device.ID).Order(`"ExpirationDate" DESC`)
	if err := newestFirst.Pluck("Id", &ids).Error; err != nil {
		return err
	}
	if len(ids) < maxSessionsPerDevice {
		return nil
	}
	store.AfterCommit(tx, func() { s.OnSessionsEnded(user.ID) })
	return deleteByID[store.Session](tx, ids[maxSessionsPerDevice-1:])
}

// RefreshCheck reports whether a session may be renewed.
type RefreshCheck func(tx *gorm.DB, user *store.User, session *store.Session) (bool, error)

// Refresh renews a session, or deletes it if mayContinue returns false. The refresh token stays the same, because a
// client that loses a reply, or refreshes from two windows at once, must not be logged out for it.
func (s *Service) Refresh(ctx context.Context, refreshToken string, mayContinue RefreshCheck) (TokenPair, error) {
	accessToken, err := s.renewSession(ctx, refreshToken, mayContinue)
	if errors.Is(err, store.ErrNotFound) || errors.Is(err, store.ErrStaleUser) {
		return TokenPair{}, ErrSessionEnded
	}
	if err != nil {
		return TokenPair{}, err
	}
	return TokenPair{AccessToken: accessToken, RefreshToken: refreshToken}, nil
}

// renewSession returns a new access token.
func (s *Service) renewSession(ctx context.Context, refreshToken string, mayContinue RefreshCheck) (string, error) {
	now := s.db.Now()
	var (
		session store.Session
		user    store.User
		device  store.Device
	)
	unexpired := s.db.Read(ctx).Where(`"RefreshHash" = ? AND "ExpirationDate" > ?`, s.refreshHash(refreshToken), now)
	if err := unexpired.Take(&session).Error; err != nil {
		return "", err
	}
	if err := s.db.Read(ctx).Where(`"Id" = ?`, session.UserID).Where(`"Disabled" = ?`, false).Take(&user).Error; err != nil {
		return "", err
	}
	err := s.db.WriteAs(ctx, &user, func(tx *gorm.DB) error {
		allowed, err := mayContinue(tx, &user, &session)
		if err != nil {
			return fmt.Errorf("check whether the session may continue: %w", err)
		}
		if !allowed {
			return errRefused
		}
		expiration := now.Add(idleLifetime(session.ClientID))
		renewed := access.Sessions(tx, &user).Where(`"Id" = ?`, session.ID).Update("ExpirationDate", expiration)
		if err := store.Affected(renewed, ErrSessionEnded); err != nil {
			return err
		}
		sessionDevice := func() *gorm.DB { return access.Devices(tx, &user).Where(`"Id" = ?`, session.DeviceID) }
		if err := sessionDevice().Update("LastActivityDate", now).Error; err != nil {
			return err
		}
		return sessionDevice().Take(&device).Error
	})
	if errors.Is(err, errRefused) {
		return "", cmp.Or(s.deleteSession(store.Detached(ctx), &session), ErrSessionEnded)
	}
	if err != nil {
		return "", err
	}
	return s.signAccessToken(&user, &device, &session, true)
}

// EndSession ends the session of a refresh token, if there is one.
func (s *Service) EndSession(ctx context.Context, refreshToken string) error {
	session, err := store.Optional[store.Session](s.db.Read(ctx).Where(`"RefreshHash" = ?`, s.refreshHash(refreshToken)))
	if session == nil {
		return err
	}
	return s.deleteSession(ctx, session)
}

func (s *Service) deleteSession(ctx context.Context, session *store.Session) error {
	return s.db.Write(ctx, func(tx *gorm.DB) error {
		store.AfterCommit(tx, func() { s.OnSessionsEnded(session.UserID) })
		return deleteByID[store.Session](tx, []uuid.UUID{session.ID})
	})
}

// RemoveDevice signs a device out and forgets it. The logins that it approved end too, since it may have been stolen.
func (s *Service) RemoveDevice(tx *gorm.DB, user *store.User, device *store.Device) error {
	if err := s.ForgetDevice(tx, user, device.Identifier); err != nil {
		return err
	}
	approvedByIt := func(credential Credential) bool { return credential == ApprovedBy(device.ID) }
	if err := s.endSessions(tx, user, approvedByIt); err != nil {
		return err
	}
	if err := store.Delete(access.Sessions(tx, user).Where(`"DeviceId" = ?`, device.ID)).Error; err != nil {
		return err
	}
	store.AfterCommit(tx, func() { s.OnSessionsEnded(user.ID) })
	return store.Delete(access.Devices(tx, user).Where(`"Id" = ?`, device.ID)).Error
}

// APIKeyClientID is the client_id of an account's API key.
func APIKeyClientID(userID uuid.UUID) string { return "user." + userID.String() }

func (s *Service) refreshHash(token string) []byte { return s.serverKey.Hash("refresh", token) }

// accessClaims are read by clients too, which need every one of these.
type accessClaims struct {
	jwt.RegisteredClaims
	SessionID     uuid.UUID `json:"sid"`
	Email         string    `json:"email"`
	EmailVerified bool      `json:"email_verified"`
	Name          string    `json:"name"`
	Premium       bool      `json:"premium"`
	SecurityStamp uuid.UUID `json:"sstamp"`
	Device        string    `json:"device"`
	DeviceName    string    `json:"device_name"`
	EnrolmentOnly bool      `json:"enrolment_only,omitempty"`
	ClientID      string    `json:"client_id"`
	Scope         []string  `json:"scope"`
	Methods       []string  `json:"amr"`
}

func (s *Service) signAccessToken(
	user *store.User, device *store.Device, session *store.Session, renewable bool,
) (string, error) {
	scope := []string{"api"}
	if renewable {
		scope = append(scope, "offline_access")
	}
	return s.sign(accessClaims{
		RegisteredClaims: s.registeredClaims(accessAudience, user.ID.String(), AccessLifetime),
		SessionID:        session.ID, Email: user.Email, EmailVerified: s.ShowAsVerified(user), Name: user.Name, Premium: true,
		SecurityStamp: user.SecurityStamp, Device: device.Identifier, DeviceName: device.Name, ClientID: session.ClientID,
		EnrolmentOnly: session.EnrolmentOnly, Scope: scope, Methods: []string{"Application"},
	})
}
