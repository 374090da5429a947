package organization

import (
	"cmp"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

func (s *Service) create(c *httpx.Context) error {
	var request struct {
		settingsRequest
		Key            string `json:"key"`
		CollectionName string `json:"collectionName"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user, now := auth.User(c), s.DB.Now()
	organization := &store.Organization{
		ID: uuid.New(), BillingEmail: user.Email, CreationDate: now, RevisionDate: now,
		AdminsManageAll: true, LimitCollectionCreation: true, LimitCollectionDeletion: true,
	}
	err := cmp.Or(s.checkCreator(user), request.applyTo(organization), wire.RSACiphertext("key", request.Key))
	if err != nil {
		return err
	}
	owner := store.Membership{
		ID: uuid.New(), OrganizationID: organization.ID, UserID: &user.ID, Email: user.Email, Role: store.RoleOwner,
		Status: store.MemberConfirmed, OrganizationKey: request.Key, CreationDate: now, RevisionDate: now,
	}
	err = s.DB.Revise(c.Ctx(), user, func(tx *gorm.DB) error {
		return inOrder(
			func() error { return checkOwned(tx, user) },
			func() error { return checkJoined(tx, user) },
			func() error { return s.policies.CheckCreate(tx, user) },
			func() error { return tx.Create(organization).Error },
			func() error { return tx.Create(&owner).Error },
			func() error { return recordForOperator(tx, actor(c), audit.OrganizationFounded, organization) },
			func() error { return recordMembers(tx, actor(c), audit.MemberConfirmed, owner) },
			func() error { return addFirstCollection(tx, actor(c), &owner, request.CollectionName) },
		)
	})
	if err != nil {
		return err
	}
	s.NotifyAll([]uuid.UUID{user.ID}, bus.VaultChanged)
	return s.answer(c, organization)
}

func (s *Service) checkCreator(user *store.User) error {
	switch rule := s.Config.Organizations; {
	case user.PublicKey == "":
		return errNoKeyPair
	case !rule.Restricted:
		return nil
	case !rule.ListsCreator(user.Email):
		return httpx.Invalid("This server does not let your account create organizations. Ask its operator.").
			Coded("forbidden")
	case !s.Auth.ShowAsVerified(user): // or anyone could sign up under a listed domain
		return httpx.Invalid("Verify your email address before you create an organization.")
	}
	return nil
}

func checkOwned(tx *gorm.DB, user *store.User) error {
	var owned int64
	if err := access.OwnMemberships(tx, user).Where(`"Role" = ?`, store.RoleOwner).Count(&owned).Error; err != nil {
		return err
	}
	if owned >= maxOwned {
		return httpx.Invalid("An account that owns %d organizations cannot create another.", maxOwned)
	}
	return nil
}

func checkJoined(tx *gorm.DB, user *store.User) error {
	var joined int64
	if err := access.OwnMemberships(tx, user).Count(&joined).Error; err != nil || joined < maxJoined {
		return err
	}
	return httpx.Invalid("An account may belong to at most %d organizations. Leave one first.", maxJoined)
}

func addFirstCollection(tx *gorm.DB, actor audit.Actor, owner *store.Membership, name string) error {
	if name == "" {
		return nil
	}
	collection := &store.Collection{ID: uuid.New(), OrganizationID: owner.OrganizationID, Name: name}
	grant := &store.CollectionMember{
		MembershipID: owner.ID, CollectionID: collection.ID, OrganizationID: owner.OrganizationID, Manage: true,
	}
	return inOrder(
		func() error { return wire.ShortCiphertext("collectionName", name) },
		func() error { return tx.Create(collection).Error },
		func() error { return tx.Create(grant).Error },
		func() error { return actor.Record(tx, owner.OrganizationID, audit.CollectionCreated, collection.ID) },
	)
}
