package account

import (
	"fmt"
	"regexp"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/organization"
)

// Profile is the account as clients see it. Android needs every boolean to be present.
type Profile struct {
	ID                      uuid.UUID                  `json:"id"`
	Name                    *string                    `json:"name"`
	Email                   string                     `json:"email"`
	EmailVerified           bool                       `json:"emailVerified"`
	Premium                 bool                       `json:"premium"`
	PremiumFromOrganization bool                       `json:"premiumFromOrganization"`
	Culture                 string                     `json:"culture"`
	TwoFactorEnabled        bool                       `json:"twoFactorEnabled"`
	Key                     string                     `json:"key"`
	PrivateKey              *string                    `json:"privateKey"`
	AccountKeys             *wire.AccountKeys          `json:"accountKeys"`
	SecurityStamp           uuid.UUID                  `json:"securityStamp"`
	ForcePasswordReset      bool                       `json:"forcePasswordReset"`
	UsesKeyConnector        bool                       `json:"usesKeyConnector"`
	VerifyDevices           bool                       `json:"verifyDevices"`
	AvatarColor             *string                    `json:"avatarColor"`
	CreationDate            wire.Time                  `json:"creationDate"`
	Organizations           []organization.Description `json:"organizations"`
	Providers               wire.None                  `json:"providers"`
	ProviderOrganizations   wire.None                  `json:"providerOrganizations"`
	Object                  string                     `json:"object"`
}

// Profile describes an account.
func (s *Service) Profile(tx *gorm.DB, user *store.User) (*Profile, error) {
	twoFactor, err := s.secondFactors.Enabled(tx, user)
	if err != nil {
		return nil, fmt.Errorf("load the second factors: %w", err)
	}
	organizations, err := organization.ForProfile(tx, s.Config, user)
	if err != nil {
		return nil, fmt.Errorf("load the organizations: %w", err)
	}
	return &Profile{
		ID: user.ID, Name: wire.Nullable(user.Name), Email: user.Email, EmailVerified: s.Auth.ShowAsVerified(user),
		Premium: true, Culture: "en-US", TwoFactorEnabled: twoFactor, VerifyDevices: user.VerifyDevices,
		Key: user.UserKey, PrivateKey: wire.Nullable(user.PrivateKey), AccountKeys: wire.AccountKeysOf(user),
		SecurityStamp: user.SecurityStamp, AvatarColor: wire.Nullable(user.AvatarColor),
		ForcePasswordReset: user.ForcePasswordReset, Organizations: organizations,
		CreationDate: wire.Time(user.CreationDate), Object: "profile",
	}, nil
}

func (s *Service) getProfile(c *httpx.Context) error {
	profile, err := s.Profile(s.DB.Read(c.Ctx()), auth.User(c))
	if err != nil {
		return err
	}
	return c.JSON(profile)
}

func (s *Service) setName(c *httpx.Context) (err error) {
	var request struct {
		Name string `json:"name"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	if user.Name, err = wire.Name(request.Name); err != nil {
		return err
	}
	return s.saveProfile(c, store.Columns{"Name": user.Name})
}

var colorPattern = regexp.MustCompile(`^(#[0-9A-Fa-f]{6})?$`)

func (s *Service) setAvatar(c *httpx.Context) error {
	var request struct {
		Color string `json:"avatarColor"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	if !colorPattern.MatchString(request.Color) {
		return httpx.Invalid("The avatar colour must be written like #1a2b3c.")
	}
	auth.User(c).AvatarColor = request.Color
	return s.saveProfile(c, store.Columns{"AvatarColor": request.Color})
}

func (s *Service) saveProfile(c *httpx.Context, columns store.Columns) error {
	if err := s.update(c, auth.User(c), columns); err != nil {
		return err
	}
	return s.getProfile(c)
}

func (s *Service) update(c *httpx.Context, user *store.User, columns store.Columns) error {
	err := s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error { return store.UpdateUser(tx, user, columns) })
	if err == nil {
		s.Notify(c, user, bus.SettingsChanged)
	}
	return err
}

// revisionDate is how clients decide whether to sync.
func (s *Service) revisionDate(c *httpx.Context) error {
	date, err := organization.RevisionDate(s.DB.Read(c.Ctx()), auth.User(c))
	if err != nil {
		return err
	}
	return c.JSON(date.UnixMilli())
}
