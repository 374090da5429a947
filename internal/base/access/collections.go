package access

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// Rights is what a member may do with a collection or an item. Rights from several grants add up.
type Rights uint8

// The rights.
const (
	Read Rights = 1 << iota
	Edit
	SeePasswords
	Manage

	AllRights = Read | Edit | SeePasswords | Manage
)

// Has reports whether all the wanted rights are there.
func (r Rights) Has(wanted Rights) bool { return r&wanted == wanted }

// RightsOf reads a grant as it is stored and sent.
func RightsOf(readOnly, hidePasswords, manage bool) Rights {
	if manage {
		return AllRights
	}
	rights := Read
	if !readOnly {
		rights |= Edit
	}
	if !hidePasswords {
		rights |= SeePasswords
	}
	return rights
}

// ManagesAll reports whether the member may administer every collection and item, granted or not.
// That does not put them into the member's own vault, which holds only what Granted returns.
func (m *Member) ManagesAll() bool {
	if m.Can(Administer) {
		return m.Organization.AdminsManageAll
	}
	return m.Can(EditAnyCollection)
}

// Granted returns user's rights to the collections of all organizations, given directly or through groups.
func Granted(tx *gorm.DB, user *store.User) (map[uuid.UUID]Rights, error) {
	memberships := func() *gorm.DB { return OnlyActive(OwnMemberships(tx, user)).Select(`"Id"`) }
	rows, err := tx.Raw(`SELECT "CollectionId", "ReadOnly", "HidePasswords", "Manage" FROM "CollectionMember"
		WHERE "MembershipId" IN (?)
		UNION ALL SELECT "CollectionId", "ReadOnly", "HidePasswords", "Manage" FROM "CollectionGroup"
		WHERE "GroupId" IN (SELECT "GroupId" FROM "GroupMember" WHERE "MembershipId" IN (?))`,
		memberships(), memberships()).Rows()
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	granted := map[uuid.UUID]Rights{}
	for rows.Next() {
		var grant store.CollectionMember
		if err := rows.Scan(&grant.CollectionID, &grant.ReadOnly, &grant.HidePasswords, &grant.Manage); err != nil {
			return nil, err
		}
		granted[grant.CollectionID] |= RightsOf(grant.ReadOnly, grant.HidePasswords, grant.Manage)
	}
	return granted, rows.Err()
}
