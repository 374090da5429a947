package organization

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// checkGrants validates a request's list of grants. It uses checkIDs to check that the ids exist.
func checkGrants(
	tx *gorm.DB, m *access.Member, list []grant, checkIDs func(*gorm.DB, *access.Member, []uuid.UUID) error,
) error {
	levels := make(map[uuid.UUID]level, len(list))
	for _, entry := range list {
		if entry.Manage && (entry.ReadOnly || entry.HidePasswords) {
			return httpx.Invalid("A grant to manage a collection cannot be read-only or hide passwords.")
		}
		if earlier, listed := levels[entry.ID]; listed && earlier != entry.level {
			return httpx.Invalid("%s is listed twice, with different rights.", entry.ID)
		}
		levels[entry.ID] = entry.level
	}
	return checkIDs(tx, m, wire.Map(list, func(entry grant) uuid.UUID { return entry.ID }))
}

// setCollections replaces the collections of a member or group. A nil list changes nothing.
func (h holders) setCollections(
	tx *gorm.DB, authorizer *access.CollectionAuthorizer, holder uuid.UUID, list []grant,
) error {
	if err := checkGrants(tx, authorizer.Member, list, checkCollectionIDs); err != nil || list == nil {
		return err
	}
	current, err := h.read(only(h.rows(tx, authorizer.Member), h.column, &holder))
	if err != nil {
		return err
	}
	wanted := grants{}
	for key, l := range current {
		if !authorizer.MayGrant(key.collection, h.managedBy) {
			wanted[key] = l // clients leave out the collections that their user cannot change
		}
	}
	for _, entry := range list {
		wanted[grantKey{entry.ID, holder}] = entry.level
	}
	return h.write(tx, authorizer, current, wanted)
}

// setHolders replaces the members or groups of a collection. A nil list changes nothing.
func (h holders) setHolders(
	tx *gorm.DB, authorizer *access.CollectionAuthorizer, collection uuid.UUID, list []grant,
) error {
	if err := checkGrants(tx, authorizer.Member, list, h.checkIDs); err != nil || list == nil {
		return err
	}
	current, err := h.read(only(h.rows(tx, authorizer.Member), `"CollectionId"`, &collection))
	if err != nil {
		return err
	}
	wanted := grants{}
	for _, entry := range list {
		wanted[grantKey{collection, entry.ID}] = entry.level
	}
	return h.write(tx, authorizer, current, wanted)
}

// addHolders grants several collections to the same members or groups, and leaves the grants of others.
func (h holders) addHolders(
	tx *gorm.DB, authorizer *access.CollectionAuthorizer, collections []uuid.UUID, list []grant,
) error {
	if err := checkGrants(tx, authorizer.Member, list, h.checkIDs); err != nil || len(list) == 0 {
		return err
	}
	all, err := h.read(h.rows(tx, authorizer.Member))
	if err != nil {
		return err
	}
	current, wanted := grants{}, grants{}
	for _, collection := range collections {
		if !authorizer.MayGrant(collection, h.managedBy) {
			return access.ErrForbidden // even if nothing would change, or the reply would reveal who has a grant
		}
		for _, entry := range list {
			key := grantKey{collection, entry.ID}
			if l, granted := all[key]; granted {
				current[key] = l
			}
			wanted[key] = entry.level
		}
	}
	return h.write(tx, authorizer, current, wanted)
}

// write turns the current grants into the wanted ones. Every change to a grant goes through its permission check.
func (h holders) write(tx *gorm.DB, authorizer *access.CollectionAuthorizer, current, wanted grants) error {
	added, removed := wanted.missingFrom(current), current.missingFrom(wanted)
	for _, changed := range []grants{added, removed} {
		for key := range changed {
			if !authorizer.MayGrant(key.collection, h.managedBy) {
				return access.ErrForbidden
			}
		}
	}
	byCollection := lists[uuid.UUID]{}
	for key := range removed {
		byCollection.add(key.collection, key.holder)
	}
	for collection, ids := range byCollection {
		_, err := store.InBatches(ids, func(ids []uuid.UUID) *gorm.DB {
			rows := h.rows(tx, authorizer.Member).Where(`"CollectionId" = ? AND `+h.column+` IN ?`, collection, ids)
			return store.Delete(rows)
		})
		if err != nil {
			return err
		}
	}
	return h.insert(tx, authorizer.OrganizationID, added)
}

// missingFrom returns the grants of g that other does not have at the same level.
func (g grants) missingFrom(other grants) grants {
	missing := grants{}
	for key, l := range g {
		if theirs, has := other[key]; !has || theirs != l {
			missing[key] = l
		}
	}
	return missing
}
