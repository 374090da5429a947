package organization

import (
	"cmp"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

func (s *Service) createGroup(c *httpx.Context) error {
	return s.saveGroup(c, uuid.New(), audit.GroupCreated, func(tx *gorm.DB, member *access.Member, row *store.Group) error {
		if err := checkLimit[store.Group](tx, member, 1, maxGroups, "groups"); err != nil {
			return err
		}
		return tx.Create(row).Error
	})
}

func (s *Service) updateGroup(c *httpx.Context) error {
	return s.saveGroup(c, c.ID("id"), audit.GroupUpdated, func(tx *gorm.DB, member *access.Member, row *store.Group) error {
		columns := store.Columns{"Name": row.Name, "ExternalId": row.ExternalID}
		return store.Affected(access.Rows[store.Group](tx, member).Where(`"Id" = ?`, row.ID).Updates(columns), errNoGroup)
	})
}

func (s *Service) saveGroup(
	c *httpx.Context, id uuid.UUID, kind audit.Type, save func(*gorm.DB, *access.Member, *store.Group) error,
) error {
	var request struct {
		Name        string      `json:"name"`
		ExternalID  string      `json:"externalId"`
		Collections []grant     `json:"collections"`
		Users       []uuid.UUID `json:"users"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	name, nameErr := wire.RequiredText("name", request.Name, maxName)
	externalID, externalErr := wire.Text("external id", request.ExternalID, maxExternalID)
	if err := cmp.Or(nameErr, externalErr); err != nil {
		return err
	}
	row := store.Group{ID: id, OrganizationID: core.MemberOf(c).OrganizationID, Name: name, ExternalID: externalID}
	err := s.reviseGrants(c, func(tx *gorm.DB, authorizer *access.CollectionAuthorizer) error {
		return inOrder(
			func() error { return save(tx, authorizer.Member, &row) },
			func() error { return groupGrants.setCollections(tx, authorizer, id, request.Collections) },
			func() error { return setMembersOfGroup(tx, actor(c), authorizer.Member, id, request.Users) },
			func() error { return actor(c).Record(tx, row.OrganizationID, kind, id) },
		)
	})
	if err != nil {
		return err
	}
	return c.JSON(showGroup(row))
}

func (s *Service) setGroupMembers(c *httpx.Context) error {
	var ids []uuid.UUID
	if err := c.Bind(&ids); err != nil {
		return err
	}
	return s.reviseGrants(c, func(tx *gorm.DB, authorizer *access.CollectionAuthorizer) error {
		row, err := find[store.Group](c, tx, authorizer.Member, errNoGroup)
		if err != nil {
			return err
		}
		return setMembersOfGroup(tx, actor(c), authorizer.Member, row.ID, ids)
	})
}

func (s *Service) removeGroupMember(c *httpx.Context) error {
	return s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) error {
		link := access.Rows[store.GroupMember](tx, member).
			Where(`"GroupId" = ? AND "MembershipId" = ?`, c.ID("id"), c.ID("member"))
		if err := store.Affected(store.Delete(link), errNoMember); err != nil {
			return err
		}
		return actor(c).Record(tx, member.OrganizationID, audit.MemberGroupsUpdated, c.ID("member"))
	})
}

func (s *Service) deleteGroups(c *httpx.Context) error {
	ids, err := bindIDs(c)
	if err != nil {
		return err
	}
	return s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) error {
		return inOrder(
			func() error { return checkGroupIDs(tx, member, ids) },
			func() error { return deleteWhere[store.GroupMember](tx, member, "GroupId", ids) },
			func() error { return deleteWhere[store.CollectionGroup](tx, member, "GroupId", ids) },
			func() error { return deleteWhere[store.Group](tx, member, "Id", ids) },
			func() error { return actor(c).Record(tx, member.OrganizationID, audit.GroupDeleted, ids...) },
		)
	})
}

// setMembersOfGroup replaces a group's members. A nil list changes nothing.
func setMembersOfGroup(tx *gorm.DB, actor audit.Actor, member *access.Member, group uuid.UUID, members []uuid.UUID) error {
	if err := checkMemberIDs(tx, member, members); err != nil || members == nil {
		return err
	}
	wanted := wire.Map(store.Distinct(members), func(id uuid.UUID) store.GroupMember {
		return store.GroupMember{MembershipID: id, GroupID: group, OrganizationID: member.OrganizationID}
	})
	return replaceGroupLinks(tx, actor, member, `"GroupId"`, group, wanted)
}

// setGroupsOfMember replaces a member's groups. A nil list changes nothing.
func setGroupsOfMember(
	tx *gorm.DB, actor audit.Actor, member *access.Member, membership uuid.UUID, groups []uuid.UUID,
) error {
	if err := checkGroupIDs(tx, member, groups); err != nil || groups == nil {
		return err
	}
	wanted := wire.Map(store.Distinct(groups), func(id uuid.UUID) store.GroupMember {
		return store.GroupMember{MembershipID: membership, GroupID: id, OrganizationID: member.OrganizationID}
	})
	return replaceGroupLinks(tx, actor, member, `"MembershipId"`, membership, wanted)
}

// replaceGroupLinks replaces the rows that have id in a column, and audits each member whose groups change.
func replaceGroupLinks(
	tx *gorm.DB, actor audit.Actor, member *access.Member, column string, id uuid.UUID, wanted []store.GroupMember,
) error {
	links := only(access.Rows[store.GroupMember](tx, member), column, &id).Session(&gorm.Session{})
	var current []store.GroupMember
	if err := links.Find(&current).Error; err != nil {
		return err
	}
	seen := map[store.GroupMember]int{}
	for _, link := range append(current, wanted...) {
		seen[link]++
	}
	var moved []uuid.UUID
	for link, times := range seen {
		if times == 1 {
			moved = append(moved, link.MembershipID)
		}
	}
	if len(moved) == 0 {
		return nil
	}
	return inOrder(
		func() error { return store.Delete(links).Error },
		func() error { return store.Insert(tx, wanted) },
		func() error {
			return actor.Record(tx, member.OrganizationID, audit.MemberGroupsUpdated, store.Distinct(moved)...)
		},
	)
}
