package organization

import (
	"cmp"
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// settingsRequest is the body for creating or updating an organization. A missing field keeps its value.
type settingsRequest struct {
	Name         *string       `json:"name"`
	BillingEmail string        `json:"billingEmail"`
	Keys         *wire.KeyPair `json:"keys"`
}

func (r *settingsRequest) applyTo(organization *store.Organization) (err error) {
	if organization.Name, err = wire.RequiredText("name", *cmp.Or(r.Name, &organization.Name), maxName); err != nil {
		return err
	}
	email := cmp.Or(wire.NormalEmail(r.BillingEmail), organization.BillingEmail)
	if organization.BillingEmail, err = wire.Email(email); err != nil {
		return err
	}
	if r.Keys == nil {
		return nil
	}
	pair, err := wire.ReadKeyPair(r.Keys, nil)
	if err != nil {
		return err
	}
	// Members' recovery keys are encrypted to the pair.
	stored := wire.KeyPair{PublicKey: organization.PublicKey, PrivateKey: organization.PrivateKey}
	if stored.PublicKey != "" && pair != stored {
		return httpx.Invalid("The organization already has a key pair, which cannot be replaced.")
	}
	organization.PublicKey, organization.PrivateKey = pair.PublicKey, pair.PrivateKey
	return nil
}

// answer is for owners and admins. The private key lets them work out the fingerprint without trusting the server.
func (s *Service) answer(c *httpx.Context, organization *store.Organization) error {
	return c.JSON(describe(s.Config, organization, Description{
		"billingEmail": organization.BillingEmail, "encryptedPrivateKey": wire.Nullable(organization.PrivateKey),
		"object": "organization",
	}))
}

func (s *Service) get(c *httpx.Context) error { return s.answer(c, &core.MemberOf(c).Organization) }

func (s *Service) update(c *httpx.Context) error {
	var request settingsRequest
	if err := c.Bind(&request); err != nil {
		return err
	}
	organization, err := s.change(c, request.applyTo)
	if err != nil {
		return err
	}
	return s.answer(c, organization)
}

func (s *Service) setCollectionManagement(c *httpx.Context) error {
	var request struct {
		Creation     *bool `json:"limitCollectionCreation"`
		Deletion     *bool `json:"limitCollectionDeletion"`
		ItemDeletion *bool `json:"limitItemDeletion"`
		ManageAll    *bool `json:"allowAdminAccessToAllCollectionItems"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	organization, err := s.change(c, func(o *store.Organization) error {
		o.LimitCollectionCreation = *cmp.Or(request.Creation, &o.LimitCollectionCreation)
		o.LimitCollectionDeletion = *cmp.Or(request.Deletion, &o.LimitCollectionDeletion)
		o.LimitItemDeletion = *cmp.Or(request.ItemDeletion, &o.LimitItemDeletion)
		o.AdminsManageAll = *cmp.Or(request.ManageAll, &o.AdminsManageAll)
		return nil
	})
	if err != nil {
		return err
	}
	return s.answer(c, organization)
}

func (s *Service) setKeys(c *httpx.Context) error {
	request := settingsRequest{Keys: &wire.KeyPair{}}
	if err := c.Bind(request.Keys); err != nil {
		return err
	}
	organization, err := s.change(c, request.applyTo)
	if err != nil {
		return err
	}
	return c.JSON(map[string]string{
		"publicKey": organization.PublicKey, "privateKey": organization.PrivateKey, "object": "organizationKeys",
	})
}

// change edits the organization's own row.
func (s *Service) change(
	c *httpx.Context, edit func(*store.Organization) error,
) (organization *store.Organization, err error) {
	err = s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) error {
		organization = &member.Organization
		if err := edit(organization); err != nil {
			return err
		}
		if err := tx.Model(organization).Select("*").Omit("ID").Updates(organization).Error; err != nil {
			return err
		}
		return actor(c).Record(tx, organization.ID, audit.OrganizationUpdated)
	})
	return organization, err
}

// joining returns the organization that the path names, if the caller is a member of it or is joining it.
func (s *Service) joining(c *httpx.Context) (*store.Organization, error) {
	tx := s.DB.Read(c.Ctx())
	own := access.Joining(tx, auth.User(c)).Select(`"OrganizationId"`)
	return store.One[store.Organization](tx.Where(`"Id" = ? AND "Id" IN (?)`, c.ID("org"), own), access.ErrNoOrganization)
}

func (s *Service) publicKey(c *httpx.Context) error {
	organization, err := s.joining(c)
	if err != nil {
		return err
	}
	return c.JSON(map[string]any{"publicKey": wire.Nullable(organization.PublicKey), "object": "organizationPublicKey"})
}

// delete does not remove the attachments' files. A background job removes every file that nothing refers to.
func (s *Service) delete(c *httpx.Context) error {
	return s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) error {
		return deleteOrganization(tx, actor(c), member.OrganizationID)
	})
}

// deleteOrganization also deletes the organization's event log, so it records the deletion in the operator's log.
func deleteOrganization(tx *gorm.DB, actor audit.Actor, id uuid.UUID) error {
	organization, err := findOrganization(tx, id)
	if err != nil {
		return err
	}
	if err := store.DeleteOrganization(tx, id); err != nil {
		return fmt.Errorf("delete the organization: %w", err)
	}
	return recordForOperator(tx, actor, audit.OrganizationDissolved, organization)
}

func recordForOperator(tx *gorm.DB, actor audit.Actor, kind audit.Type, organization *store.Organization) error {
	entry := actor.Entry(tx, nil, kind, &organization.ID)
	entry.Detail = organization.Name
	return tx.Create(&entry).Error
}
