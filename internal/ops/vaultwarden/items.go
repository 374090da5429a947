package vaultwarden

import (
	"cmp"
	"encoding/json"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/vault"
)

func (p *plan) planFolders() {
	for _, old := range p.from.folders {
		if p.users.get(old.UserUUID) != nil {
			p.folders.add(old.UUID, store.Folder{
				ID: old.UUID, UserID: old.UserUUID, Name: old.Name, RevisionDate: instant(old.UpdatedAt),
			})
		}
	}
}

func (p *plan) planItems() {
	for done, old := range p.from.items {
		p.opts.Progress("Checking items", done, len(p.from.items))
		item := store.Cipher{
			ID: old.UUID, Type: old.Atype, CreationDate: instant(old.CreatedAt), DeletedDate: optionalInstant(old.DeletedAt),
			RevisionDate: instant(old.UpdatedAt).Truncate(time.Millisecond),
		}
		owner := cmp.Or(old.OrganizationUUID, old.UserUUID)
		switch {
		case p.organizations.get(owner) != nil:
			item.OrganizationID = &owner
		case p.users.get(owner) != nil:
			item.UserID = &owner
		default:
			p.skip("Item %s: its owner is not imported, or does not exist.", old.UUID)
			continue
		}
		var err error
		if item.Data, err = contentOf(&old); err != nil {
			p.skip("Item %s of %s: %v", old.UUID, p.nameOf(owner), err)
			continue
		}
		p.items.add(item.ID, item)
	}
}

// contentOf validates an item in the same way as one that a client sends.
func contentOf(old *oldItem) (string, error) {
	section := decode(old.Data)
	if old.Atype == typeNote {
		section = nil // it holds no secret, and old clients wrote nonsense into it
	}
	return vault.ConvertItem(old.Atype, section, map[string]any{
		"name": old.Name, "notes": old.Notes, "key": old.Key, "reprompt": min(max(old.Reprompt, 0), 1),
		"fields": decode(old.Fields), "passwordHistory": decode(old.PasswordHistory),
	})
}

const typeNote = 2

// decode returns text that is no JSON as it is, for the checks to refuse.
func decode(column string) any {
	if column == "" {
		return nil
	}
	decoder := json.NewDecoder(strings.NewReader(column))
	decoder.UseNumber()
	var value any
	if decoder.Decode(&value) != nil {
		return column
	}
	dropMalformed(value)
	return value
}

// dropMalformed removes the malformed dates and numbers that Vaultwarden stores, and corrects only when it sends them.
func dropMalformed(value any) {
	switch value := value.(type) {
	case []any:
		for _, entry := range value {
			dropMalformed(entry)
		}
	case map[string]any:
		for name, member := range value {
			text, isText := member.(string)
			switch strings.ToLower(name) {
			case "passwordrevisiondate", "lastuseddate", "creationdate":
				if _, valid := wire.ParseTime(text); !valid {
					delete(value, name)
				}
			case "type", "match":
				if isText && (len(text) != 1 || text[0] < '0' || text[0] > '9') {
					delete(value, name)
				}
			default:
				dropMalformed(member)
			}
		}
	}
}

// planPreferences imports folders, favorites and archive dates. A personal item holds them itself. A shared item gets
// an item preference for each member.
func (p *plan) planPreferences() {
	type userItem struct{ user, item uuid.UUID }
	shared := map[userItem]int{}
	update := func(user, id uuid.UUID, change func(*store.ItemPreference)) {
		switch item := p.items.get(id); {
		case item == nil || p.users.get(user) == nil:
		case item.OrganizationID != nil:
			at, found := shared[userItem{user, id}]
			if !found {
				at = len(p.preferences)
				shared[userItem{user, id}] = at
				p.preferences = append(p.preferences, store.ItemPreference{
					UserID: user, CipherID: id, OrganizationID: *item.OrganizationID,
				})
			}
			change(&p.preferences[at])
		case *item.UserID == user:
			own := store.ItemPreference{FolderID: item.FolderID, Favorite: item.Favorite, ArchivedDate: item.ArchivedDate}
			change(&own)
			item.FolderID, item.Favorite, item.ArchivedDate = own.FolderID, own.Favorite, own.ArchivedDate
		}
	}
	for _, mark := range p.from.inFolder {
		if folder := p.folders.get(mark.FolderUUID); folder != nil {
			update(folder.UserID, mark.CipherUUID, func(preference *store.ItemPreference) { preference.FolderID = &folder.ID })
		}
	}
	for _, mark := range p.from.favorites {
		update(mark.UserUUID, mark.CipherUUID, func(preference *store.ItemPreference) { preference.Favorite = true })
	}
	for _, mark := range p.from.archives {
		update(mark.UserUUID, mark.CipherUUID, func(preference *store.ItemPreference) {
			preference.ArchivedDate = optionalInstant(mark.ArchivedAt)
		})
	}
}

func (p *plan) planCollectionItems() {
	collected := map[uuid.UUID]bool{}
	for _, mark := range p.from.inCollection {
		item, collection := p.items.get(mark.CipherUUID), p.collections.get(mark.CollectionUUID)
		if item != nil && collection != nil && item.OrganizationID != nil && *item.OrganizationID == collection.OrganizationID {
			p.inCollection = append(p.inCollection, store.CollectionCipher{
				CipherID: item.ID, CollectionID: collection.ID, OrganizationID: collection.OrganizationID,
			})
			collected[item.ID] = true
		}
	}
	for _, item := range p.items.rows {
		if item.OrganizationID != nil && !collected[item.ID] {
			p.note("Item %s of %s is in no collection. Nobody sees it in their vault until an admin adds it to one.",
				item.ID, p.nameOf(*item.OrganizationID))
		}
	}
}
