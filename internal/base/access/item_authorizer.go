package access

import (
	"errors"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// View says whether a request works on the user's own vault or on all items of an organization.
type View int

// The views.
const (
	// OwnVault holds personal items and those of granted collections. A role adds nothing to it.
	OwnVault View = iota
	// OrganizationView holds no personal items, and is open only to members who read all of an organization.
	OrganizationView
	// EitherView serves the routes that clients call from both.
	EitherView
)

// ItemAuthorizer decides, for one request, what a user may do with items.
type ItemAuthorizer struct {
	tx      *gorm.DB
	user    *store.User
	view    View
	locks   bool
	members map[uuid.UUID]*Member
	granted map[uuid.UUID]Rights
}

// ForReading returns the authorizer for a request that changes nothing.
func ForReading(tx *gorm.DB, user *store.User, view View) *ItemAuthorizer {
	return &ItemAuthorizer{tx: tx, user: user, view: view, members: map[uuid.UUID]*Member{}}
}

// ForWriting returns the authorizer inside a transaction. It locks each organization that it reads, so its answers
// stay true until the commit.
func ForWriting(tx *gorm.DB, user *store.User, view View) *ItemAuthorizer {
	authorizer := ForReading(tx, user, view)
	authorizer.locks = true
	return authorizer
}

// Member returns the user's membership of an organization, if it allows this view.
func (a *ItemAuthorizer) Member(organization uuid.UUID) (*Member, error) {
	if member := a.members[organization]; member != nil {
		return member, nil
	}
	find := MemberOf
	if a.locks {
		find = LockedMemberOf
	}
	member, err := find(a.tx, a.user, organization)
	if err != nil {
		return nil, err
	}
	if a.view == OrganizationView && !member.ReadsAll() {
		return nil, ErrForbidden
	}
	a.members[organization] = member
	a.granted, err = Granted(a.tx, a.user)
	return member, err
}

// FindOne is Find for one item.
func (a *ItemAuthorizer) FindOne(id uuid.UUID, need Need) (*Item, error) {
	items, err := a.Find([]uuid.UUID{id}, need)
	if err != nil {
		return nil, err
	}
	return &items[0], nil
}

// Find returns the items with these distinct ids, or fails unless each one passes need.
// Personal items cost one query a batch.
func (a *ItemAuthorizer) Find(ids []uuid.UUID, need Need) ([]Item, error) {
	if a.view == OrganizationView {
		return a.find(ids, len(ids), need, func() *gorm.DB { return a.tx.Where(`"OrganizationId" IS NOT NULL`) })
	}
	return a.find(ids, len(ids), need, func() *gorm.DB {
		return a.tx.Where(`("UserId" = ? OR "OrganizationId" IS NOT NULL)`, a.user.ID)
	})
}

// FindShared is Find for the shared items among ids, of which there must be count. It leaves out their content.
func (a *ItemAuthorizer) FindShared(ids []uuid.UUID, count int, need Need) ([]Item, error) {
	if count == 0 {
		return nil, nil
	}
	return a.find(ids, count, need, func() *gorm.DB { return a.tx.Omit("Data").Where(`"OrganizationId" IS NOT NULL`) })
}

func (a *ItemAuthorizer) find(ids []uuid.UUID, count int, need Need, candidates func() *gorm.DB) ([]Item, error) {
	rows, err := among[store.Cipher](candidates, "Id", ids)
	if err != nil {
		return nil, err
	}
	if len(rows) != count {
		return nil, ErrNoItem
	}
	if err := a.lockOwners(rows); err != nil {
		return nil, err
	}
	items := make([]Item, len(rows))
	var shared []uuid.UUID
	known := len(a.members)
	for i, row := range rows {
		items[i].Cipher = row
		if row.OrganizationID == nil {
			continue
		}
		shared = append(shared, row.ID)
		items[i].Member, err = a.Member(*row.OrganizationID)
		if errors.Is(err, ErrNoOrganization) || errors.Is(err, ErrForbidden) {
			return nil, ErrNoItem
		}
		if err != nil {
			return nil, err
		}
	}
	if a.locks && len(a.members) > known {
		return a.find(ids, count, need, candidates) // what was read before a lock may have changed since
	}
	if err := a.complete(items, shared); err != nil {
		return nil, err
	}
	return items, check(items, need)
}

// lockOwners locks the organizations of several items in one step, because the items come in any order.
func (a *ItemAuthorizer) lockOwners(rows []store.Cipher) error {
	var organizations []uuid.UUID
	for i := range rows {
		if id := rows[i].OrganizationID; a.locks && id != nil {
			organizations = append(organizations, *id)
		}
	}
	return store.Lock(a.tx, nil, store.Distinct(organizations))
}

// check rejects what cannot be read first, so that a hidden item gets the same answer as a missing one.
func check(items []Item, need Need) (err error) {
	for i := range items {
		if !MayRead(&items[i]) {
			return ErrNoItem
		}
		if !need(&items[i]) {
			err = ErrForbidden
		}
	}
	return err
}

// complete gives the shared ones among items their collections, rights and preference.
func (a *ItemAuthorizer) complete(items []Item, shared []uuid.UUID) error {
	if len(shared) == 0 {
		return nil
	}
	links, err := among[store.CollectionCipher](func() *gorm.DB { return a.tx }, "CipherId", shared)
	if err != nil {
		return err
	}
	ownPreferences := func() *gorm.DB { return ItemPreferences(a.tx, a.user) }
	preferences, err := among[store.ItemPreference](ownPreferences, "CipherId", shared)
	if err != nil {
		return err
	}
	placed, preferenceOf := map[uuid.UUID][]uuid.UUID{}, byCipher(preferences)
	for _, link := range links {
		placed[link.CipherID] = append(placed[link.CipherID], link.CollectionID)
	}
	for i := range items {
		if item := &items[i]; item.Member != nil {
			item.applyPreference(preferenceOf[item.ID])
			a.setCollections(item, placed[item.ID])
		}
	}
	return nil
}

// setCollections puts an item in these collections, and works out the user's rights to it.
func (a *ItemAuthorizer) setCollections(item *Item, collections []uuid.UUID) {
	item.Placed, item.Collections = collections, collections
	if a.view != OwnVault && item.Member.ReadsAll() {
		item.rights = a.effectiveRights(item.Member, collections) | Read | SeePasswords
		return
	}
	item.rights = a.grantedRights(collections)
	unknown := func(id uuid.UUID) bool { return a.granted[id] == 0 }
	if slices.ContainsFunc(collections, unknown) {
		item.Collections = slices.DeleteFunc(slices.Clone(collections), unknown)
	}
}

// effectiveRights returns what a member's grants and role allow for an item in these collections.
func (a *ItemAuthorizer) effectiveRights(member *Member, collections []uuid.UUID) Rights {
	if member.ManagesAll() || len(collections) == 0 && member.managesUnassigned() {
		return AllRights
	}
	return a.grantedRights(collections)
}

func (a *ItemAuthorizer) grantedRights(collections []uuid.UUID) (rights Rights) {
	for _, id := range collections {
		rights |= a.granted[id]
	}
	return rights
}

func (i *Item) applyPreference(preference store.ItemPreference) {
	i.FolderID, i.Favorite, i.ArchivedDate = preference.FolderID, preference.Favorite, preference.ArchivedDate
}

func byCipher(preferences []store.ItemPreference) map[uuid.UUID]store.ItemPreference {
	preferenceOf := make(map[uuid.UUID]store.ItemPreference, len(preferences))
	for _, preference := range preferences {
		preferenceOf[preference.CipherID] = preference
	}
	return preferenceOf
}

// among returns the rows of a query whose column holds one of ids.
func among[Row any](query func() *gorm.DB, column string, ids []uuid.UUID) (rows []Row, err error) {
	_, err = store.InBatches(ids, func(ids []uuid.UUID) *gorm.DB {
		var batch []Row
		result := query().Where(`"`+column+`" IN ?`, ids).Find(&batch)
		rows = append(rows, batch...)
		return result
	})
	return rows, err
}
