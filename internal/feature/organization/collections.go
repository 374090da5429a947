package organization

import (
	"cmp"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

type collectionRequest struct {
	Name       string  `json:"name"`
	ExternalID string  `json:"externalId"`
	Users      []grant `json:"users"`
	Groups     []grant `json:"groups"`
}

func bindCollection(c *httpx.Context) (request collectionRequest, err error) {
	if err := c.Bind(&request); err != nil {
		return request, err
	}
	request.ExternalID, err = wire.Text("external id", request.ExternalID, maxExternalID)
	if isEdit := c.Param("id") != ""; isEdit && request.Name == "" {
		return request, err
	}
	return request, cmp.Or(wire.ShortCiphertext("name", request.Name), err)
}

// row returns the requested collection as it is stored in the caller's organization.
func (r *collectionRequest) row(c *httpx.Context, id uuid.UUID) *store.Collection {
	return &store.Collection{
		ID: id, OrganizationID: core.MemberOf(c).OrganizationID, Name: r.Name, ExternalID: r.ExternalID,
	}
}

func (r *collectionRequest) setGrants(tx *gorm.DB, authorizer *access.CollectionAuthorizer, collection uuid.UUID) error {
	if err := memberGrants.setHolders(tx, authorizer, collection, r.Users); err != nil {
		return err
	}
	return groupGrants.setHolders(tx, authorizer, collection, r.Groups)
}

func (s *Service) createCollection(c *httpx.Context) error {
	request, err := bindCollection(c)
	if err != nil {
		return err
	}
	row := request.row(c, uuid.New())
	err = s.reviseGrants(c, func(tx *gorm.DB, authorizer *access.CollectionAuthorizer) error {
		if !authorizer.MayCreateCollections() {
			return access.ErrForbidden
		}
		if !authorizer.ManagesAll() && !hasManager(request.Users, request.Groups) {
			others := slices.DeleteFunc(request.Users, func(g grant) bool { return g.ID == authorizer.ID })
			request.Users = slices.Concat(others, []grant{{authorizer.ID, level{Manage: true}}})
		}
		authorizer.AddCreated(row.ID)
		return inOrder(
			func() error { return AdmitCollections(tx, s.Files, authorizer.Member, *row) },
			func() error { return tx.Create(row).Error },
			func() error { return request.setGrants(tx, authorizer, row.ID) },
			func() error { return actor(c).Record(tx, row.OrganizationID, audit.CollectionCreated, row.ID) },
		)
	})
	if err != nil {
		return err
	}
	return s.answerCollection(c, row)
}

func (s *Service) updateCollection(c *httpx.Context) error {
	request, err := bindCollection(c)
	if err != nil {
		return err
	}
	row := request.row(c, c.ID("id"))
	err = s.reviseGrants(c, func(tx *gorm.DB, authorizer *access.CollectionAuthorizer) error {
		stored := func() *gorm.DB { return access.Rows[store.Collection](tx, authorizer.Member).Where(`"Id" = ?`, row.ID) }
		return inOrder(
			func() error { return checkCollections(tx, authorizer, authorizer.Manages, row.ID) },
			func() error {
				if row.Name = request.Name; row.Name != "" {
					return nil
				}
				return stored().Select("Name").Scan(&row.Name).Error // an edit without a name keeps it
			},
			func() error { return admitRenaming(tx, s.Files, authorizer.Member, row) },
			func() error {
				return stored().Updates(store.Columns{"Name": row.Name, "ExternalId": row.ExternalID}).Error
			},
			func() error { return request.setGrants(tx, authorizer, row.ID) },
			func() error { return actor(c).Record(tx, row.OrganizationID, audit.CollectionUpdated, row.ID) },
		)
	})
	if err != nil {
		return err
	}
	return s.answerCollection(c, row)
}

// answerCollection returns a collection to the member who just saved it, even if they removed their own grant.
func (s *Service) answerCollection(c *httpx.Context, row *store.Collection) error {
	tx := s.DB.Read(c.Ctx())
	authorizer, err := access.NewCollectionAuthorizer(tx, core.MemberOf(c))
	if err != nil {
		return err
	}
	details, err := addDetails(tx, authorizer, []Collection{showCollection(row, authorizer.Granted(row.ID), "")}, &row.ID)
	if err != nil {
		return err
	}
	return c.JSON(details[0])
}

// checkCollections requires each id to be a collection that the member can see, and for which allowed returns true.
func checkCollections(
	tx *gorm.DB, authorizer *access.CollectionAuthorizer, allowed func(uuid.UUID) bool, ids ...uuid.UUID,
) error {
	if err := checkCollectionIDs(tx, authorizer.Member, ids); err != nil {
		return err
	}
	if slices.ContainsFunc(ids, func(id uuid.UUID) bool { return !authorizer.Sees(id) }) {
		return errNoCollection
	}
	if slices.ContainsFunc(ids, func(id uuid.UUID) bool { return !allowed(id) }) {
		return access.ErrForbidden
	}
	return nil
}

func (s *Service) grantCollections(c *httpx.Context) error {
	var request struct {
		IDs    []uuid.UUID `json:"collectionIds"`
		Users  []grant     `json:"users"`
		Groups []grant     `json:"groups"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	ids := store.Distinct(request.IDs)
	if err := checkCount("collectionIds", len(ids), maxBulk); err != nil {
		return err
	}
	switch count := len(ids) * (len(request.Users) + len(request.Groups)); {
	case count == 0:
		return httpx.Invalid("The request names no member and no group.")
	case count > maxBulkGrants:
		return errTooManyGrants
	}
	return s.reviseGrants(c, func(tx *gorm.DB, authorizer *access.CollectionAuthorizer) error {
		return inOrder(
			func() error { return checkCollections(tx, authorizer, authorizer.SeesGrants, ids...) },
			func() error { return memberGrants.addHolders(tx, authorizer, ids, request.Users) },
			func() error { return groupGrants.addHolders(tx, authorizer, ids, request.Groups) },
			func() error { return actor(c).Record(tx, authorizer.OrganizationID, audit.CollectionUpdated, ids...) },
		)
	})
}

// deleteCollections keeps their items, which admins find among the unassigned ones.
func (s *Service) deleteCollections(c *httpx.Context) error {
	ids, err := bindIDs(c)
	if err != nil {
		return err
	}
	return s.reviseGrants(c, func(tx *gorm.DB, authorizer *access.CollectionAuthorizer) error {
		return inOrder(
			func() error { return checkCollections(tx, authorizer, authorizer.MayDelete, ids...) },
			func() error { return deleteWhere[store.CollectionCipher](tx, authorizer.Member, "CollectionId", ids) },
			func() error { return deleteWhere[store.CollectionMember](tx, authorizer.Member, "CollectionId", ids) },
			func() error { return deleteWhere[store.CollectionGroup](tx, authorizer.Member, "CollectionId", ids) },
			func() error { return deleteWhere[store.Collection](tx, authorizer.Member, "Id", ids) },
			func() error { return actor(c).Record(tx, authorizer.OrganizationID, audit.CollectionDeleted, ids...) },
		)
	})
}
