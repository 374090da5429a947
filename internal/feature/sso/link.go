package sso

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/identity"
)

var (
	errAccountTaken = httpx.Invalid(
		"The account is linked to another identity at the provider. Its owner or the server's operator can unlink that.")
	errIdentityTaken = httpx.Invalid("That identity at the provider is linked to another account.")
	errNotLinked     = httpx.Invalid("The account is not linked to single sign-on.")
)

// hash is not keyed, so that links stay valid if the server key changes.
func (external *externalUser) hash() []byte {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d:%s%s", len(external.Issuer), external.Issuer, external.Subject))
	return sum[:]
}

// NewLink returns the row that links an account to a user at a provider.
func NewLink(user uuid.UUID, issuer, subject string, now time.Time) store.SsoLink {
	external := externalUser{Issuer: issuer, Subject: subject}
	return store.SsoLink{
		ID: uuid.New(), UserID: user, IdentityHash: external.hash(), Issuer: issuer, Subject: subject, CreationDate: now,
	}
}

// linkOf returns the account's link to the configured provider, or nil.
func (s *Service) linkOf(tx *gorm.DB, user *store.User) (*store.SsoLink, error) {
	var links []*store.SsoLink
	if err := access.SSOLinks(tx, user).Find(&links).Error; err != nil {
		return nil, err
	}
	for _, link := range links {
		if link.Issuer == s.provider.issuer() {
			return link, nil
		}
	}
	return nil, nil
}

// checkUnlinked prevents a takeover: the provider may have given the address of a linked account to someone else.
func (s *Service) checkUnlinked(tx *gorm.DB, user *store.User) error {
	link, err := s.linkOf(tx, user)
	if link != nil {
		return errAccountTaken
	}
	return err
}

func stillLinked(tx *gorm.DB, user *store.User, external *externalUser) error {
	_, err := store.One[store.SsoLink](access.SSOLinks(tx, user).Where(`"IdentityHash" = ?`, external.hash()), errExpired)
	return err
}

// link must run in a transaction that has locked the account.
func (s *Service) link(c *httpx.Context, tx *gorm.DB, user *store.User, external *externalUser) error {
	if err := s.checkUnlinked(tx, user); err != nil {
		return err
	}
	row := NewLink(user.ID, external.Issuer, external.Subject, s.DB.Now())
	if err := tx.Create(&row).Error; err != nil {
		return err
	}
	return s.record(c, tx, user, linkActivity(c, external), audit.MemberFirstSSOLogin)
}

// record adds an activity to the account's history, and an event to the log of each of its organizations.
func (s *Service) record(
	c *httpx.Context, tx *gorm.DB, user *store.User, activity core.Activity, kind audit.Type,
) error {
	if err := audit.By(c, user).RecordMemberships(tx, user, kind); err != nil {
		return err
	}
	return s.Record(tx, user, activity)
}

func newActivity(c *httpx.Context, kind string) core.Activity {
	return core.Activity{Kind: kind, Addr: c.Addr, Device: auth.CallerOf(c).DeviceName}
}

func linkActivity(c *httpx.Context, external *externalUser) core.Activity {
	activity := newActivity(c, "sso-linked")
	activity.Detail, activity.Subject = external.Issuer, "Single sign-on was linked"
	activity.Text = "You can now log in to your account through this provider:"
	return activity
}

func (s *Service) showLink(c *httpx.Context) error {
	tx, user := s.DB.Read(c.Ctx()), auth.User(c)
	link, linkErr := s.linkOf(tx, user)
	required, requiredErr := identity.MustUseSSO(tx, s.Config, user)
	if err := cmp.Or(linkErr, requiredErr); err != nil {
		return err
	}
	var since *wire.Time
	if link != nil {
		since = new(wire.Time(link.CreationDate))
	}
	return c.JSON(map[string]any{
		"issuer": wire.Nullable(s.provider.issuer()), "linkedDate": since, "required": required, "object": "ssoLink",
	})
}

// linkCaller takes a code that the web vault got in the same way as for a login. It compares no addresses, because
// the caller has authenticated both here and at the provider.
func (s *Service) linkCaller(c *httpx.Context) error {
	var request struct {
		Code        string `json:"code"`
		Verifier    string `json:"codeVerifier"`
		RedirectURI string `json:"redirectUri"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	found, err := s.openFlow(c, codeRequest{
		code: request.Code, verifier: request.Verifier, clientID: "web", redirectURI: request.RedirectURI,
	})
	if err != nil {
		return err
	}
	err = s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		if err := found.spend(tx); err != nil {
			return err
		}
		return s.link(c, tx, user, found.Person)
	})
	if errors.Is(err, store.ErrDuplicate) {
		err = errIdentityTaken
	}
	if err != nil {
		return s.refuse(c, found, err)
	}
	return s.showLink(c)
}

func (s *Service) unlinkCaller(c *httpx.Context) error {
	user := auth.User(c)
	activity := newActivity(c, "sso-unlinked")
	activity.Subject, activity.Text = "Single sign-on was unlinked", "Your account is no longer linked to single sign-on."
	err := s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		required, err := identity.MustUseSSO(tx, s.Config, user)
		if err != nil {
			return fmt.Errorf("check whether single sign-on is required: %w", err)
		}
		if required {
			return httpx.Invalid("You must log in with single sign-on, so it cannot be unlinked.")
		}
		if err := store.Affected(store.Delete(access.SSOLinks(tx, user)), errNotLinked); err != nil {
			return err
		}
		if err := s.Auth.EndCredentials(tx, user, auth.SSOCredential); err != nil {
			return err
		}
		return s.record(c, tx, user, activity, audit.MemberUnlinkedSSO)
	})
	if err != nil {
		return err
	}
	return s.showLink(c)
}
