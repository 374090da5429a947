package organization

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

// memberRequest is the role, collections and groups that an invitation or an edit gives to a member.
type memberRequest struct {
	roleRequest
	Collections []grant     `json:"collections"`
	Groups      []uuid.UUID `json:"groups"`
}

func (r *memberRequest) setAccess(
	tx *gorm.DB, actor audit.Actor, authorizer *access.CollectionAuthorizer, memberships ...store.Membership,
) error {
	if len(memberships)*(len(r.Collections)+len(r.Groups)) > maxBulkGrants {
		return errTooManyGrants
	}
	for i := range memberships {
		if err := memberGrants.setCollections(tx, authorizer, memberships[i].ID, r.Collections); err != nil {
			return err
		}
		if err := setGroupsOfMember(tx, actor, authorizer.Member, memberships[i].ID, r.Groups); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) editMember(c *httpx.Context) error {
	var request memberRequest
	if err := c.Bind(&request); err != nil {
		return err
	}
	return s.reviseGrants(c, func(tx *gorm.DB, authorizer *access.CollectionAuthorizer) error {
		found, err := manageableMembers(tx, authorizer.Member, c.ID("id"))
		if err != nil {
			return err
		}
		edited, before := &found[0], found[0].Role
		if err := request.assign(authorizer.Member, edited); err != nil {
			return err
		}
		if err := authorizer.CheckOwnRole(edited); err != nil {
			return err
		}
		if edited.Role != before && !edited.Revoked {
			if err := s.policies.CheckMembership(tx, orgpolicy.ChangingRole, edited); err != nil {
				return err
			}
		}
		return inOrder(
			func() error {
				return updateMembership(tx, edited, store.Columns{"Role": edited.Role, "Permissions": edited.Permissions})
			},
			func() error { return requireOwner(tx, edited.OrganizationID) },
			func() error { return request.setAccess(tx, actor(c), authorizer, *edited) },
			func() error { return recordMembers(tx, actor(c), audit.MemberUpdated, *edited) },
		)
	})
}

// changeOthers applies one change to each of the members that a request names, or to none.
func (s *Service) changeOthers(
	c *httpx.Context, work func(tx *gorm.DB, organization uuid.UUID, others []store.Membership) error,
) error {
	ids, err := bindIDs(c)
	if err != nil {
		return err
	}
	err = s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) error {
		others, err := manageableMembers(tx, member, ids...)
		if err != nil {
			return err
		}
		for i := range others {
			if others[i].ID == member.ID {
				return httpx.Invalid("You cannot do this to your own membership. Leave the organization instead.")
			}
		}
		return work(tx, member.OrganizationID, others)
	})
	if err != nil {
		return err
	}
	return answerBulk(c, ids)
}

// each runs a step for every membership, and audits them all.
func each(
	c *httpx.Context, tx *gorm.DB, kind audit.Type, memberships []store.Membership, step func(*store.Membership) error,
) error {
	if err := orgpolicy.LockMembers(tx, memberships); err != nil {
		return err
	}
	for i := range memberships {
		if err := step(&memberships[i]); err != nil {
			return withMemberEmail(&memberships[i], err)
		}
	}
	return recordMembers(tx, actor(c), kind, memberships...)
}

// revoke cannot revoke the last owner, because only an owner may manage an owner, and nobody may revoke themselves.
func (s *Service) revoke(c *httpx.Context) error {
	return s.changeOthers(c, func(tx *gorm.DB, _ uuid.UUID, others []store.Membership) error {
		return each(c, tx, audit.MemberRevoked, others, func(other *store.Membership) error {
			if other.Revoked {
				return httpx.Invalid("This member is already revoked.")
			}
			if err := touchMember(tx, other); err != nil {
				return err
			}
			return updateMembership(tx, other, store.Columns{"Revoked": true})
		})
	})
}

func (s *Service) restore(c *httpx.Context) error {
	return s.changeOthers(c, func(tx *gorm.DB, _ uuid.UUID, others []store.Membership) error {
		return each(c, tx, audit.MemberRestored, others, func(other *store.Membership) error {
			if !other.Revoked {
				return httpx.Invalid("This member is not revoked.")
			}
			if err := s.policies.CheckMembership(tx, orgpolicy.Restoring, other); err != nil {
				return err
			}
			if err := s.endEnrolment(tx, core.MemberOf(c).Organization.Name, other); err != nil {
				return err
			}
			return updateMembership(tx, other, store.Columns{"Revoked": false})
		})
	})
}

func (s *Service) remove(c *httpx.Context) error {
	return s.changeOthers(c, func(tx *gorm.DB, organization uuid.UUID, others []store.Membership) error {
		return removeMemberships(tx, actor(c), audit.MemberRemoved, organization, others)
	})
}

// changeOwn is ReviseOrganization for a caller who may not be confirmed yet. It finds their membership in among.
func (s *Service) changeOwn(
	c *httpx.Context, among func(*gorm.DB, *store.User) *gorm.DB, missing error,
	work func(*gorm.DB, *store.Membership) error,
) error {
	user, organization := auth.User(c), c.ID("org")
	find := func(tx *gorm.DB) (*store.Membership, error) {
		return store.One[store.Membership](among(tx, user).Where(`"OrganizationId" = ?`, organization), missing)
	}
	if _, err := find(s.DB.Read(c.Ctx())); err != nil {
		return err // checked first, so that a non-member never holds the lock
	}
	err := s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		if err := store.LockOrganization(tx, organization); err != nil {
			return err
		}
		own, err := find(tx)
		if err != nil {
			return err
		}
		if err := work(tx, own); err != nil {
			return err
		}
		return store.TouchOrganization(tx, organization)
	})
	if err == nil {
		s.NotifyAll([]uuid.UUID{user.ID}, bus.VaultChanged)
	}
	return err
}
