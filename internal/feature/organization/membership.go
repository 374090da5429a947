package organization

import (
	"errors"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

// manageableMembers returns the memberships with those ids. It fails if one has a higher role than the member's own.
func manageableMembers(tx *gorm.DB, member *access.Member, ids ...uuid.UUID) ([]store.Membership, error) {
	memberships, err := findAll[store.Membership](access.Rows[store.Membership](tx, member), ids)
	if err != nil {
		return nil, err
	}
	if len(memberships) != len(ids) {
		return nil, errNoMember
	}
	for i := range memberships {
		if !member.Outranks(&memberships[i]) {
			return nil, httpx.Invalid("You do not have permission to manage %s, whose role allows more than yours.",
				memberships[i].Email).Coded("forbidden")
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

// withMemberEmail adds the member's address to a refusal, so that a bulk request shows which member caused it.
func withMemberEmail(membership *store.Membership, err error) error {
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

// removeMemberships deletes memberships and the rows that refer to them.
func removeMemberships(
	tx *gorm.DB, actor audit.Actor, kind audit.Type, organization uuid.UUID, removed []store.Membership,
) error {
	if err := orgpolicy.LockMembers(tx, removed); err != nil {
		return err
	}
	for i := range removed {
		if err := store.DeleteMembership(tx, &removed[i]); err != nil {
			return err
		}
		if removed[i].Status != store.MemberInvited {
			continue
		}
		if err := revokeLinks(tx, removed[i].ID); err != nil {
			return err
		}
	}
	// An organization that has no owner must not keep its other members from leaving.
	if slices.ContainsFunc(removed, isActiveOwner) {
		if err := requireOwner(tx, organization); err != nil {
			return err
		}
	}
	return recordMembers(tx, actor, kind, removed...)
}

func isActiveOwner(m store.Membership) bool {
	return m.Role == store.RoleOwner && m.Status == store.MemberConfirmed && !m.Revoked
}

func rowOf(tx *gorm.DB, membership *store.Membership) *gorm.DB {
	return membershipsOf(tx, membership.OrganizationID).Where(`"Id" = ?`, membership.ID)
}

// touchMember makes the clients of someone who is losing the organization sync.
func touchMember(tx *gorm.DB, membership *store.Membership) error {
	return store.TouchMembers(tx, rowOf(tx, membership))
}

// requireOwner fails if the organization has no owner left. Every change that could remove an owner calls it. The
// organization's lock prevents two such changes from each counting the owner that the other one removes.
func requireOwner(tx *gorm.DB, id uuid.UUID) error {
	var owners int64
	err := access.OnlyActive(membershipsOf(tx, id)).Where(`"Role" = ?`, store.RoleOwner).Count(&owners).Error
	if err != nil || owners > 0 {
		return err
	}
	organization, err := findOrganization(tx, id)
	if err != nil {
		return err
	}
	return httpx.Invalid("The organization %q would lose its last owner. "+
		"Confirm another owner first, or delete the organization.", organization.Name).Coded("last-owner")
}

// recordMembers audits an action for each member. It stores the address, because the membership may be deleted.
func recordMembers(tx *gorm.DB, actor audit.Actor, kind audit.Type, memberships ...store.Membership) error {
	entries := make([]store.Event, len(memberships))
	for i := range memberships {
		entries[i] = actor.Entry(tx, &memberships[i].OrganizationID, kind, &memberships[i].ID)
		entries[i].Detail = memberships[i].Email
	}
	return store.Insert(tx, entries)
}
