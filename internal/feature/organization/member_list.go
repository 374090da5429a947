package organization

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// statusRevoked is how clients are told of a revoked membership, whatever its status.
const statusRevoked store.MemberStatus = -1

// memberName is what every member may know of another.
type memberName struct {
	ID     uuid.UUID          `json:"id"`
	UserID *uuid.UUID         `json:"userId"`
	Name   *string            `json:"name"`
	Email  string             `json:"email"`
	Type   store.Role         `json:"type"`
	Status store.MemberStatus `json:"status"`
	Object string             `json:"object"`
}

type memberDetails struct {
	memberName
	AvatarColor       *string         `json:"avatarColor"`
	ExternalID        *string         `json:"externalId"`
	Permissions       map[string]bool `json:"permissions"`
	Collections       []grant         `json:"collections"`
	Groups            []uuid.UUID     `json:"groups"`
	Enrolled          bool            `json:"resetPasswordEnrolled"`
	HasMasterPassword bool            `json:"hasMasterPassword"`
	TwoFactorEnabled  bool            `json:"twoFactorEnabled"`
	SSOBound          bool            `json:"ssoBound"`
	UsesKeyConnector  bool            `json:"usesKeyConnector"`
	SecretsManager    bool            `json:"accessSecretsManager"`
	Claimed           bool            `json:"claimedByOrganization"`
	CreationDate      wire.Time       `json:"creationDate"`
}

// person is a membership and its account. The account is the zero value until the invitation is accepted.
type person struct {
	store.Membership
	account store.User
}

// readPeople returns one member, or all if the id is nil.
func readPeople(tx *gorm.DB, member *access.Member, id *uuid.UUID) ([]person, error) {
	var memberships []store.Membership
	query := only(access.Rows[store.Membership](tx, member), `"Id"`, id).Order(`"Email"`)
	if err := query.Find(&memberships).Error; err != nil {
		return nil, err
	}
	if id != nil && len(memberships) == 0 {
		return nil, errNoMember
	}
	var users []store.User
	err := tx.Select("Id", "Name", "AvatarColor", "PasswordRounds").
		Where(`"Id" IN (?)`, userIDs(tx, member, id)).Find(&users).Error
	accounts := byID(users)
	return wire.Map(memberships, func(membership store.Membership) person {
		if membership.UserID == nil {
			return person{Membership: membership}
		}
		return person{membership, accounts[*membership.UserID]}
	}), err
}

func userIDs(tx *gorm.DB, member *access.Member, id *uuid.UUID) *gorm.DB {
	return only(access.Rows[store.Membership](tx, member), `"Id"`, id).Select(`"UserId"`)
}

func (p person) name() memberName {
	name := memberName{
		ID: p.ID, UserID: p.UserID, Name: wire.Nullable(p.account.Name), Email: p.Email,
		Type: p.Role, Status: p.Status, Object: "organizationUserUserMiniDetails",
	}
	if p.Revoked {
		name.Status = statusRevoked
	}
	return name
}

// readMembers is readPeople with all that a manager sees, in a fixed number of queries.
func (s *Service) readMembers(tx *gorm.DB, member *access.Member, id *uuid.UUID) ([]memberDetails, error) {
	var (
		people                  []person
		collections             lists[grant]
		links                   []store.GroupMember
		hasSecondFactor, linked = map[uuid.UUID]bool{}, map[uuid.UUID]bool{}
	)
	keys := tx.Model(&store.Fido2Key{})
	if s.Config.Policy.Require == config.RequireNothing {
		keys = keys.Where(`"Passkey" = ?`, false) // a passkey counts as a second factor only if the server requires keys
	}
	err := inOrder(
		func() (err error) { people, err = readPeople(tx, member, id); return },
		func() (err error) { collections, err = memberGrants.byHolder(tx, member, id); return },
		func() error {
			return only(access.Rows[store.GroupMember](tx, member), `"MembershipId"`, id).Find(&links).Error
		},
		func() error { return markOwners(hasSecondFactor, keys, userIDs(tx, member, id)) },
		func() error {
			return markOwners(hasSecondFactor, tx.Model(&store.SecondFactor{}), userIDs(tx, member, id))
		},
		func() error { return markOwners(linked, tx.Model(&store.SsoLink{}), userIDs(tx, member, id)) },
	)
	groups := lists[uuid.UUID]{}
	for _, link := range links {
		groups.add(link.MembershipID, link.GroupID)
	}
	return wire.Map(people, func(p person) memberDetails {
		details := memberDetails{
			memberName:        p.name(),
			AvatarColor:       wire.Nullable(p.account.AvatarColor),
			ExternalID:        wire.Nullable(p.ExternalID),
			Permissions:       showPermissions(&p.Membership),
			Collections:       collections.of(p.ID),
			Groups:            groups.of(p.ID),
			Enrolled:          p.RecoveryKey != "",
			HasMasterPassword: auth.HasPassword(&p.account),
			TwoFactorEnabled:  hasSecondFactor[p.account.ID],
			SSOBound:          linked[p.account.ID] && s.Config.SSO.Enabled(),
			CreationDate:      wire.Time(p.CreationDate),
		}
		details.Object = "organizationUserUserDetails"
		return details
	}), err
}

// markOwners marks each of the users who has one of the rows.
func markOwners(marked map[uuid.UUID]bool, rows, users *gorm.DB) error {
	var owners []uuid.UUID
	err := rows.Where(`"UserId" IN (?)`, users).Pluck("UserId", &owners).Error
	for _, id := range owners {
		marked[id] = true
	}
	return err
}

func (s *Service) listMemberNames(c *httpx.Context) error {
	people, err := readPeople(s.DB.Read(c.Ctx()), core.MemberOf(c), nil)
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(wire.Map(people, person.name)))
}

func (s *Service) listMembers(c *httpx.Context) error {
	member := core.MemberOf(c)
	members, err := s.readMembers(s.DB.Read(c.Ctx()), member, nil)
	if err != nil {
		return err
	}
	if !member.Can(access.ManageUsers) { // account recovery needs the members, but not their collections and groups
		for i := range members {
			members[i].Collections, members[i].Groups = []grant{}, []uuid.UUID{}
		}
	}
	return c.JSON(wire.NewList(members))
}

func (s *Service) getMember(c *httpx.Context) error {
	members, err := s.readMembers(s.DB.Read(c.Ctx()), core.MemberOf(c), new(c.ID("id")))
	if err != nil {
		return err
	}
	return c.JSON(members[0])
}
