package vaultwarden

import (
	"encoding/json"
	"strings"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/domains"
	"github.com/fidovault/fidovault/internal/feature/sso"
)

func (p *plan) planUsers() {
	for _, old := range p.from.users {
		p.emails[old.UUID] = old.Email
		email, err := wire.Email(old.Email)
		switch {
		case len(old.PasswordHash) == 0:
			p.skip("The account %s: it never got a master password. Invite it again.", p.nameOf(old.UUID))
			continue
		case err != nil:
			p.skip("The account %q and all that it owns: its address is not valid.", old.Email)
			continue
		}
		user := store.User{
			ID: old.UUID, Email: email, EmailVerified: old.VerifiedAt != nil, Disabled: !old.Enabled,
			Name: line(old.Name, maxLine), AvatarColor: line(old.AvatarColor, len("#000000")),
			PasswordHash: old.PasswordHash, PasswordSalt: old.Salt, PasswordRounds: old.PasswordIterations,
			KDFType: old.ClientKdfType, KDFIterations: old.ClientKdfIter,
			UserKey: old.Akey, PublicKey: old.PublicKey, PrivateKey: old.PrivateKey,
			SecurityStamp: uuid.New(), CreationDate: instant(old.CreatedAt), RevisionDate: p.now,
		}
		if user.KDFType == wire.Argon2id {
			user.KDFMemory, user.KDFParallelism = old.ClientKdfMemory, old.ClientKdfParallelism
		}
		user.SealedHint = p.Auth.Seal(&user, auth.Hint, old.PasswordHint)
		user.SealedAPIKey = p.Auth.Seal(&user, auth.APIKey, old.APIKey)
		user.SealedRecoveryCode = p.Auth.Seal(&user, auth.RecoveryCode, strings.ToUpper(old.TotpRecover))
		if wire.KDFOf(&user).Check() != nil {
			p.note("%s has KDF settings that a new account could not choose. They still work, but should be changed.", email)
		}
		p.users.add(user.ID, user)
		p.planDomainRules(&old)
	}
	for _, invitation := range p.from.invitations {
		p.skip("The open invitation of %s: send it again with `fidovault user invite`.", line(invitation.Email, maxLine))
	}
}

func (p *plan) planDomainRules(old *oldUser) {
	var rules domains.Choices
	ownErr := json.Unmarshal([]byte(old.EquivalentDomains), &rules.Own)
	excludedErr := json.Unmarshal([]byte(old.ExcludedGlobals), &rules.Excluded)
	if ownErr != nil || excludedErr != nil {
		p.skip("The domain rules of %s: they cannot be read.", p.nameOf(old.UUID))
	} else if len(rules.Own)+len(rules.Excluded) > 0 {
		p.domainRules = append(p.domainRules, rules.Row(old.UUID))
	}
}

// planDevices imports the known devices, so that their next login is not reported as one from a new device.
// Vaultwarden also saves devices that never passed the second factor, but never updates those.
func (p *plan) planDevices() {
	for _, old := range p.from.devices {
		if p.users.get(old.UserUUID) != nil && old.UUID == line(old.UUID, maxLine) && !old.CreatedAt.Equal(old.UpdatedAt) {
			p.devices = append(p.devices, store.Device{
				ID: uuid.New(), UserID: old.UserUUID, Identifier: old.UUID, Name: line(old.Name, maxLine), Type: old.Atype,
				CreationDate: instant(old.CreatedAt), LastActivityDate: instant(old.UpdatedAt),
			})
		}
	}
}

// planSSOLinks needs the issuer, since Vaultwarden joins it to the subject with a slash, which both may hold.
func (p *plan) planSSOLinks() {
	issuer := p.Config.SSO.Issuer
	if len(p.from.ssoLinks) > 0 && !p.Config.SSO.Only {
		p.note("If Vaultwarden had SSO_ONLY, set FIDOVAULT_SSO_ONLY. Otherwise users can log in with a password alone again.")
	}
	for _, old := range p.from.ssoLinks {
		switch subject, found := strings.CutPrefix(old.Identifier, issuer+"/"); {
		case p.users.get(old.UserUUID) == nil:
		case issuer == "" || !found:
			p.skip("The single sign-on link of %s: it is not to the provider in FIDOVAULT_SSO_ISSUER.", p.nameOf(old.UserUUID))
		default:
			p.ssoLinks = append(p.ssoLinks, sso.NewLink(old.UserUUID, issuer, subject, p.now))
		}
	}
}

// Kinds and statuses of emergency access have the protocol's numbers in both servers.
const (
	contactInvited   = 0
	contactRequested = 3
)

func (p *plan) planContacts() {
	for _, old := range p.from.contacts {
		contact := store.EmergencyAccess{
			ID: old.UUID, UserID: old.GrantorUUID, GranteeID: &old.GranteeUUID, Type: old.Atype, Status: old.Status,
			WaitDays: old.WaitTimeDays, UserKey: old.KeyEncrypted,
			CreationDate: instant(old.CreatedAt), RequestDate: optionalInstant(old.RecoveryInitiatedAt),
		}
		switch {
		case p.users.get(old.GrantorUUID) == nil:
			continue
		case old.Status == contactInvited:
			contact.GranteeID, contact.Email = nil, wire.NormalEmail(old.Email)
			p.note("%s must send the emergency-access invitation to %s again.",
				p.nameOf(old.GrantorUUID), line(old.Email, maxLine))
		case p.users.get(old.GranteeUUID) == nil:
			p.skip("An emergency contact of %s: the contact's account is not imported.", p.nameOf(old.GrantorUUID))
			continue
		case old.Status == contactRequested:
			contact.RequestDate = &p.now // otherwise the wait could end while the owner cannot reject the request
			p.note("A contact is asking for the vault of %s. The waiting time starts again.", p.nameOf(old.GrantorUUID))
		}
		p.contacts = append(p.contacts, contact)
	}
}
