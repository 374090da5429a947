package organization

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/audit"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
)

// ReleaseUser takes an account that is about to be deleted out of its organizations. One in which nobody else is
// goes with it. It refuses the last owner of any other. The transaction must hold the account's row.
func ReleaseUser(tx *gorm.DB, user *store.User) error {
	var organizations []uuid.UUID
	if err := access.OwnMemberships(tx, user).Order(`"OrganizationId"`).Pluck("OrganizationId", &organizations).Error; err != nil {
		return err
	}
	for _, id := range organizations {
		if err := release(tx, user, id); err != nil {
			return err
		}
	}
	return nil
}

func release(tx *gorm.DB, user *store.User, id uuid.UUID) error {
	if err := store.LockOrganization(tx, id); err != nil {
		return err
	}
	own, err := store.Optional[store.Membership](access.OwnMemberships(tx, user).Where(`"OrganizationId" = ?`, id))
	if err != nil || own == nil {
		return err
	}
	var others int64
	if err := membershipsOf(tx, id).Where(`"UserId" <> ?`, user.ID).Count(&others).Error; err != nil {
		return err
	}
	if others == 0 {
		return store.DeleteOrganization(tx, id)
	}
	if err := removeMemberships(tx, audit.Actor{}, audit.MemberDeleted, id, []store.Membership{*own}); err != nil {
		return err
	}
	return store.TouchOrganization(tx, id)
}

func membershipsOf(tx *gorm.DB, organization uuid.UUID) *gorm.DB {
	return tx.Model(&store.Membership{}).Where(`"OrganizationId" = ?`, organization)
}

// removeMemberships deletes memberships and all that hangs on them.
func removeMemberships(tx *gorm.DB, actor audit.Actor, kind audit.Type, organization uuid.UUID, removed []store.Membership) error {
	for i := range removed {
		membership := &removed[i]
		if err := touchMember(tx, membership); err != nil {
			return err
		}
		for _, rows := range []*gorm.DB{
			tx.Model(&store.GroupMember{}).Where(`"MembershipId" = ?`, membership.ID),
			tx.Model(&store.CollectionMember{}).Where(`"MembershipId" = ?`, membership.ID),
			tx.Model(&store.Filing{}).Where(`"OrganizationId" = ? AND "UserId" IN (?)`, organization, rowOf(tx, membership).Select(`"UserId"`)),
			rowOf(tx, membership),
		} {
			if err := store.Delete(rows).Error; err != nil {
				return err
			}
		}
	}
	if err := requireOwner(tx, organization); err != nil {
		return err
	}
	return recordMembers(tx, actor, kind, removed...)
}

func rowOf(tx *gorm.DB, membership *store.Membership) *gorm.DB {
	return membershipsOf(tx, membership.OrganizationID).Where(`"Id" = ?`, membership.ID)
}

// touchMember makes the clients of someone who is losing the organization sync.
func touchMember(tx *gorm.DB, membership *store.Membership) error {
	return store.TouchMembers(tx, rowOf(tx, membership))
}

// requireOwner ends each change that could take an owner away. The organization's lock keeps two such changes
// from each counting on the owner whom the other removes.
func requireOwner(tx *gorm.DB, id uuid.UUID) error {
	var owners int64
	if err := access.InGoodStanding(membershipsOf(tx, id)).Where(`"Role" = ?`, store.RoleOwner).Count(&owners).Error; err != nil || owners > 0 {
		return err
	}
	organization, err := store.One[store.Organization](tx.Where(`"Id" = ?`, id), access.ErrNoOrganization)
	if err != nil {
		return err
	}
	return httpx.Invalid("The organization %q would lose its last owner. Confirm another owner first, or delete the organization.",
		organization.Name).Coded("last-owner")
}

// recordMembers audits a deed with each member's address, which outlives the membership.
func recordMembers(tx *gorm.DB, actor audit.Actor, kind audit.Type, memberships ...store.Membership) error {
	entries := make([]store.Event, len(memberships))
	for i := range memberships {
		entries[i] = actor.Entry(tx, &memberships[i].OrganizationID, kind, &memberships[i].ID)
		entries[i].Detail = memberships[i].Email
	}
	return store.Insert(tx, entries)
}
