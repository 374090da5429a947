// Package emergency lets a contact whom a user trusts view or take over the vault, unless the user objects in time.
package emergency

import (
	"slices"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
	"github.com/fidovault/fidovault/internal/feature/vault"
)

// The protocol's kinds of access.
const (
	viewing = iota
	takingOver
)

// The protocol's statuses.
const (
	invited = iota
	accepted
	confirmed
	requested
	approved
)

var (
	errNoAccess = httpx.NotFound("Emergency access")

	statusNames = []string{"invited", "accepted", "confirmed", "requested", "approved"}
)

// Service is /api/emergency-access.
type Service struct {
	*core.Core
	items    *vault.Service
	policies *orgpolicy.Service
}

// New returns the service.
func New(base *core.Core, items *vault.Service, policies *orgpolicy.Service) *Service {
	return &Service{base, items, policies}
}

// Mount registers the routes.
func (s *Service) Mount(r *httpx.Router) {
	user := s.Auth.LoggedIn()
	// Each step that lets a contact set the password needs proof. Any session may stop a contact.
	proven := s.Auth.WithRecentProof(user)
	r.Handle(user, s.listContacts, "GET /api/emergency-access/trusted")
	r.Handle(user, s.listGrantors, "GET /api/emergency-access/granted")
	r.Handle(user, s.get, "GET /api/emergency-access/:id")
	r.Handle(proven, s.invite, "POST /api/emergency-access/invite")
	r.Handle(user, s.reinvite, "POST /api/emergency-access/:id/reinvite")
	r.Handle(user, s.accept, "POST /api/emergency-access/:id/accept")
	r.Handle(user, s.publicKey, "GET /api/users/:id/public-key")
	r.Handle(proven, s.confirm, "POST /api/emergency-access/:id/confirm")
	r.Handle(proven, s.edit, "PUT /api/emergency-access/:id", "POST /api/emergency-access/:id")
	r.Handle(user, s.remove, "DELETE /api/emergency-access/:id", "POST /api/emergency-access/:id/delete")
	r.Handle(user, s.request, "POST /api/emergency-access/:id/initiate")
	r.Handle(proven, s.approve, "POST /api/emergency-access/:id/approve")
	r.Handle(user, s.reject, "POST /api/emergency-access/:id/reject")
	r.Handle(httpx.Public, s.rejectByLink, "POST /api/emergency-access/reject-by-link")
	r.Handle(user, s.view, "POST /api/emergency-access/:id/view")
	r.Handle(user, s.attachment, "GET /api/emergency-access/:id/:itemId/attachment/:attachmentId")
	r.Handle(proven, s.beginTakeover, "POST /api/emergency-access/:id/takeover")
	r.Handle(user, s.listPolicies, "GET /api/emergency-access/:id/policies")
	r.Handle(proven, s.takeOver, "POST /api/emergency-access/:id/password")
}

// roleQuery starts a query on the rows in which a user has a certain role. Package access provides these queries.
type roleQuery func(*gorm.DB, *store.User) *gorm.DB

// relationship is a row with its two accounts. The grantee is nil while the invitation is open.
type relationship struct {
	store.EmergencyAccess
	grantor, grantee *store.User
}

func withAccounts(tx *gorm.DB, row *store.EmergencyAccess) (_ *relationship, err error) {
	rel := &relationship{EmergencyAccess: *row}
	rel.grantor, err = store.One[store.User](tx.Where(`"Id" = ?`, row.UserID), errNoAccess)
	if err == nil && row.GranteeID != nil {
		rel.grantee, err = store.One[store.User](tx.Where(`"Id" = ?`, *row.GranteeID), errNoAccess)
	}
	return rel, err
}

// find returns the relationship that the path names, if the caller has the given role in it. If statuses are given,
// the relationship must have one of them.
func find(c *httpx.Context, tx *gorm.DB, role roleQuery, statuses ...int) (*relationship, error) {
	row, err := store.One[store.EmergencyAccess](role(tx, auth.User(c)).Where(`"Id" = ?`, c.ID("id")), errNoAccess)
	if err != nil {
		return nil, err
	}
	if len(statuses) > 0 && !slices.Contains(statuses, row.Status) {
		status := statusNames[row.Status]
		return nil, httpx.Invalid("That is not possible while this emergency access is in the status %q.", status)
	}
	return withAccounts(tx, row)
}

// checkEnabled fails while the operator has disabled either account. Only ending the access is possible then.
func (rel *relationship) checkEnabled() error {
	if rel.grantor.Disabled || rel.grantee != nil && rel.grantee.Disabled {
		return httpx.Invalid("Emergency access does not work while one of the two accounts is disabled.")
	}
	return nil
}

// step is a change to a relationship, with its activity and its mail.
type step func(tx *gorm.DB, rel *relationship) error

// change is changeEvenIfDisabled for the steps that lead towards access.
func (s *Service) change(c *httpx.Context, role roleQuery, statuses []int, work step) error {
	return s.changeEvenIfDisabled(c, role, statuses, func(tx *gorm.DB, rel *relationship) error {
		if err := rel.checkEnabled(); err != nil {
			return err
		}
		return work(tx, rel)
	})
}

// changeEvenIfDisabled runs work on what find returns. It always locks the grantor's account, so the actions of both
// parties, the background job and a key rotation happen one at a time.
func (s *Service) changeEvenIfDisabled(c *httpx.Context, role roleQuery, statuses []int, work step) error {
	seen, err := find(c, s.DB.Read(c.Ctx()), role, statuses...)
	if err != nil {
		return err
	}
	return s.DB.WriteAs(c.Ctx(), auth.User(c), func(tx *gorm.DB) error {
		if err := store.LockUsers(tx, seen.UserID); err != nil {
			return err
		}
		rel, err := find(c, tx, role, statuses...)
		if err != nil {
			return err
		}
		return work(tx, rel)
	})
}

// errGrantorChanged replaces ErrStaleUser, which would log the grantee out.
var errGrantorChanged = httpx.Invalid("The other account has just changed. Try again.")

func (rel *relationship) row(tx *gorm.DB) *gorm.DB {
	return access.EmergencyContacts(tx, rel.grantor).Where(`"Id" = ?`, rel.ID)
}

func (rel *relationship) set(tx *gorm.DB, columns store.Columns) error {
	return rel.row(tx).Updates(columns).Error
}

func (rel *relationship) contactEmail() string {
	if rel.grantee == nil {
		return rel.Email
	}
	return rel.grantee.Email
}

// tellGrantor records an activity in the grantor's history, and mails it if it has a subject.
func (s *Service) tellGrantor(tx *gorm.DB, c *httpx.Context, rel *relationship, activity core.Activity) error {
	activity.Detail = rel.contactEmail()
	if auth.User(c).ID == rel.UserID {
		return s.RecordRequest(tx, c, rel.grantor, activity)
	}
	return s.Record(tx, rel.grantor, activity) // the grantor must not see the contact's IP address and device
}

func (s *Service) mailGrantee(tx *gorm.DB, rel *relationship, subject, text string) error {
	return s.Mail.Enqueue(tx, mail.Message{To: rel.contactEmail(), Subject: subject, Body: rel.grantor.Email + " " + text})
}
