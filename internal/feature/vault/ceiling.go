package vault

import (
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/files"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// The ceilings, which docs/reference/limits.md states. They refuse only growth, so a vault above them can shrink.
var (
	itemCeiling   = limit.Usage{Entries: 200_000, Bytes: 512 << 20}
	itemStep      = limit.Usage{Entries: 10_000, Bytes: 32 << 20}
	folderCeiling = limit.Usage{Entries: 20_000, Bytes: 8 << 20}
)

// A rotation may grow a full vault a little, because a client may give each item a key of its own.
const (
	rotationSlackPerItem = 256
	maxRotationSlack     = 1 << 20
)

// admitItems refuses new items for which their owner or the server has no room.
func (s *Service) admitItems(tx *gorm.DB, owner access.Owner, items ...store.Cipher) error {
	growth := limit.Usage{Entries: int64(len(items))}
	for i := range items {
		growth.Bytes += int64(len(items[i].Data))
	}
	return s.admit(tx, owner, growth)
}

// admitRotation lets a full vault or server rotate a key, but not store more that way.
func (s *Service) admitRotation(tx *gorm.DB, user *store.User, items []rewrite) error {
	before, err := s.Files.Measure(access.Ciphers(tx, user), "Data")
	if err != nil {
		return err
	}
	growth := -before.Bytes - min(rotationSlackPerItem*before.Entries, maxRotationSlack)
	for _, item := range items {
		growth += int64(len(item.text))
	}
	return s.admit(tx, access.Person(user), limit.Usage{Bytes: growth})
}

func (s *Service) admit(tx *gorm.DB, owner access.Owner, growth limit.Usage) error {
	fits, err := s.items.Admit(owner.ID, growth, func() (limit.Usage, error) {
		used, err := s.Files.Measure(owner.Ciphers(tx), "Data")
		if err != nil || !owner.Shared {
			return used, err
		}
		together, err := files.UsedByOwner(tx, owner.ID, func(organizationIDs *gorm.DB) (int64, error) {
			all, err := s.Files.Measure(tx.Model(&store.Cipher{}).Where(`"OrganizationId" IN (?)`, organizationIDs), "Data")
			return all.Bytes, err
		})
		// The room that is left is the smaller of the organization's and its owner's.
		used.Bytes = max(used.Bytes, together-(files.OwnerShares-1)*itemCeiling.Bytes)
		return used, err
	})
	if err != nil {
		return err
	}
	if !fits {
		return vaultFull(owner)
	}
	return s.Files.CheckTotal(tx, growth.Bytes)
}

func vaultFull(owner access.Owner) error {
	together := ""
	if owner.Shared {
		together = " All organizations of one owner may hold " + files.SizeName(files.OwnerShares*itemCeiling.Bytes) + "."
	}
	return httpx.Invalid("The vault is full: it may hold %d items of %s in all.%s Delete items and empty the trash.",
		itemCeiling.Entries, files.SizeName(itemCeiling.Bytes), together)
}

// withinFolderCeiling runs a change to a user's folders, and fails if it made them grow past the ceiling.
func (s *Service) withinFolderCeiling(tx *gorm.DB, user *store.User, write func() error) error {
	refusal := httpx.Invalid("An account may have %d folders, with names of %s in all.",
		folderCeiling.Entries, files.SizeName(folderCeiling.Bytes))
	return s.Files.Within(func() *gorm.DB { return access.Folders(tx, user) }, "Name", folderCeiling, refusal, write)
}
