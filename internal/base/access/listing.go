package access

import (
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// Listing is a set of shared items that is too large to hold. It keeps only their collections in memory,
// and checks each row of Ciphers as the caller streams it.
type Listing struct {
	// Ciphers and Attachments are queries on the rows that Include may pass.
	Ciphers, Attachments *gorm.DB

	authorizer   *ItemAuthorizer
	placed       map[uuid.UUID][]uuid.UUID
	preferenceOf map[uuid.UUID]store.ItemPreference
	keep         Need
}

// Include completes a row of Ciphers, and reports whether it belongs to the listing.
func (l *Listing) Include(item *Item) bool {
	if item.Member = l.authorizer.members[*item.OrganizationID]; item.Member == nil {
		return false
	}
	item.applyPreference(l.preferenceOf[item.ID])
	l.authorizer.setCollections(item, l.placed[item.ID])
	return MayRead(item) && l.keep(item)
}

// SharedWith lists the shared items in user's own vault, or returns nil if there are none.
func SharedWith(tx *gorm.DB, user *store.User) (*Listing, error) {
	members, err := MembersOf(tx, user)
	if err != nil || len(members) == 0 {
		return nil, err
	}
	authorizer := ForReading(tx, user, OwnVault)
	for _, member := range members {
		authorizer.members[member.OrganizationID] = member
	}
	if authorizer.granted, err = Granted(tx, user); err != nil || len(authorizer.granted) == 0 {
		return nil, err
	}
	memberships := func(column string) *gorm.DB { return OnlyActive(OwnMemberships(tx, user)).Select(column) }
	links := func() *gorm.DB {
		return tx.Model(&store.CollectionCipher{}).Where(`"CollectionId" IN (
			SELECT "CollectionId" FROM "CollectionMember" WHERE "MembershipId" IN (?)
			UNION SELECT "CollectionId" FROM "CollectionGroup"
			WHERE "GroupId" IN (SELECT "GroupId" FROM "GroupMember" WHERE "MembershipId" IN (?)))`,
			memberships(`"Id"`), memberships(`"Id"`))
	}
	linksOfAttachment := links().Select("1").Where(`"CollectionCipher"."CipherId" = "Attachment"."CipherId"`)
	listing := &Listing{
		Ciphers: tx.Model(&store.Cipher{}).Where(`"Id" IN (?)`, links().Select(`"CipherId"`)),
		Attachments: tx.Model(&store.Attachment{}).Where(`"OrganizationId" IN (?) AND EXISTS (?)`,
			memberships(`"OrganizationId"`), linksOfAttachment),
		authorizer: authorizer, keep: MayRead,
	}
	return listing, listing.load(links())
}

// AllOf lists every item of an organization, for a member who reads them all.
func AllOf(tx *gorm.DB, user *store.User, organization uuid.UUID) (*Listing, error) {
	return ForReading(tx, user, OrganizationView).list(organization, MayRead)
}

// AssignedIn lists the items of an organization that user is granted, and those in no collection if user manages them.
func AssignedIn(tx *gorm.DB, user *store.User, organization uuid.UUID) (*Listing, error) {
	authorizer := ForReading(tx, user, EitherView)
	return authorizer.list(organization, func(item *Item) bool {
		if len(item.Placed) == 0 {
			return item.Member.managesUnassigned()
		}
		item.rights = authorizer.grantedRights(item.Placed)
		return MayRead(item)
	})
}

// ExportOf lists what user may export: all of an organization, or else the collections that they manage.
func ExportOf(tx *gorm.DB, user *store.User, organization uuid.UUID) (*Listing, []store.Collection, error) {
	authorizer := ForReading(tx, user, EitherView)
	collections, err := authorizer.Exportable(organization)
	if err != nil {
		return nil, nil, err
	}
	listing, err := authorizer.list(organization, func(item *Item) bool {
		if item.Member.Can(AccessImportExport) {
			return true
		}
		unmanaged := func(id uuid.UUID) bool { return !authorizer.granted[id].Has(Manage) }
		item.Collections = slices.DeleteFunc(slices.Clone(item.Placed), unmanaged)
		return len(item.Collections) > 0
	})
	return listing, collections, err
}

// Exportable returns the collections that the user may export, and refuses one who may export nothing.
func (a *ItemAuthorizer) Exportable(organization uuid.UUID) (collections []store.Collection, err error) {
	member, err := a.Member(organization)
	if err != nil {
		return nil, err
	}
	if err := Rows[store.Collection](a.tx, member).Find(&collections).Error; err != nil || member.Can(AccessImportExport) {
		return collections, err
	}
	collections = slices.DeleteFunc(collections, func(c store.Collection) bool { return !a.granted[c.ID].Has(Manage) })
	if len(collections) == 0 {
		return nil, ErrForbidden
	}
	return collections, nil
}

func (a *ItemAuthorizer) list(organization uuid.UUID, keep Need) (*Listing, error) {
	member, err := a.Member(organization)
	if err != nil {
		return nil, err
	}
	listing := &Listing{
		Ciphers: Rows[store.Cipher](a.tx, member), Attachments: Rows[store.Attachment](a.tx, member),
		authorizer: a, keep: keep,
	}
	return listing, listing.load(Rows[store.CollectionCipher](a.tx, member))
}

func (l *Listing) load(links *gorm.DB) error {
	var preferences []store.ItemPreference
	if err := ItemPreferences(l.authorizer.tx, l.authorizer.user).Find(&preferences).Error; err != nil {
		return err
	}
	l.preferenceOf, l.placed = byCipher(preferences), map[uuid.UUID][]uuid.UUID{}
	return gather(links.Select(`"CipherId", "CollectionId"`), l.placed)
}

// gather reads a query that has two ids in each row, and adds the second id to the list of the first.
func gather(pairs *gorm.DB, into map[uuid.UUID][]uuid.UUID) error {
	rows, err := pairs.Rows()
	if err != nil {
		return err
	}
	defer rows.Close()
	var key, value uuid.UUID
	for rows.Next() {
		if err := rows.Scan(&key, &value); err != nil {
			return err
		}
		into[key] = append(into[key], value)
	}
	return rows.Err()
}
