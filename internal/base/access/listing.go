package access

import (
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// Listing is a set of shared items that is too large to hold. It keeps only their collections in memory,
// and judges each row of Ciphers as the caller streams it.
type Listing struct {
	// Ciphers and Attachments are queries on the rows that Admit may pass.
	Ciphers, Attachments *gorm.DB

	reach  *Reach
	placed map[uuid.UUID][]uuid.UUID
	filed  map[uuid.UUID]store.Filing
	keep   Need
}

// Admit completes a row of Ciphers, and reports whether it belongs to the listing.
func (l *Listing) Admit(item *Item) bool {
	if item.Member = l.reach.members[*item.OrganizationID]; item.Member == nil {
		return false
	}
	item.file(l.filed[item.ID])
	l.reach.place(item, l.placed[item.ID])
	return MayRead(item) && l.keep(item)
}

// SharedWith lists the shared items in user's own vault, or returns nil if there are none.
func SharedWith(tx *gorm.DB, user *store.User) (*Listing, error) {
	members, err := MembersOf(tx, user)
	if err != nil || len(members) == 0 {
		return nil, err
	}
	reach := Reading(tx, user, OwnVault)
	for _, member := range members {
		reach.members[member.OrganizationID] = member
	}
	if reach.granted, err = Granted(tx, user); err != nil || len(reach.granted) == 0 {
		return nil, err
	}
	standing := func(column string) *gorm.DB { return InGoodStanding(OwnMemberships(tx, user)).Select(column) }
	links := func() *gorm.DB {
		return tx.Model(&store.CollectionCipher{}).Where(`"CollectionId" IN (SELECT "CollectionId" FROM "CollectionMember" WHERE "MembershipId" IN (?)
			UNION SELECT "CollectionId" FROM "CollectionGroup" WHERE "GroupId" IN (SELECT "GroupId" FROM "GroupMember" WHERE "MembershipId" IN (?)))`,
			standing(`"Id"`), standing(`"Id"`))
	}
	listing := &Listing{
		Ciphers: tx.Model(&store.Cipher{}).Where(`"Id" IN (?)`, links().Select(`"CipherId"`)),
		Attachments: tx.Model(&store.Attachment{}).Where(`"OrganizationId" IN (?) AND EXISTS (?)`,
			standing(`"OrganizationId"`), links().Select("1").Where(`"CollectionCipher"."CipherId" = "Attachment"."CipherId"`)),
		reach: reach, keep: MayRead,
	}
	return listing, listing.load(links())
}

// AllOf lists every item of an organization, for a member who reads them all.
func AllOf(tx *gorm.DB, user *store.User, organization uuid.UUID) (*Listing, error) {
	return Reading(tx, user, Console).list(organization, MayRead)
}

// AssignedIn lists the items of an organization that user is granted, and those in no collection if user keeps them.
func AssignedIn(tx *gorm.DB, user *store.User, organization uuid.UUID) (*Listing, error) {
	reach := Reading(tx, user, Either)
	return reach.list(organization, func(item *Item) bool {
		if len(item.Placed) == 0 {
			return item.Member.keepsUnassigned()
		}
		item.rights = reach.sum(item.Placed)
		return MayRead(item)
	})
}

// ExportOf lists what user may export: all of an organization, or else the collections that they manage.
func ExportOf(tx *gorm.DB, user *store.User, organization uuid.UUID) (*Listing, []store.Collection, error) {
	reach := Reading(tx, user, Either)
	collections, err := reach.Exportable(organization)
	if err != nil {
		return nil, nil, err
	}
	listing, err := reach.list(organization, func(item *Item) bool {
		if item.Member.Can(AccessImportExport) {
			return true
		}
		item.Collections = slices.DeleteFunc(slices.Clone(item.Placed), func(id uuid.UUID) bool { return !reach.granted[id].Has(Manage) })
		return len(item.Collections) > 0
	})
	return listing, collections, err
}

// Exportable returns the collections that the user may export, and refuses one who may export nothing.
func (r *Reach) Exportable(organization uuid.UUID) (collections []store.Collection, err error) {
	member, err := r.Member(organization)
	if err != nil {
		return nil, err
	}
	if err := Rows[store.Collection](r.tx, member).Find(&collections).Error; err != nil || member.Can(AccessImportExport) {
		return collections, err
	}
	if collections = slices.DeleteFunc(collections, func(c store.Collection) bool { return !r.granted[c.ID].Has(Manage) }); len(collections) == 0 {
		return nil, ErrForbidden
	}
	return collections, nil
}

func (r *Reach) list(organization uuid.UUID, keep Need) (*Listing, error) {
	member, err := r.Member(organization)
	if err != nil {
		return nil, err
	}
	listing := &Listing{Ciphers: Rows[store.Cipher](r.tx, member), Attachments: Rows[store.Attachment](r.tx, member), reach: r, keep: keep}
	return listing, listing.load(Rows[store.CollectionCipher](r.tx, member))
}

func (l *Listing) load(links *gorm.DB) error {
	var filings []store.Filing
	if err := Filings(l.reach.tx, l.reach.user).Find(&filings).Error; err != nil {
		return err
	}
	l.filed, l.placed = byCipher(filings), map[uuid.UUID][]uuid.UUID{}
	return gather(links.Select(`"CipherId", "CollectionId"`), l.placed)
}

// gather reads a query of two ids a row, and lists each second under its first.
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
