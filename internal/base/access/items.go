package access

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// ErrNoItem is the answer for an item that does not exist, and for one that the caller may not read.
var ErrNoItem = httpx.NotFound("Item")

// Item is an item as one user has it. Folder, favourite and archive date are that user's own.
type Item struct {
	store.Cipher
	// Member is the user's membership of the organization that owns the item, and nil if the user owns it.
	Member *Member
	// Placed lists every collection that holds the item, and Collections those of which the user may know.
	Placed, Collections []uuid.UUID

	rights Rights
}

// Need is a test that an item must pass before something is done to it.
type Need func(*Item) bool

func (i *Item) has(wanted Rights) bool { return i.Member == nil || i.rights.Has(wanted) }

// MayRead is the Need for fetching an item and its files, and for keeping it in a folder of one's own.
func MayRead(i *Item) bool { return i.has(Read) }

// MayEdit is the Need for changing an item and its files.
func MayEdit(i *Item) bool { return i.has(Edit) }

// MaySeePasswords says whether clients show an item's secrets. Every member holds the key, so only they can hide them.
func MaySeePasswords(i *Item) bool { return i.has(SeePasswords) }

// MayDelete is the Need for trashing, restoring and deleting an item.
func MayDelete(i *Item) bool {
	return i.has(Manage) || i.has(Edit) && !i.Member.Organization.LimitItemDeletion
}

// Owner is the person or organization that items belong to.
type Owner struct {
	ID     uuid.UUID
	Shared bool
}

// Person is user as the owner of a personal vault.
func Person(user *store.User) Owner { return Owner{ID: user.ID} }

// Owner returns whom the item belongs to.
func (i *Item) Owner() Owner {
	if i.OrganizationID != nil {
		return Owner{*i.OrganizationID, true}
	}
	return Owner{ID: *i.UserID}
}

// Ciphers starts a query on the owner's items, for ids that an ItemAuthorizer has checked.
func (o Owner) Ciphers(tx *gorm.DB) *gorm.DB { return o.rows(tx.Model(&store.Cipher{})) }

// Attachments starts a query on the attachments of those items.
func (o Owner) Attachments(tx *gorm.DB) *gorm.DB { return o.rows(tx.Model(&store.Attachment{})) }

func (o Owner) rows(table *gorm.DB) *gorm.DB {
	if o.Shared {
		return table.Where(`"OrganizationId" = ?`, o.ID)
	}
	return table.Where(`"UserId" = ?`, o.ID)
}

// ItemPreferences starts a query on user's preferences for shared items.
func ItemPreferences(tx *gorm.DB, user *store.User) *gorm.DB {
	return owned[store.ItemPreference](tx, user)
}

// ReadsAll reports whether the member's role lets them read every item of the organization, granted or not.
func (m *Member) ReadsAll() bool {
	return m.Can(EditAnyCollection | AccessImportExport | AccessReports)
}

// MayPurge reports whether the member may delete all of the organization's items at once.
func (m *Member) MayPurge() bool { return m.Can(Own) || m.ManagesAll() }

// managesUnassigned reports whether the member manages the items that are in no collection.
func (m *Member) managesUnassigned() bool { return m.Can(EditAnyCollection) }
