package organization

import (
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// level is what a grant allows.
type level struct {
	ReadOnly      bool `json:"readOnly"`
	HidePasswords bool `json:"hidePasswords"`
	Manage        bool `json:"manage"`
}

// grant is how requests and replies list a grant. ID is its other end: a collection, a member or a group.
type grant struct {
	ID uuid.UUID `json:"id"`
	level
}

// grantKey is the two ends of a grant.
type grantKey struct{ collection, holder uuid.UUID }

// grants is a set of grants to members, or of grants to groups.
type grants map[grantKey]level

// holders describes one kind of grant holder (members or groups), and the table of its grants.
type holders struct {
	column string
	// managedBy is the permission to manage holders of this kind.
	managedBy access.Permission
	rows      func(tx *gorm.DB, m *access.Member) *gorm.DB
	checkIDs  func(tx *gorm.DB, m *access.Member, ids []uuid.UUID) error
	insert    func(tx *gorm.DB, organization uuid.UUID, added grants) error
}

var (
	memberGrants = holders{
		column: `"MembershipId"`, managedBy: access.ManageUsers, rows: access.Rows[store.CollectionMember],
		checkIDs: checkMemberIDs,
		insert: inserting(func(organization uuid.UUID, key grantKey, l level) store.CollectionMember {
			return store.CollectionMember{
				MembershipID: key.holder, CollectionID: key.collection, OrganizationID: organization,
				ReadOnly: l.ReadOnly, HidePasswords: l.HidePasswords, Manage: l.Manage,
			}
		}),
	}
	groupGrants = holders{
		column: `"GroupId"`, managedBy: access.ManageGroups, rows: access.Rows[store.CollectionGroup],
		checkIDs: checkGroupIDs,
		insert: inserting(func(organization uuid.UUID, key grantKey, l level) store.CollectionGroup {
			return store.CollectionGroup{
				GroupID: key.holder, CollectionID: key.collection, OrganizationID: organization,
				ReadOnly: l.ReadOnly, HidePasswords: l.HidePasswords, Manage: l.Manage,
			}
		}),
	}
)

func checkMemberIDs(tx *gorm.DB, m *access.Member, ids []uuid.UUID) error {
	return access.CheckIDs[store.Membership](tx, m, ids, errNoMember)
}

func checkGroupIDs(tx *gorm.DB, m *access.Member, ids []uuid.UUID) error {
	return access.CheckIDs[store.Group](tx, m, ids, errNoGroup)
}

func checkCollectionIDs(tx *gorm.DB, m *access.Member, ids []uuid.UUID) error {
	return access.CheckIDs[store.Collection](tx, m, ids, errNoCollection)
}

func inserting[Row any](row func(uuid.UUID, grantKey, level) Row) func(*gorm.DB, uuid.UUID, grants) error {
	return func(tx *gorm.DB, organization uuid.UUID, added grants) error {
		rows := make([]Row, 0, len(added))
		for key, l := range added {
			rows = append(rows, row(organization, key, l))
		}
		return store.Insert(tx, rows)
	}
}

// read returns the grants that a query on the table finds.
func (h holders) read(query *gorm.DB) (grants, error) {
	rows, err := query.Select(`"CollectionId", ` + h.column + `, "ReadOnly", "HidePasswords", "Manage"`).Rows()
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	found := grants{}
	for rows.Next() {
		var key grantKey
		var l level
		if err := rows.Scan(&key.collection, &key.holder, &l.ReadOnly, &l.HidePasswords, &l.Manage); err != nil {
			return nil, fmt.Errorf("scan a grant: %w", err)
		}
		found[key] = l
	}
	return found, rows.Err()
}

// only narrows a query to the rows with that id in a column, unless the id is nil.
func only(query *gorm.DB, column string, id *uuid.UUID) *gorm.DB {
	if id == nil {
		return query
	}
	return query.Where(column+" = ?", *id)
}

// byHolder lists the collections of one holder, or of each.
func (h holders) byHolder(tx *gorm.DB, m *access.Member, holder *uuid.UUID) (lists[grant], error) {
	found, err := h.read(only(h.rows(tx, m), h.column, holder))
	listed := lists[grant]{}
	for key, l := range found {
		listed.add(key.holder, grant{key.collection, l})
	}
	return listed, err
}

// byCollection lists the holders of one collection, or of each.
func (h holders) byCollection(tx *gorm.DB, m *access.Member, collection *uuid.UUID) (lists[grant], error) {
	found, err := h.read(only(h.rows(tx, m), `"CollectionId"`, collection))
	listed := lists[grant]{}
	for key, l := range found {
		listed.add(key.collection, grant{key.holder, l})
	}
	return listed, err
}

// lists holds a list for each id.
type lists[T any] map[uuid.UUID][]T

func (l lists[T]) add(id uuid.UUID, entry T) { l[id] = append(l[id], entry) }

// of never returns nil, which would be sent as null.
func (l lists[T]) of(id uuid.UUID) []T { return wire.NewList(l[id]).Data }
