package organization

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/files"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// ownerCeiling is for the collections of all organizations of one owner, because a sync holds them all in memory.
var ownerCeiling = limit.Usage{Entries: 2 * maxCollections, Bytes: 8 << 20}

// AdmitCollections refuses new collections for which the member's organization or its owners have no room.
func AdmitCollections(tx *gorm.DB, storage *files.Service, member *access.Member, added ...store.Collection) error {
	if err := checkLimit[store.Collection](tx, member, len(added), maxCollections, "collections"); err != nil {
		return err
	}
	growth := limit.Usage{Entries: int64(len(added))}
	for i := range added {
		growth.Bytes += int64(len(added[i].Name))
	}
	return checkOwnerCeiling(tx, storage, member, growth)
}

func admitRenaming(tx *gorm.DB, storage *files.Service, member *access.Member, renamed *store.Collection) error {
	before, err := storage.Measure(access.Rows[store.Collection](tx, member).Where(`"Id" = ?`, renamed.ID), "Name")
	if growth := int64(len(renamed.Name)) - before.Bytes; err == nil && growth > 0 {
		return checkOwnerCeiling(tx, storage, member, limit.Usage{Bytes: growth})
	}
	return err
}

func checkOwnerCeiling(tx *gorm.DB, storage *files.Service, member *access.Member, growth limit.Usage) error {
	excess, err := files.UsedByOwner(tx, member.OrganizationID, func(organizationIDs *gorm.DB) (int64, error) {
		used, err := storage.Measure(tx.Model(&store.Collection{}).Where(`"OrganizationId" IN (?)`, organizationIDs), "Name")
		if growth.Exceeds(ownerCeiling.Less(used)) {
			return 1, err
		}
		return 0, err
	})
	if err == nil && excess > 0 {
		return httpx.Invalid("All organizations of one owner may have %d collections, with names of %s in all.",
			ownerCeiling.Entries, files.SizeName(ownerCeiling.Bytes))
	}
	return err
}
