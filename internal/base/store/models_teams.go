package store

import (
	"time"

	"github.com/google/uuid"
)

// teamModels follow Organization, Cipher and Folder. Each names its organization, so that a query can
// never mix tenants and DeleteOrganization finds them all.
var teamModels = []any{
	&Membership{}, &Group{}, &GroupMember{}, &Collection{}, &CollectionMember{}, &CollectionGroup{},
	&CollectionCipher{}, &ItemPreference{}, &Policy{}, &Event{},
}

// Organization owns items that its members share.
type Organization struct {
	ID           uuid.UUID
	Name         string
	BillingEmail string
	PublicKey    string
	PrivateKey   string // wrapped by the organization key

	LimitCollectionCreation bool // to those with the permission
	LimitCollectionDeletion bool // to those with the permission, rather than all who manage the collection
	LimitItemDeletion       bool // to those who manage the item, rather than all who edit it
	AdminsManageAll         bool `gorm:"column:AdminsReachAll"` // owners and admins manage every collection and item

	CreationDate time.Time
	RevisionDate time.Time // counts as each member's own, so that a change writes one row and not thousands
}

// Role is a member's rank. The numbers are those of Bitwarden's protocol.
type Role int

// The roles.
const (
	RoleOwner  Role = 0
	RoleAdmin  Role = 1
	RoleUser   Role = 2
	RoleCustom Role = 4
)

// MemberStatus is how far the key exchange has come. The numbers are those of Bitwarden's protocol.
type MemberStatus int

// The steps of joining.
const (
	MemberInvited   MemberStatus = 0
	MemberAccepted  MemberStatus = 1
	MemberConfirmed MemberStatus = 2
)

// Membership is a person's role and status in an organization.
type Membership struct {
	ID              uuid.UUID
	OrganizationID  uuid.UUID
	UserID          *uuid.UUID // nil until the invitation is accepted
	Email           string     // the address that was invited
	Role            Role
	Permissions     int64 // of a custom role, as bits
	Status          MemberStatus
	Revoked         bool   // kept apart from the status, to which a restored member returns
	OrganizationKey string // to the member's public key
	RecoveryKey     string // the member's user key, to the organization's public key
	ExternalID      string
	CreationDate    time.Time
	RevisionDate    time.Time
}

// Group gives several members the same collections.
type Group struct {
	ID             uuid.UUID
	OrganizationID uuid.UUID
	Name           string
	ExternalID     string
}

// GroupMember puts a member in a group.
type GroupMember struct {
	MembershipID   uuid.UUID `gorm:"primaryKey"`
	GroupID        uuid.UUID `gorm:"primaryKey"`
	OrganizationID uuid.UUID
}

// Collection is a set of items to which rights are granted.
type Collection struct {
	ID             uuid.UUID
	OrganizationID uuid.UUID
	Name           string // under the organization key
	ExternalID     string
}

// CollectionMember grants a collection to a member.
type CollectionMember struct {
	MembershipID   uuid.UUID `gorm:"primaryKey"`
	CollectionID   uuid.UUID `gorm:"primaryKey"`
	OrganizationID uuid.UUID
	ReadOnly       bool
	HidePasswords  bool
	Manage         bool
}

// CollectionGroup grants a collection to a group.
type CollectionGroup struct {
	GroupID        uuid.UUID `gorm:"primaryKey"`
	CollectionID   uuid.UUID `gorm:"primaryKey"`
	OrganizationID uuid.UUID
	ReadOnly       bool
	HidePasswords  bool
	Manage         bool
}

// CollectionCipher puts an item in a collection.
type CollectionCipher struct {
	CipherID       uuid.UUID `gorm:"primaryKey"`
	CollectionID   uuid.UUID `gorm:"primaryKey"`
	OrganizationID uuid.UUID
}

// ItemPreference is one member's folder, favorite mark and archive date for a shared item.
// A personal item has these columns itself.
type ItemPreference struct {
	UserID         uuid.UUID `gorm:"primaryKey"`
	CipherID       uuid.UUID `gorm:"primaryKey"`
	OrganizationID uuid.UUID
	FolderID       *uuid.UUID
	Favorite       bool
	ArchivedDate   *time.Time
}

// TableName returns the name under which the table was released.
func (ItemPreference) TableName() string { return "Filing" }

// Policy is a rule that an organization sets for its members.
type Policy struct {
	ID             uuid.UUID
	OrganizationID uuid.UUID
	Type           int
	Enabled        bool
	Data           string // a JSON object, or empty
	RevisionDate   time.Time
}

// Event is an entry in an audit log.
type Event struct {
	ID             uuid.UUID
	OrganizationID *uuid.UUID // nil in the operator's log
	Type           int
	Date           time.Time
	ActorID        *uuid.UUID // nil for the server itself and for the shell
	ActorEmail     string
	SubjectID      *uuid.UUID // the item, collection, group, policy, membership or account, as the type says
	Detail         string
	Address        string
	DeviceType     *int
	Reported       bool // a client reported it, and the server did not see it happen
}
