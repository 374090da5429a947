// Package organization keeps organizations: their members, collections and groups, and account recovery.
// The items that they share belong to package vault.
package organization

import (
	"fmt"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

// The limits, which docs/reference/limits.md states.
const (
	maxOwned       = 100
	maxJoined      = 500     // by one account, whatever its role
	maxGrants      = 500_000 // of collections to members and groups, and of places in groups
	maxMembers     = 10_000
	maxCollections = 10_000
	maxGroups      = 2_000
	maxInvitations = 100     // in one request
	maxBulk        = 1_000   // members, groups or collections in one request
	maxBulkGrants  = 100_000 // collections times grants in one request
	maxName        = 100
	maxExternalID  = 300
)

var (
	errNoMember     = httpx.NotFound("Member")
	errNoCollection = httpx.NotFound("Collection")
	errNoGroup      = httpx.NotFound("Group")

	errNoKeyPair     = httpx.Invalid("Your account has no key pair yet. Log in with an app once, then try again.")
	errTooManyGrants = httpx.Invalid("One request may create at most %d grants.", maxBulkGrants)
)

// Service is /api/organizations.
type Service struct {
	*core.Core
	policies *orgpolicy.Service
}

// New returns the service.
func New(base *core.Core, policies *orgpolicy.Service) *Service { return &Service{base, policies} }

// Mount registers the routes.
func (s *Service) Mount(r *httpx.Router) {
	under := func(prefix string) route {
		return func(guard httpx.Guard, handler httpx.Handler, patterns ...string) {
			for _, pattern := range patterns {
				method, path, _ := strings.Cut(pattern, " ")
				r.Handle(guard, handler, method+" /api/organizations/:org"+prefix+path)
			}
		}
	}
	user := s.Auth.LoggedIn()
	r.Handle(user, s.create, "POST /api/organizations")
	r.Handle(user, s.listOwn, "GET /api/organizations", "GET /api/accounts/organizations")
	r.Handle(user, s.listMemberships, "GET /api/accounts/memberships")
	r.Handle(user, s.LimitList(s.listOwnCollections), "GET /api/collections")
	s.mountSettings(under(""))
	s.mountMembers(under("/users"))
	s.mountCollections(under("/collections"))
	s.mountGroups(under("/groups"))
}

// route registers patterns whose paths are relative to an organization's path. A path may be empty.
type route func(guard httpx.Guard, handler httpx.Handler, patterns ...string)

func (s *Service) mountSettings(handle route) {
	user, owner := s.Auth.LoggedIn(), s.Member(access.Own)
	handle(s.Member(access.Administer), s.get, "GET")
	handle(auth.When(owner, setsKeyPair, s.Auth.WithRecentProof), s.update, "PUT", "POST")
	handle(owner, s.setCollectionManagement, "PUT /collection-management")
	handle(s.Auth.WithRecentProof(owner), s.setKeys, "POST /keys")
	handle(s.Auth.WithProof(owner), s.delete, "DELETE", "POST /delete")
	handle(auth.When(user, s.policies.RequiresKeyOfCaller, s.Auth.WithRecentKey), s.leave, "POST /leave")
	handle(user, s.publicKey, "GET /public-key", "GET /keys")
	handle(user, s.autoEnrolStatus, "GET /auto-enroll-status")
}

func (s *Service) mountMembers(handle route) {
	anyone, manager := s.Member(access.Belong), s.Member(access.ManageUsers)
	recoverer := s.Auth.WithRecentProof(s.Member(access.ManageResetPassword))
	admitting := auth.When(manager, s.namesPowerful, s.Auth.WithRecentProof)
	handle(anyone, s.LimitList(s.listMemberNames), "GET /mini-details")
	handle(s.Member(access.ManageUsers|access.ManageResetPassword), s.LimitList(s.listMembers), "GET")
	handle(manager, s.getMember, "GET /:id")
	handle(auth.When(manager, s.changesPower, s.Auth.WithRecentProof), s.editMember, "PUT /:id", "POST /:id")

	handle(auth.When(manager, givesPower, s.Auth.WithRecentProof), s.invite, "POST /invite")
	handle(admitting, s.reinvite, "POST /:id/reinvite", "POST /reinvite")
	handle(admitting, s.invitationLink, "POST /:id/invitation-link")
	handle(auth.When(s.Auth.LoggedIn(), sendsRecoveryKey, s.Auth.WithRecentProof), s.accept, "POST /:id/accept")
	handle(manager, s.memberPublicKeys, "POST /public-keys")
	handle(admitting, s.confirm, "POST /:id/confirm", "POST /confirm")

	handle(manager, s.revoke, "PUT /:id/revoke", "PUT /revoke")
	handle(admitting, s.restore, "PUT /:id/restore", "PUT /:id/restore/vnext", "PUT /restore")
	handle(manager, s.remove, "DELETE /:id", "POST /:id/remove", "DELETE", "POST /remove")

	handle(auth.When(anyone, sendsRecoveryKey, s.Auth.WithProof), s.enrol, "PUT /:id/reset-password-enrollment")
	handle(recoverer, s.recoveryDetails, "GET /:id/reset-password-details", "POST /account-recovery-details")
	handle(recoverer, s.recoverAccount, "PUT /:id/reset-password", "PUT /:id/recover-account")
}

// mountCollections lets every member in, because rights differ by collection.
// The handlers check them with access.CollectionAuthorizer.
func (s *Service) mountCollections(handle route) {
	anyone := s.Member(access.Belong)
	handle(anyone, s.LimitList(s.listCollections), "GET")
	handle(anyone, s.LimitList(s.listCollectionDetails), "GET /details")
	handle(anyone, s.getCollection, "GET /:id")
	handle(anyone, s.getCollectionDetails, "GET /:id/details")
	handle(anyone, s.getCollectionMembers, "GET /:id/users")
	handle(anyone, s.createCollection, "POST")
	handle(anyone, s.updateCollection, "PUT /:id", "POST /:id")
	handle(anyone, s.grantCollections, "POST /bulk-access")
	handle(anyone, s.deleteCollections, "DELETE /:id", "POST /:id/delete", "DELETE", "POST /delete")
}

func (s *Service) mountGroups(handle route) {
	reader, manager := s.Member(access.ManageGroups|access.ManageUsers), s.Member(access.ManageGroups)
	handle(s.Member(access.Belong), s.LimitList(s.listGroups), "GET")
	handle(reader, s.LimitList(s.listGroupDetails), "GET /details")
	handle(reader, s.getGroup, "GET /:id", "GET /:id/details")
	handle(reader, s.getGroupMembers, "GET /:id/users")
	handle(manager, s.createGroup, "POST")
	handle(manager, s.updateGroup, "PUT /:id", "POST /:id")
	handle(manager, s.setGroupMembers, "PUT /:id/users")
	handle(manager, s.removeGroupMember, "DELETE /:id/user/:member", "POST /:id/delete-user/:member")
	handle(manager, s.deleteGroups, "DELETE /:id", "POST /:id/delete", "DELETE", "POST /delete")
}

func actor(c *httpx.Context) audit.Actor { return audit.By(c, auth.User(c)) }

// reviseGrants is ReviseOrganization for work that changes grants or groups.
// It fails if the caller would gain access by the change.
func (s *Service) reviseGrants(
	c *httpx.Context, work func(tx *gorm.DB, authorizer *access.CollectionAuthorizer) error,
) error {
	return s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) error {
		authorizer, err := access.NewCollectionAuthorizer(tx, member)
		if err != nil {
			return fmt.Errorf("load the member's grants: %w", err)
		}
		before, err := countGrants(tx, member)
		if err != nil {
			return err
		}
		if err := work(tx, authorizer); err != nil {
			return err
		}
		if after, err := countGrants(tx, member); err != nil {
			return err
		} else if after > max(before, maxGrants) {
			return httpx.Invalid("An organization may have at most %d grants and places in groups.", maxGrants)
		}
		return authorizer.CheckNoGain(tx)
	})
}

func countGrants(tx *gorm.DB, member *access.Member) (total int64, _ error) {
	for _, rows := range []*gorm.DB{
		memberGrants.rows(tx, member), groupGrants.rows(tx, member), access.Rows[store.GroupMember](tx, member),
	} {
		var count int64
		if err := rows.Count(&count).Error; err != nil {
			return 0, fmt.Errorf("count the grants: %w", err)
		}
		total += count
	}
	return total, nil
}

// checkLimit fails if the added rows would exceed the limit.
func checkLimit[Row any](tx *gorm.DB, member *access.Member, adding, limit int, what string) error {
	var count int64
	if err := access.Rows[Row](tx, member).Count(&count).Error; err != nil {
		return err
	}
	if int(count)+adding > limit {
		return httpx.Invalid("An organization may have at most %d %s.", limit, what)
	}
	return nil
}

func findOrganization(tx *gorm.DB, id uuid.UUID) (*store.Organization, error) {
	return store.One[store.Organization](tx.Where(`"Id" = ?`, id), access.ErrNoOrganization)
}

// find returns the row of the member's organization that the path names.
func find[Row any](c *httpx.Context, tx *gorm.DB, member *access.Member, missing error) (*Row, error) {
	return store.One[Row](access.Rows[Row](tx, member).Where(`"Id" = ?`, c.ID("id")), missing)
}

// deleteWhere deletes the organization's rows whose column holds one of the ids.
func deleteWhere[Row any](tx *gorm.DB, member *access.Member, column string, ids []uuid.UUID) error {
	_, err := store.InBatches(ids, func(ids []uuid.UUID) *gorm.DB {
		return store.Delete(access.Rows[Row](tx, member).Where(`"`+column+`" IN ?`, ids))
	})
	return err
}

// inOrder runs steps until one fails.
func inOrder(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}
