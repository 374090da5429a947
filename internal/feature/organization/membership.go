package organization

import (
	"errors"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// subordinates returns the memberships with those ids, provided that none has a role above the member's own.
func subordinates(tx *gorm.DB, member *access.Member, ids ...uuid.UUID) ([]store.Membership, error) {
	memberships, err := findAll[store.Membership](access.Rows[store.Membership](tx, member), ids)
	if err != nil {
		return nil, err
	}
	if len(memberships) != len(ids) {
		return nil, errNoMember
	}
	for i := range memberships {
		if !member.Outranks(&memberships[i]) {
			return nil, httpx.Invalid("You do not have permission to manage %s, whose role allows more than yours.", memberships[i].Email).Coded("forbidden")
		}
	}
	return memberships, nil
}

// findAll returns the rows of a query that have one of the ids.
func findAll[Row any](query *gorm.DB, ids []uuid.UUID) (all []Row, err error) {
	query = query.Session(&gorm.Session{})
	_, err = store.InBatches(ids, func(ids []uuid.UUID) *gorm.DB {
		var rows []Row
		result := query.Where(`"Id" IN ?`, ids).Find(&rows)
		all = append(all, rows...)
		return result
	})
	return all, err
}

// concerning says whom a refusal is about, which the sender of a list could not tell.
func concerning(membership *store.Membership, err error) error {
	refusal, ok := errors.AsType[*httpx.Error](err)
	if !ok {
		return err
	}
	named := *refusal
	named.Message = membership.Email + ": " + refusal.Message
	return &named
}

func updateMembership(tx *gorm.DB, membership *store.Membership, columns store.Columns) error {
	columns["RevisionDate"] = tx.NowFunc()
	return rowOf(tx, membership).Updates(columns).Error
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
			tx.Model(&store.ItemPreference{}).Where(`"OrganizationId" = ? AND "UserId" IN (?)`, organization, rowOf(tx, membership).Select(`"UserId"`)),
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
	if err := access.OnlyActive(membershipsOf(tx, id)).Where(`"Role" = ?`, store.RoleOwner).Count(&owners).Error; err != nil || owners > 0 {
		return err
	}
	organization, err := store.One[store.Organization](tx.Where(`"Id" = ?`, id), access.ErrNoOrganization)
	if err != nil {
		return err
	}
	return httpx.Invalid("The organization %q would lose its last owner. Confirm another owner first, or delete the organization.",
		organization.Name).Coded("last-owner")
}

// recordMembers audits a action with each member's address, which outlives the membership.
func recordMembers(tx *gorm.DB, actor audit.Actor, kind audit.Type, memberships ...store.Membership) error {
	entries := make([]store.Event, len(memberships))
	for i := range memberships {
		entries[i] = actor.Entry(tx, &memberships[i].OrganizationID, kind, &memberships[i].ID)
		entries[i].Detail = memberships[i].Email
	}
	return store.Insert(tx, entries)
}
