package organization

import (
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// ownMembership is what someone needs to know in order to leave an organization.
type ownMembership struct {
	OrganizationID uuid.UUID          `json:"organizationId"`
	Name           string             `json:"name"`
	Status         store.MemberStatus `json:"status"`
	Enrolled       bool               `json:"resetPasswordEnrolled"`
	Object         string             `json:"object"`
}

// listMemberships includes the revoked and unconfirmed ones, which the profile leaves out.
func (s *Service) listMemberships(c *httpx.Context) error {
	var rows []struct {
		OrganizationID    uuid.UUID
		Name, RecoveryKey string
		Status            store.MemberStatus
		Revoked           bool
	}
	err := access.OwnMemberships(s.DB.Read(c.Ctx()), auth.User(c)).
		Joins(`JOIN "Organization" ON "Organization"."Id" = "Membership"."OrganizationId"`).
		Select(`"OrganizationId", "Name", "RecoveryKey", "Status", "Revoked"`).Order(`"Name"`).Scan(&rows).Error
	if err != nil {
		return fmt.Errorf("list the memberships: %w", err)
	}
	memberships := make([]ownMembership, len(rows))
	for i, row := range rows {
		if row.Revoked {
			row.Status = statusRevoked
		}
		memberships[i] = ownMembership{row.OrganizationID, row.Name, row.Status, row.RecoveryKey != "", "membership"}
	}
	return c.JSON(wire.NewList(memberships))
}

// leave ends a membership of any status, so that no organization can hold on to anyone. For someone who has not joined,
// it declines the invitation.
func (s *Service) leave(c *httpx.Context) error {
	among := access.OwnMemberships
	joined := among(s.DB.Read(c.Ctx()), auth.User(c)).Where(`"OrganizationId" = ?`, c.ID("org"))
	if own, err := store.Optional[store.Membership](joined); err != nil {
		return err
	} else if own == nil {
		among = access.Invitations
	}
	return s.changeOwn(c, among, access.ErrNoOrganization, func(tx *gorm.DB, own *store.Membership) error {
		return removeMemberships(tx, actor(c), audit.MemberLeft, own.OrganizationID, []store.Membership{*own})
	})
}
