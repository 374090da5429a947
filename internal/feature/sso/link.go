package sso

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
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
	errAccountTaken = httpx.Invalid("The account is linked to another identity at the provider. Its owner or the server's operator can unlink that.")
	errPersonTaken  = httpx.Invalid("That identity at the provider is linked to another account.")
	errNotLinked    = httpx.Invalid("The account is not linked to single sign-on.")
)

// hash is not keyed, so that links outlive a server key.
func (who *person) hash() []byte {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d:%s%s", len(who.Issuer), who.Issuer, who.Subject))
	return sum[:]
}

// NewLink returns the row that ties an account to a person at a provider.
func NewLink(user uuid.UUID, issuer, subject string, now time.Time) store.SsoLink {
	who := person{Issuer: issuer, Subject: subject}
	return store.SsoLink{ID: uuid.New(), UserID: user, IdentityHash: who.hash(), Issuer: issuer, Subject: subject, CreationDate: now}
}

// linkOf returns the account's link to today's provider, or nil.
func (s *Service) linkOf(tx *gorm.DB, user *store.User) (*store.SsoLink, error) {
	var links []*store.SsoLink
	err := access.SSOLinks(tx, user).Find(&links).Error
	if i := slices.IndexFunc(links, func(link *store.SsoLink) bool { return link.Issuer == s.provider.issuer() }); i >= 0 {
		return links[i], err
	}
	return nil, err
}

// checkUnlinked keeps an address that the provider has given to someone new from opening its last owner's account.
func (s *Service) checkUnlinked(tx *gorm.DB, user *store.User) error {
	link, err := s.linkOf(tx, user)
	if link != nil {
		return errAccountTaken
	}
	return err
}

func stillLinked(tx *gorm.DB, user *store.User, who *person) error {
	_, err := store.One[store.SsoLink](access.SSOLinks(tx, user).Where(`"IdentityHash" = ?`, who.hash()), errExpired)
	return err
}

// link needs the account's row held.
func (s *Service) link(c *httpx.Context, tx *gorm.DB, user *store.User, who *person) error {
	if err := s.checkUnlinked(tx, user); err != nil {
		return err
	}
	row := NewLink(user.ID, who.Issuer, who.Subject, s.DB.Now())
	if err := tx.Create(&row).Error; err != nil {
		return err
	}
	return s.record(c, tx, user, linkEvent(c, who), audit.MemberFirstSSOLogin)
}

// record adds an event to the account's history and to the log of each of its organizations.
func (s *Service) record(c *httpx.Context, tx *gorm.DB, user *store.User, event core.Activity, kind audit.Type) error {
	if err := audit.By(c, user).RecordMemberships(tx, user, kind); err != nil {
		return err
	}
	return s.Record(tx, user, event)
}

func happened(c *httpx.Context, kind string) core.Activity {
	return core.Activity{Kind: kind, Addr: c.Addr, Device: auth.CallerOf(c).DeviceName}
}

func linkEvent(c *httpx.Context, who *person) core.Activity {
	event := happened(c, "sso-linked")
	event.Detail, event.Subject, event.Text = who.Issuer, "Single sign-on was linked", "Your account can now be logged in to through:"
	return event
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
	return c.JSON(map[string]any{"issuer": wire.Nullable(s.provider.issuer()), "linkedDate": since, "required": required, "object": "ssoLink"})
}

// linkCaller takes a code that the web vault got as for a login. No address is compared: the caller has proved both sides.
func (s *Service) linkCaller(c *httpx.Context) error {
	var request struct {
		auth.Proof
		Code        string `json:"code"`
		Verifier    string `json:"codeVerifier"`
		RedirectURI string `json:"redirectUri"`
	}
	user, err := s.Auth.BindProven(c, &request)
	if err != nil {
		return err
	}
	found, err := s.open(c, presented{code: request.Code, verifier: request.Verifier, clientID: "web", redirectURI: request.RedirectURI})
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
		err = errPersonTaken
	}
	if err != nil {
		return s.refuse(c, found, err)
	}
	s.MailActivity(user, linkEvent(c, found.Person))
	return s.showLink(c)
}

func (s *Service) unlinkCaller(c *httpx.Context) error {
	user, err := s.Auth.BindProven(c, &auth.Proof{})
	if err != nil {
		return err
	}
	event := happened(c, "sso-unlinked")
	event.Subject, event.Text = "Single sign-on was unlinked", "Your account is no longer linked to single sign-on."
	err = s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		if required, err := identity.MustUseSSO(tx, s.Config, user); err != nil || required {
			return cmp.Or[error](err, httpx.Invalid("You must log in with single sign-on, so it cannot be unlinked."))
		}
		if err := store.Affected(store.Delete(access.SSOLinks(tx, user)), errNotLinked); err != nil {
			return err
		}
		return s.record(c, tx, user, event, audit.MemberUnlinkedSSO)
	})
	if err != nil {
		return err
	}
	s.MailActivity(user, event)
	return s.showLink(c)
}
