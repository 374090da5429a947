package organization

import (
	"fmt"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Collection is a collection with the reader's own rights to it.
type Collection struct {
	ID             uuid.UUID `json:"id"`
	OrganizationID uuid.UUID `json:"organizationId"`
	Name           string    `json:"name"`
	ExternalID     *string   `json:"externalId"`
	Type           int       `json:"type"` // always 0, shared
	ReadOnly       bool      `json:"readOnly"`
	HidePasswords  bool      `json:"hidePasswords"`
	Manage         bool      `json:"manage"`
	Object         string    `json:"object"`
}

func showCollection(row *store.Collection, rights access.Rights, object string) Collection {
	granted := rights.Has(access.Read)
	return Collection{
		ID: row.ID, OrganizationID: row.OrganizationID, Name: row.Name, ExternalID: wire.Nullable(row.ExternalID),
		ReadOnly: granted && !rights.Has(access.Edit), HidePasswords: granted && !rights.Has(access.SeePasswords),
		Manage: rights.Has(access.Manage), Object: object,
	}
}

// Collections returns the collections in user's own vault, in at most two queries.
func Collections(tx *gorm.DB, user *store.User) ([]Collection, error) {
	collections := []Collection{}
	granted, err := access.Granted(tx, user)
	if err != nil || len(granted) == 0 {
		return collections, err
	}
	var rows []store.Collection
	organizations := access.OnlyActive(access.OwnMemberships(tx, user)).Select(`"OrganizationId"`)
	if err := tx.Where(`"OrganizationId" IN (?)`, organizations).Order(`"Id"`).Find(&rows).Error; err != nil {
		return nil, err
	}
	for i := range rows {
		if rights, ok := granted[rows[i].ID]; ok {
			collections = append(collections, showCollection(&rows[i], rights, "collectionDetails"))
		}
	}
	return collections, nil
}

func (s *Service) listOwnCollections(c *httpx.Context) error {
	collections, err := Collections(s.DB.Read(c.Ctx()), auth.User(c))
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(collections))
}

// collectionDetails adds the grants of a collection. Both lists are empty for a reader who may not see them.
type collectionDetails struct {
	Collection
	Assigned  bool    `json:"assigned"`
	Unmanaged bool    `json:"unmanaged"`
	Users     []grant `json:"users"`
	Groups    []grant `json:"groups"`
}

// readCollections returns those that the member may see: one, or all if the id is nil.
func readCollections(
	tx *gorm.DB, member *access.Member, id *uuid.UUID,
) (*access.CollectionAuthorizer, []Collection, error) {
	authorizer, err := access.NewCollectionAuthorizer(tx, member)
	if err != nil {
		return nil, nil, fmt.Errorf("load the member's grants: %w", err)
	}
	var rows []store.Collection
	if err := only(access.Rows[store.Collection](tx, member), `"Id"`, id).Order(`"Id"`).Find(&rows).Error; err != nil {
		return nil, nil, err
	}
	rows = slices.DeleteFunc(rows, func(row store.Collection) bool { return !authorizer.Sees(row.ID) })
	if id != nil && len(rows) == 0 {
		return nil, nil, errNoCollection
	}
	return authorizer, wire.Map(rows, func(row store.Collection) Collection {
		return showCollection(&row, authorizer.Granted(row.ID), "collection")
	}), nil
}

func addDetails(
	tx *gorm.DB, authorizer *access.CollectionAuthorizer, collections []Collection, id *uuid.UUID,
) ([]collectionDetails, error) {
	users, err := memberGrants.byCollection(tx, authorizer.Member, id)
	if err != nil {
		return nil, fmt.Errorf("load the grants to members: %w", err)
	}
	groups, err := groupGrants.byCollection(tx, authorizer.Member, id)
	if err != nil {
		return nil, fmt.Errorf("load the grants to groups: %w", err)
	}
	return wire.Map(collections, func(collection Collection) collectionDetails {
		collection.Object = "collectionAccessDetails"
		details := collectionDetails{
			Collection: collection, Assigned: authorizer.Granted(collection.ID).Has(access.Read),
			Users: []grant{}, Groups: []grant{},
		}
		if authorizer.SeesGrants(collection.ID) {
			details.Users, details.Groups = users.of(collection.ID), groups.of(collection.ID)
			details.Unmanaged = !hasManager(details.Users, details.Groups)
		}
		return details
	}), nil
}

func hasManager(users, groups []grant) bool {
	return slices.ContainsFunc(slices.Concat(users, groups), func(g grant) bool { return g.Manage })
}

func (s *Service) listCollections(c *httpx.Context) error {
	_, collections, err := readCollections(s.DB.Read(c.Ctx()), core.MemberOf(c), nil)
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(collections))
}

func (s *Service) getCollection(c *httpx.Context) error {
	_, collections, err := readCollections(s.DB.Read(c.Ctx()), core.MemberOf(c), new(c.ID("id")))
	if err != nil {
		return err
	}
	return c.JSON(collections[0])
}

func (s *Service) listCollectionDetails(c *httpx.Context) error {
	tx := s.DB.Read(c.Ctx())
	authorizer, collections, err := readCollections(tx, core.MemberOf(c), nil)
	if err != nil {
		return err
	}
	details, err := addDetails(tx, authorizer, collections, nil)
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(details))
}

// detailsOf rejects a reader who may not see the collection's grants.
func detailsOf(tx *gorm.DB, member *access.Member, id uuid.UUID) (*collectionDetails, error) {
	authorizer, collections, err := readCollections(tx, member, &id)
	if err != nil {
		return nil, err
	}
	if !authorizer.SeesGrants(id) {
		return nil, access.ErrForbidden
	}
	details, err := addDetails(tx, authorizer, collections, &id)
	if err != nil {
		return nil, err
	}
	return &details[0], nil
}

func (s *Service) getCollectionDetails(c *httpx.Context) error {
	details, err := detailsOf(s.DB.Read(c.Ctx()), core.MemberOf(c), c.ID("id"))
	if err != nil {
		return err
	}
	return c.JSON(details)
}

func (s *Service) getCollectionMembers(c *httpx.Context) error {
	details, err := detailsOf(s.DB.Read(c.Ctx()), core.MemberOf(c), c.ID("id"))
	if err != nil {
		return err
	}
	return c.JSON(details.Users)
}
