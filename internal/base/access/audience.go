package access

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// Readers returns the users whose vaults hold an item in these collections, each with the ones that they are granted.
func Readers(tx *gorm.DB, collections []uuid.UUID) (map[uuid.UUID][]uuid.UUID, error) {
	readers := map[uuid.UUID][]uuid.UUID{}
	_, err := store.InBatches(collections, func(ids []uuid.UUID) *gorm.DB {
		query := OnlyActive(tx.Model(&store.Membership{})).Select(`"Membership"."UserId", "Granted"."CollectionId"`).
			Joins(`JOIN (SELECT "MembershipId", "CollectionId" FROM "CollectionMember" WHERE "CollectionId" IN ?
				UNION SELECT "MembershipId", "CollectionId" FROM "CollectionGroup"
				JOIN "GroupMember" ON "GroupMember"."GroupId" = "CollectionGroup"."GroupId" WHERE "CollectionId" IN ?
			) AS "Granted" ON "Granted"."MembershipId" = "Membership"."Id"`, ids, ids)
		query.Error = gather(query, readers)
		return query
	})
	return readers, err
}

// Audience returns the users who are granted any of an organization's collections, some perhaps twice.
// Unlike that of Readers, its cost does not multiply members by collections.
func Audience(tx *gorm.DB, organization uuid.UUID, collections []uuid.UUID) (users []uuid.UUID, err error) {
	_, err = store.InBatches(collections, func(ids []uuid.UUID) *gorm.DB {
		var batch []uuid.UUID
		result := OnlyActive(tx.Model(&store.Membership{})).Where(`"OrganizationId" = ?`, organization).
			Where(`"Id" IN (SELECT "MembershipId" FROM "CollectionMember" WHERE "CollectionId" IN ?
				UNION SELECT "MembershipId" FROM "GroupMember"
				WHERE "GroupId" IN (SELECT "GroupId" FROM "CollectionGroup" WHERE "CollectionId" IN ?))`, ids, ids).
			Pluck("UserId", &batch)
		users = append(users, batch...)
		return result
	})
	return users, err
}
