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
	return request, cmp.Or(wire.ShortCiphertext("name", request.Name), err)
}

func (r *collectionRequest) setGrants(tx *gorm.DB, steward *access.Steward, collection uuid.UUID) error {
	if err := memberGrants.setHolders(tx, steward, collection, r.Users); err != nil {
		return err
	}
	return groupGrants.setHolders(tx, steward, collection, r.Groups)
}

func (s *Service) createCollection(c *httpx.Context) error {
	request, err := bindCollection(c)
	if err != nil {
		return err
	}
	row := &store.Collection{ID: uuid.New(), OrganizationID: core.MemberOf(c).OrganizationID, Name: request.Name, ExternalID: request.ExternalID}
	err = s.regrant(c, func(tx *gorm.DB, steward *access.Steward) error {
		if !steward.MayCreateCollections() {
			return access.ErrForbidden
		}
		if !steward.ReachesAll() && !hasManager(request.Users, request.Groups) {
			others := slices.DeleteFunc(request.Users, func(g grant) bool { return g.ID == steward.ID })
			request.Users = slices.Concat(others, []grant{{steward.ID, level{Manage: true}}})
		}
		steward.Adopt(row.ID)
		return inOrder(
			func() error { return CheckCollectionRoom(tx, steward.Member, 1) },
			func() error { return tx.Create(row).Error },
			func() error { return request.setGrants(tx, steward, row.ID) },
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
	row := &store.Collection{ID: c.ID("id"), OrganizationID: core.MemberOf(c).OrganizationID, Name: request.Name, ExternalID: request.ExternalID}
	err = s.regrant(c, func(tx *gorm.DB, steward *access.Steward) error {
		columns := store.Columns{"Name": row.Name, "ExternalId": row.ExternalID}
		return inOrder(
			func() error { return checkCollections(tx, steward, steward.Manages, row.ID) },
			func() error {
				return access.Rows[store.Collection](tx, steward.Member).Where(`"Id" = ?`, row.ID).Updates(columns).Error
			},
			func() error { return request.setGrants(tx, steward, row.ID) },
			func() error { return actor(c).Record(tx, row.OrganizationID, audit.CollectionUpdated, row.ID) },
		)
	})
	if err != nil {
		return err
	}
	return s.answerCollection(c, row)
}

// answerCollection shows a collection to whoever just wrote it, even if they gave it away.
func (s *Service) answerCollection(c *httpx.Context, row *store.Collection) error {
	tx := s.DB.Read(c.Ctx())
	steward, err := access.StewardOf(tx, core.MemberOf(c))
	if err != nil {
		return err
	}
	details, err := addDetails(tx, steward, []Collection{showCollection(row, steward.Granted(row.ID), "")}, &row.ID)
	if err != nil {
		return err
	}
	return c.JSON(details[0])
}

// checkCollections refuses unless each id is a collection that the steward sees and that allowed passes.
func checkCollections(tx *gorm.DB, steward *access.Steward, allowed func(uuid.UUID) bool, ids ...uuid.UUID) error {
	if err := checkCollectionIDs(tx, steward.Member, ids); err != nil {
		return err
	}
	if slices.ContainsFunc(ids, func(id uuid.UUID) bool { return !steward.Sees(id) }) {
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
	ids := distinct(request.IDs)
	if err := checkCount("collectionIds", len(ids), maxBulk); err != nil {
		return err
	}
	if count := len(ids) * (len(request.Users) + len(request.Groups)); count == 0 {
		return httpx.Invalid("The request names no member and no group.")
	} else if count > maxBulkGrants {
		return errTooManyGrants
	}
	return s.regrant(c, func(tx *gorm.DB, steward *access.Steward) error {
		return inOrder(
			func() error { return checkCollections(tx, steward, steward.SeesGrants, ids...) },
			func() error { return memberGrants.addHolders(tx, steward, ids, request.Users) },
			func() error { return groupGrants.addHolders(tx, steward, ids, request.Groups) },
			func() error { return actor(c).Record(tx, steward.OrganizationID, audit.CollectionUpdated, ids...) },
		)
	})
}

// deleteCollections keeps their items, which admins find among the unassigned ones.
func (s *Service) deleteCollections(c *httpx.Context) error {
	ids, err := bindIDs(c)
	if err != nil {
		return err
	}
	return s.regrant(c, func(tx *gorm.DB, steward *access.Steward) error {
		return inOrder(
			func() error { return checkCollections(tx, steward, steward.MayDelete, ids...) },
			func() error { return deleteWhere[store.CollectionCipher](tx, steward.Member, "CollectionId", ids) },
			func() error { return deleteWhere[store.CollectionMember](tx, steward.Member, "CollectionId", ids) },
			func() error { return deleteWhere[store.CollectionGroup](tx, steward.Member, "CollectionId", ids) },
			func() error { return deleteWhere[store.Collection](tx, steward.Member, "Id", ids) },
			func() error { return actor(c).Record(tx, steward.OrganizationID, audit.CollectionDeleted, ids...) },
		)
	})
}

// CheckCollectionRoom refuses to add more collections than the member's organization has room for.
func CheckCollectionRoom(tx *gorm.DB, member *access.Member, added int) error {
	return checkRoom[store.Collection](tx, member, added, maxCollections, "collections")
}
