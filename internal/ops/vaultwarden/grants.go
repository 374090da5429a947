package vaultwarden

import (
	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

// pair is a member or a group, and what it is joined to.
type pair struct{ holder, target uuid.UUID }

func (p *plan) planGroups() {
	for _, old := range p.from.groups {
		if p.organizations.get(old.OrganizationsUUID) != nil {
			p.groups.add(old.UUID, store.Group{
				ID: old.UUID, OrganizationID: old.OrganizationsUUID, Name: line(old.Name, maxLine), ExternalID: old.ExternalID,
			})
		}
	}
	if len(p.groups.rows) > 0 {
		p.note("The rights of groups apply here, even if ORG_GROUPS_ENABLED was off. " +
			"If a group manages a collection, all its members can manage it.")
	}
	for _, old := range p.from.groupMembers {
		group, member := p.groups.get(old.GroupsUUID), p.members.get(old.UsersOrganizationsUUID)
		if group != nil && member != nil && group.OrganizationID == member.OrganizationID {
			p.groupMembers = append(p.groupMembers, store.GroupMember{
				MembershipID: member.ID, GroupID: group.ID, OrganizationID: group.OrganizationID,
			})
		}
	}
}

// planGrants turns Vaultwarden's "access to all", which its owners and admins have too, into a grant for each
// collection. Every member then sees the same items as before.
func (p *plan) planGrants() {
	stated := map[pair]oldGrant{}
	for _, old := range p.from.memberGrants {
		stated[pair{old.UserUUID, old.CollectionUUID}] = old
	}
	for _, old := range p.from.groupGrants {
		stated[pair{old.GroupsUUID, old.CollectionsUUID}] = old
	}
	collections := map[uuid.UUID][]uuid.UUID{}
	for _, collection := range p.collections.rows {
		collections[collection.OrganizationID] = append(collections[collection.OrganizationID], collection.ID)
	}
	rights := map[pair]access.Rights{}
	grant := func(holder, statedAs, organization uuid.UUID, all, manageAll bool, add func(collection uuid.UUID, terms oldGrant)) {
		for _, collection := range collections[organization] {
			terms, found := stated[pair{statedAs, collection}]
			if all {
				terms = oldGrant{Manage: terms.Manage || manageAll}
			}
			// Here, managing includes the other rights. A restriction must not be lifted by it.
			terms.Manage = terms.Manage && !terms.ReadOnly && !terms.HidePasswords
			if found || all {
				rights[pair{holder, collection}] = access.RightsOf(terms.ReadOnly, terms.HidePasswords, false)
				add(collection, terms)
			}
		}
	}
	for _, old := range p.from.members {
		if member := p.members.get(old.UUID); member != nil {
			leads := member.Role != store.RoleUser
			grant(old.UUID, old.UserUUID, old.OrgUUID, old.AccessAll || leads, leads, func(collection uuid.UUID, terms oldGrant) {
				p.memberGrants = append(p.memberGrants, store.CollectionMember{
					MembershipID: old.UUID, CollectionID: collection, OrganizationID: old.OrgUUID,
					ReadOnly: terms.ReadOnly, HidePasswords: terms.HidePasswords,
					Manage: terms.Manage && old.Atype != int(store.RoleUser), // Vaultwarden heeds it from managers up
				})
			})
		}
	}
	for _, old := range p.from.groups {
		if p.groups.get(old.UUID) != nil {
			grant(old.UUID, old.UUID, old.OrganizationsUUID, old.AccessAll, false, func(collection uuid.UUID, terms oldGrant) {
				p.groupGrants = append(p.groupGrants, store.CollectionGroup{
					GroupID: old.UUID, CollectionID: collection, OrganizationID: old.OrganizationsUUID,
					ReadOnly: terms.ReadOnly, HidePasswords: terms.HidePasswords, Manage: terms.Manage,
				})
			})
		}
	}
	p.noteWiderRights(rights, collections)
}

// noteWiderRights finds where a member's own grant overruled their group's. Here the two add up.
func (p *plan) noteWiderRights(rights map[pair]access.Rights, collections map[uuid.UUID][]uuid.UUID) {
	for _, joined := range p.groupMembers {
		for _, collection := range collections[joined.OrganizationID] {
			own, found := rights[pair{joined.MembershipID, collection}]
			if found && !own.Has(rights[pair{joined.GroupID, collection}]) {
				member, group := p.members.get(joined.MembershipID), p.groups.get(joined.GroupID)
				p.note("%s gains rights to collection %s of %s: the rights of the group %q are now added to their own.",
					member.Email, collection, p.nameOf(joined.OrganizationID), group.Name)
			}
		}
	}
}
