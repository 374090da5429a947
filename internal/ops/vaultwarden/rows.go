package vaultwarden

import (
	"time"

	"github.com/google/uuid"
)

// Vaultwarden's tables, as far as they are imported. Fields match columns by name, and a NULL reads as zero.

type (
	oldUser struct {
		UUID                                          uuid.UUID
		Enabled                                       bool
		CreatedAt                                     time.Time
		VerifiedAt                                    *time.Time
		Email, Name, AvatarColor                      string
		PasswordHash, Salt                            []byte
		PasswordIterations                            int
		PasswordHint, TotpRecover, APIKey             string
		Akey, PrivateKey, PublicKey                   string
		EquivalentDomains, ExcludedGlobals            string
		ClientKdfType, ClientKdfIter, ClientKdfMemory int
		ClientKdfParallelism                          int
	}
	oldDevice struct {
		UUID, Name           string
		UserUUID             uuid.UUID
		Atype                int
		CreatedAt, UpdatedAt time.Time
	}
	oldFactor struct {
		UserUUID uuid.UUID
		Atype    int
		Enabled  bool
		Data     string
		LastUsed int64
	}
	oldSSOLink struct {
		UserUUID   uuid.UUID
		Identifier string
	}
	oldContact struct {
		UUID, GrantorUUID, GranteeUUID uuid.UUID
		Email, KeyEncrypted            string
		Atype, Status, WaitTimeDays    int
		CreatedAt                      time.Time
		RecoveryInitiatedAt            *time.Time
	}

	oldFolder struct {
		UUID, UserUUID uuid.UUID
		Name           string
		UpdatedAt      time.Time
	}
	oldItem struct {
		UUID, UserUUID, OrganizationUUID uuid.UUID
		Atype, Reprompt                  int
		Key, Name, Notes                 string
		Data, Fields, PasswordHistory    string
		CreatedAt, UpdatedAt             time.Time
		DeletedAt                        *time.Time
	}
	// oldMark is a row of any table that joins an item to a folder, a collection or a user.
	oldMark struct {
		CipherUUID, FolderUUID, CollectionUUID, UserUUID uuid.UUID
		ArchivedAt                                       *time.Time
	}
	oldAttachment struct {
		ID, FileName, Akey string
		CipherUUID         uuid.UUID
	}
	oldSend struct {
		UUID, UserUUID                   uuid.UUID
		Name, Notes, Data, Akey          string
		Atype, PasswordIter, AccessCount int
		PasswordHash, PasswordSalt       []byte
		MaxAccessCount                   *int
		RevisionDate, DeletionDate       time.Time
		ExpirationDate                   *time.Time
		Disabled, HideEmail              bool
	}

	oldOrganization struct {
		UUID                                      uuid.UUID
		Name, BillingEmail, PrivateKey, PublicKey string
	}
	oldMember struct {
		UUID, UserUUID, OrgUUID            uuid.UUID
		AccessAll                          bool
		Status, Atype                      int
		Akey, ResetPasswordKey, ExternalID string
	}
	oldCollection struct {
		UUID, OrgUUID    uuid.UUID
		Name, ExternalID string
	}
	oldGroup struct {
		UUID, OrganizationsUUID uuid.UUID
		Name, ExternalID        string
		AccessAll               bool
	}
	oldGroupMember struct{ GroupsUUID, UsersOrganizationsUUID uuid.UUID }
	// oldGrant is a row of either table of grants, which spell their columns differently.
	oldGrant struct {
		UserUUID, CollectionUUID        uuid.UUID
		GroupsUUID, CollectionsUUID     uuid.UUID
		ReadOnly, HidePasswords, Manage bool
	}
	oldPolicy struct {
		UUID, OrgUUID uuid.UUID
		Atype         int
		Enabled       bool
		Data          string
	}
	oldEvent struct {
		UUID, OrgUUID, ActUserUUID, UserUUID                           uuid.UUID
		CipherUUID, CollectionUUID, GroupUUID, OrgUserUUID, PolicyUUID uuid.UUID
		EventType                                                      int
		EventDate                                                      time.Time
		DeviceType                                                     *int
		IPAddress                                                      string
	}
)

type tables struct {
	users                                       []oldUser
	devices                                     []oldDevice
	factors                                     []oldFactor
	ssoLinks                                    []oldSSOLink
	contacts                                    []oldContact
	invitations                                 []struct{ Email string }
	folders                                     []oldFolder
	items                                       []oldItem
	inFolder, inCollection, favorites, archives []oldMark
	attachments                                 []oldAttachment
	sends                                       []oldSend
	organizations                               []oldOrganization
	members                                     []oldMember
	collections                                 []oldCollection
	groups                                      []oldGroup
	groupMembers                                []oldGroupMember
	memberGrants, groupGrants                   []oldGrant
	policies                                    []oldPolicy
	events                                      []oldEvent
	organizationKeys                            []struct{ OrgUUID uuid.UUID }
}

func (t *tables) byName() map[string]any {
	return map[string]any{
		"users": &t.users, "devices": &t.devices, "twofactor": &t.factors, "sso_users": &t.ssoLinks,
		"emergency_access": &t.contacts, "invitations": &t.invitations,
		"folders": &t.folders, "ciphers": &t.items, "folders_ciphers": &t.inFolder, "ciphers_collections": &t.inCollection,
		"favorites": &t.favorites, "archives": &t.archives, "attachments": &t.attachments, "sends": &t.sends,
		"organizations": &t.organizations, "users_organizations": &t.members, "collections": &t.collections,
		"groups": &t.groups, "groups_users": &t.groupMembers, "users_collections": &t.memberGrants,
		"collections_groups": &t.groupGrants, "org_policies": &t.policies, "event": &t.events,
		"organization_api_key": &t.organizationKeys,
	}
}
