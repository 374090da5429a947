package vault

import (
	"fmt"
	"slices"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/organization"
)

const maxImportCollections = 2000

type organizationImport struct {
	importRequest
	Collections   wire.Capped[importedGroup] `json:"collections"`
	InCollections wire.Capped[relationship]  `json:"collectionRelationships"`
}

// importIntoOrganization adds everything or nothing.
func (s *Service) importIntoOrganization(c *httpx.Context) error {
	target, named := organizationInQuery(c)
	if !named {
		return errOrganizationInQuery
	}
	var request organizationImport
	if err := c.Bind(&request); err != nil {
		return err
	}
	if len(request.Collections) > maxImportCollections {
		return httpx.Invalid("An import may hold at most %d collections. Split it. Nothing was imported.",
			maxImportCollections)
	}
	if err := checkGroups("Collection", request.Collections, request.InCollections, len(request.Items)); err != nil {
		return err
	}
	contents, err := s.readImport(&request.importRequest, auth.User(c))
	if err != nil {
		return err
	}
	if err := s.checkPolicies(c, &target, contents...); err != nil {
		return err
	}
	return s.write(c, access.EitherView, func(ch *change) error {
		member, err := ch.Member(target)
		if err != nil {
			return err
		}
		if err := s.importFolders(ch, &request.importRequest, contents); err != nil {
			return fmt.Errorf("import the folders: %w", err)
		}
		items := wire.Map(contents, func(content store.Cipher) access.Item {
			return asSharedItem(access.Item{Member: member}, content)
		})
		if err := s.importCollections(ch, member, &request, items); err != nil {
			return fmt.Errorf("import the collections: %w", err)
		}
		if err := s.admitItems(ch.tx, access.Owner{ID: target, Shared: true}, contents...); err != nil {
			return err
		}
		if err := ch.insertShared(items...); err != nil {
			return fmt.Errorf("import the items: %w", err)
		}
		return ch.report(audit.ItemCreated, bus.VaultChanged, items...)
	})
}

// importCollections assigns the items to their collections. It creates the collections that the organization does not
// have yet, with the importing member as their manager.
func (s *Service) importCollections(
	ch *change, member *access.Member, request *organizationImport, items []access.Item,
) error {
	ids, fresh, err := resolveGroups(access.Rows[store.Collection](ch.tx, member), request.Collections)
	if err != nil {
		return err
	}
	for _, link := range request.InCollections {
		item, collection := &items[link.Item], ids[link.Group]
		if !slices.Contains(item.Placed, collection) {
			item.Placed = append(item.Placed, collection)
		}
	}
	created := wire.Map(fresh, func(index int) uuid.UUID { return ids[index] })
	unassigned := slices.ContainsFunc(items, func(item access.Item) bool { return len(item.Placed) == 0 })
	reused := access.Without(ids, created)
	if err := ch.CheckImport(member, reused, len(created) > 0, unassigned); err != nil {
		return err
	}
	if len(created) == 0 {
		return nil
	}
	rows := wire.Map(fresh, func(index int) store.Collection {
		return store.Collection{
			ID: ids[index], OrganizationID: member.OrganizationID, Name: request.Collections[index].Name,
		}
	})
	if err := organization.AdmitCollections(ch.tx, s.Files, member, rows...); err != nil {
		return err
	}
	if err := store.Insert(ch.tx, rows); err != nil {
		return err
	}
	err = store.Insert(ch.tx, wire.Map(created, func(id uuid.UUID) store.CollectionMember {
		return store.CollectionMember{
			MembershipID: member.ID, CollectionID: id, OrganizationID: member.OrganizationID, Manage: true,
		}
	}))
	if err != nil {
		return err
	}
	return ch.record(member.OrganizationID, audit.CollectionCreated, created...)
}
