package vaultwarden

import (
	"cmp"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

const (
	roleManager = 3
	// Vaultwarden revokes a member by taking this from the status.
	revocationOffset = 128
)

func (p *plan) planOrganizations() {
	for _, old := range p.from.organizations {
		p.organizations.add(old.UUID, store.Organization{
			ID: old.UUID, Name: line(old.Name, maxLine), BillingEmail: line(old.BillingEmail, maxLine),
			PublicKey: old.PublicKey, PrivateKey: old.PrivateKey, CreationDate: p.now, RevisionDate: p.now,
			// These are fixed in Vaultwarden.
			LimitCollectionCreation: true, LimitCollectionDeletion: true, AdminsManageAll: true,
		})
	}
	for _, old := range p.from.collections {
		if p.organizations.get(old.OrgUUID) != nil {
			p.collections.add(old.UUID, store.Collection{
				ID: old.UUID, OrganizationID: old.OrgUUID, Name: old.Name, ExternalID: old.ExternalID,
			})
		}
	}
	for _, key := range p.from.organizationKeys {
		p.skip("The API key of %s: there is no directory sync here.", p.nameOf(key.OrgUUID))
	}
}

func (p *plan) planMembers() {
	for _, old := range p.from.members {
		email, known := p.emails[old.UserUUID]
		if !known || p.organizations.get(old.OrgUUID) == nil {
			continue
		}
		member := store.Membership{
			ID: old.UUID, OrganizationID: old.OrgUUID, UserID: &old.UserUUID, Email: wire.NormalEmail(email),
			Role: store.Role(old.Atype), Status: store.MemberStatus(old.Status), Revoked: old.Status < 0,
			OrganizationKey: old.Akey, RecoveryKey: old.ResetPasswordKey, ExternalID: old.ExternalID,
			CreationDate: p.now, RevisionDate: p.now,
		}
		if member.Revoked {
			member.Status += revocationOffset
		}
		switch {
		case old.Atype == roleManager && old.AccessAll:
			member.Role = store.RoleCustom
			member.Permissions = int64(access.CreateNewCollections | access.EditAnyCollection | access.DeleteAnyCollection)
		case member.Role != store.RoleOwner && member.Role != store.RoleAdmin:
			member.Role = store.RoleUser // a manager's rights are in the grants
		}
		joined := member.Status == store.MemberAccepted || member.Status == store.MemberConfirmed
		if !joined || p.users.get(old.UserUUID) == nil {
			member.UserID, member.Status, member.OrganizationKey, member.RecoveryKey = nil, store.MemberInvited, "", ""
			p.note("The invitation of %s to %s must be sent again.", p.nameOf(old.UserUUID), p.nameOf(old.OrgUUID))
		}
		p.members.add(member.ID, member)
	}
}

func (p *plan) planPolicies() {
	for _, old := range p.from.policies {
		if p.organizations.get(old.OrgUUID) == nil {
			continue
		}
		if data, err := orgpolicy.ConvertPolicy(old.Atype, old.Enabled, old.Data); err == nil {
			p.policies = append(p.policies, store.Policy{
				ID: old.UUID, OrganizationID: old.OrgUUID, Type: old.Atype, Enabled: old.Enabled, Data: data, RevisionDate: p.now,
			})
		} else if old.Enabled {
			p.skip("Policy %d of %s: %v", old.Atype, p.nameOf(old.OrgUUID), err)
		}
	}
}

// lastAccountEvent ends the types of event that concern an account rather than a membership.
const lastAccountEvent = 1099

// planEvents passes over events without an organization, which Vaultwarden shows to nobody.
func (p *plan) planEvents() {
	for _, old := range p.from.events {
		if p.organizations.get(old.OrgUUID) == nil {
			continue
		}
		subject := cmp.Or(old.CipherUUID, old.CollectionUUID, old.GroupUUID, old.PolicyUUID, old.OrgUserUUID)
		if old.EventType <= lastAccountEvent {
			subject = old.UserUUID
		}
		p.events = append(p.events, store.Event{
			ID: old.UUID, OrganizationID: &old.OrgUUID, Type: old.EventType, Date: instant(old.EventDate),
			ActorID: wire.Nullable(old.ActUserUUID), ActorEmail: p.emails[old.ActUserUUID], SubjectID: wire.Nullable(subject),
			Address: line(old.IPAddress, maxLine), DeviceType: old.DeviceType,
		})
	}
}
