package organization

import (
	"maps"
	"math"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/identity"
)

// Description is an organization as clients see it.
type Description map[string]any

// plan is what every organization may use. Android fails on a profile that lacks one of the flags it knows.
var plan = Description{
	"enabled": true, "selfHost": true, "productTierType": 3, "planType": 20, // Enterprise, so that clients hide nothing
	"seats": maxMembers, "maxCollections": nil, "maxStorageGb": math.MaxInt16,

	"usersGetPremium": true, "usePasswordManager": true, "usePolicies": true, "useGroups": true, "useEvents": true,
	"useTotp": true, "useResetPassword": true, "useCustomPermissions": true, "useDisableSMAdsForUsers": true,

	"use2fa": false, "useApi": false, "useDirectory": false, "useScim": false, "useKeyConnector": false,
	"useSecretsManager": false, "useActivateAutofillPolicy": false, "useRiskInsights": false,
	"useOrganizationDomains": false, "useAdminSponsoredFamilies": false, "useAutomaticUserConfirmation": false,
	"usePhishingBlocker": false, "useMyItems": false, "useInviteLinks": false, "usePam": false,
}

// absent holds the profile fields of features that this server does not have.
var absent = Description{
	"keyConnectorEnabled": false, "keyConnectorUrl": nil, "accessSecretsManager": false, "accessPam": false,
	"providerId": nil, "providerName": nil, "providerType": nil, "familySponsorshipAvailable": false,
	"familySponsorshipFriendlyName": nil, "userIsClaimedByOrganization": false, "userIsManagedByOrganization": false,
}

func describe(cfg *config.Config, organization *store.Organization, more ...Description) Description {
	description := Description{
		"id": organization.ID, "name": organization.Name, "hasPublicAndPrivateKeys": organization.PublicKey != "",
		"limitCollectionCreation":              organization.LimitCollectionCreation,
		"limitCollectionDeletion":              organization.LimitCollectionDeletion,
		"limitItemDeletion":                    organization.LimitItemDeletion,
		"allowAdminAccessToAllCollectionItems": organization.AdminsManageAll,
		// useSso would offer a page of settings that only the operator can change.
		"useSso": false, "ssoEnabled": cfg.SSO.Enabled(), "identifier": nil,
	}
	if cfg.SSO.Enabled() {
		description["identifier"], description["ssoMemberDecryptionType"] = identity.SSOIdentifier, 0
	}
	for _, part := range append(more, plan) {
		maps.Copy(description, part)
	}
	return description
}

// ForProfile describes the organizations in which user is confirmed, in at most three queries.
func ForProfile(tx *gorm.DB, cfg *config.Config, user *store.User) ([]Description, error) {
	members, err := access.MembersOf(tx, user)
	var links int64
	if len(members) > 0 && cfg.SSO.Enabled() {
		err = tx.Model(&store.SsoLink{}).Where(`"UserId" = ?`, user.ID).Count(&links).Error
	}
	return wire.Map(members, func(member *access.Member) Description {
		return describe(cfg, &member.Organization, absent, Description{
			"organizationUserId": member.ID, "userId": user.ID, "key": member.OrganizationKey,
			"type": member.Role, "status": member.Status, "permissions": showPermissions(&member.Membership),
			"resetPasswordEnrolled": member.RecoveryKey != "", "ssoBound": links > 0, "object": "profileOrganization",
		})
	}), err
}

// RevisionDate is when anything that user syncs last changed.
func RevisionDate(tx *gorm.DB, user *store.User) (time.Time, error) {
	var dates []time.Time
	organizations := access.OnlyActive(access.OwnMemberships(tx, user)).Select(`"OrganizationId"`)
	err := tx.Model(&store.Organization{}).Where(`"Id" IN (?)`, organizations).Pluck("RevisionDate", &dates).Error
	latest := user.RevisionDate
	for _, date := range dates {
		if date.After(latest) {
			latest = date
		}
	}
	return latest, err
}

func (s *Service) listOwn(c *httpx.Context) error {
	organizations, err := ForProfile(s.DB.Read(c.Ctx()), s.Config, auth.User(c))
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(organizations))
}
