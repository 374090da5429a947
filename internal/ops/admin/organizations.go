package admin

import (
	"context"
	"strconv"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Organization is what the operator sees of an organization.
type Organization struct {
	ID          uuid.UUID `json:"id"`
	Name        string    `json:"name"`
	Created     time.Time `json:"created"`
	Members     int       `json:"members"`
	Collections int       `json:"collections"`
	Items       int       `json:"items"`
	Owners      []string  `gorm:"-" json:"owners"`
}

// Organizations returns a page of organizations, by name. Names repeat, so its token is an offset.
func (s *Service) Organizations(ctx context.Context, search Search) (page wire.List[Organization], err error) {
	skip := 0
	if search.After != "" {
		if skip, err = strconv.Atoi(search.After); err != nil || skip < 0 {
			return page, errBadContinuation
		}
	}
	query, err := search.narrow(counted(s.DB.Read(ctx)), "BillingEmail")
	if err != nil {
		return page, err
	}
	var found []Organization
	if err := query.Order(`LOWER("Name"), "Id"`).Offset(skip).Limit(pageSize + 1).Scan(&found).Error; err != nil {
		return page, err
	}
	owners, err := ownersOf(s.DB.Read(ctx), wire.Map(found, func(o Organization) uuid.UUID { return o.ID }))
	for i := range found {
		found[i].Owners = append([]string{}, owners[found[i].ID]...)
	}
	return paged(found, func(Organization) string { return strconv.Itoa(skip + pageSize) }), err
}

func counted(tx *gorm.DB) *gorm.DB {
	rows := func(table string) string {
		return `(SELECT COUNT(*) FROM "` + table + `" WHERE "` + table + `"."OrganizationId" = "Organization"."Id")`
	}
	return tx.Table("Organization").Select(`"Id", "Name", "CreationDate" AS "Created", ` +
		rows("Membership") + ` AS "Members", ` + rows("Collection") + ` AS "Collections", ` + rows("Cipher") + ` AS "Items"`)
}

// ownersOf returns the current addresses of the confirmed owners who are not revoked. It takes at most a page of ids.
func ownersOf(tx *gorm.DB, organizations []uuid.UUID) (map[uuid.UUID][]string, error) {
	var rows []struct {
		OrganizationID uuid.UUID
		Email          string
	}
	err := tx.Table("Membership").Select(`"OrganizationId", "User"."Email"`).
		Joins(`JOIN "User" ON "User"."Id" = "Membership"."UserId"`).
		Where(`"OrganizationId" IN ? AND "Role" = ? AND "Status" = ? AND "Revoked" = ?`,
			organizations, store.RoleOwner, store.MemberConfirmed, false).
		Order(`"User"."Email"`).Scan(&rows).Error
	owners := map[uuid.UUID][]string{}
	for _, row := range rows {
		owners[row.OrganizationID] = append(owners[row.OrganizationID], row.Email)
	}
	return owners, err
}

// Organization returns one organization.
func (s *Service) Organization(ctx context.Context, id uuid.UUID) (*Organization, error) {
	return findOrganization(s.DB.Read(ctx), id)
}

func findOrganization(tx *gorm.DB, id uuid.UUID) (*Organization, error) {
	var found Organization
	if err := store.Affected(counted(tx).Where(`"Id" = ?`, id).Scan(&found), httpx.NotFound("Organization")); err != nil {
		return nil, err
	}
	owners, err := ownersOf(tx, []uuid.UUID{id})
	found.Owners = owners[id]
	return &found, err
}

// DeleteOrganization deletes an organization with all its items, and tells its owners.
func (o *Operator) DeleteOrganization(ctx context.Context, id uuid.UUID) error {
	var (
		target  *Organization
		members []uuid.UUID
	)
	err := o.write(ctx, func(tx *gorm.DB) (err error) {
		if err := store.LockOrganization(tx, id); err != nil {
			return err
		}
		if target, err = findOrganization(tx, id); err != nil {
			return err
		}
		joined := tx.Model(&store.Membership{}).Where(`"OrganizationId" = ? AND "UserId" IS NOT NULL`, id)
		if err := joined.Pluck("UserId", &members).Error; err != nil {
			return err
		}
		if err := store.DeleteOrganization(tx, id); err != nil {
			return err
		}
		for _, owner := range target.Owners {
			err := o.Mail.Enqueue(tx, mail.Message{
				To: owner, Subject: "Your organization was deleted",
				Body: "The server's operator has deleted this organization and all its items:\n\n" + target.Name,
			})
			if err != nil {
				return err
			}
		}
		return o.actor.RecordForOperator(tx, audit.OrganizationDeleted, &id, target.Name)
	})
	if err != nil {
		return err
	}
	o.NotifyAll(members, bus.VaultChanged)
	return nil
}
