package organization

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

type group struct {
	ID             uuid.UUID `json:"id"`
	OrganizationID uuid.UUID `json:"organizationId"`
	Name           string    `json:"name"`
	ExternalID     *string   `json:"externalId"`
	Collections    []grant   `json:"collections,omitzero"`
	Object         string    `json:"object"`
}

func showGroup(row store.Group) group {
	return group{
		ID: row.ID, OrganizationID: row.OrganizationID, Name: row.Name,
		ExternalID: wire.Nullable(row.ExternalID), Object: "group",
	}
}

// readGroups returns one group, or all if the id is nil.
func readGroups(tx *gorm.DB, member *access.Member, id *uuid.UUID) ([]group, error) {
	var rows []store.Group
	err := only(access.Rows[store.Group](tx, member), `"Id"`, id).Order(`"Name", "Id"`).Find(&rows).Error
	if err == nil && id != nil && len(rows) == 0 {
		err = errNoGroup
	}
	return wire.Map(rows, showGroup), err
}

func readGroupDetails(tx *gorm.DB, member *access.Member, id *uuid.UUID) ([]group, error) {
	groups, err := readGroups(tx, member, id)
	if err != nil {
		return nil, err
	}
	collections, err := groupGrants.byHolder(tx, member, id)
	for i := range groups {
		groups[i].Collections, groups[i].Object = collections.of(groups[i].ID), "groupDetails"
	}
	return groups, err
}

func (s *Service) listGroups(c *httpx.Context) error {
	groups, err := readGroups(s.DB.Read(c.Ctx()), core.MemberOf(c), nil)
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(groups))
}

func (s *Service) listGroupDetails(c *httpx.Context) error {
	groups, err := readGroupDetails(s.DB.Read(c.Ctx()), core.MemberOf(c), nil)
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(groups))
}

func (s *Service) getGroup(c *httpx.Context) error {
	groups, err := readGroupDetails(s.DB.Read(c.Ctx()), core.MemberOf(c), new(c.ID("id")))
	if err != nil {
		return err
	}
	return c.JSON(groups[0])
}

func (s *Service) getGroupMembers(c *httpx.Context) error {
	tx, member := s.DB.Read(c.Ctx()), core.MemberOf(c)
	row, err := find[store.Group](c, tx, member, errNoGroup)
	if err != nil {
		return err
	}
	var ids []uuid.UUID
	rows := access.Rows[store.GroupMember](tx, member).Where(`"GroupId" = ?`, row.ID)
	if err := rows.Pluck("MembershipId", &ids).Error; err != nil {
		return err
	}
	return c.JSON(wire.NewList(ids).Data)
}
