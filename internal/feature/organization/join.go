package organization

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/orgpolicy"
)

// maxToldOfAcceptance keeps one acceptance from filling the mail queue.
const maxToldOfAcceptance = 20

// accept always needs the link: an account's address alone proves nothing about its holder.
func (s *Service) accept(c *httpx.Context) error {
	var request struct {
		Token       string `json:"token"`
		RecoveryKey string `json:"resetPasswordKey"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	var messages []mail.Message
	err := s.changeOwn(c, access.Invitations, errBadInvitation, func(tx *gorm.DB, own *store.Membership) error {
		if err := s.Auth.Spend(tx, token(joining, own.ID, request.Token)); errors.Is(err, auth.ErrBadToken) || own.ID != c.ID("id") {
			return errBadInvitation
		} else if err != nil {
			return err
		}
		own.UserID, own.Status = &user.ID, store.MemberAccepted
		return inOrder(
			func() error { return checkNewMember(tx, user, own.OrganizationID) },
			func() error { return s.policies.CheckMembership(tx, orgpolicy.Accepting, own) },
			func() error { return updateMembership(tx, own, store.Columns{"UserId": user.ID, "Status": own.Status}) },
			func() error { return endLinks(tx, own.ID) },
			func() error { return recordMembers(tx, actor(c), audit.MemberAccepted, *own) },
			func() error { return s.enrolOnAccepting(c, tx, own, request.RecoveryKey) },
			func() (err error) { messages, err = acceptanceMail(tx, own); return },
		)
	})
	if err == nil {
		s.send(messages)
	}
	return err
}

// checkNewMember catches a member who has moved their account to an invited address.
func checkNewMember(tx *gorm.DB, user *store.User, organization uuid.UUID) error {
	if user.PublicKey == "" {
		return errNoKeyPair
	}
	twin, err := store.Optional[store.Membership](access.OwnMemberships(tx, user).Where(`"OrganizationId" = ?`, organization))
	if err != nil || twin == nil {
		return err
	}
	return httpx.Invalid("You are already a member of this organization.")
}

// acceptanceMail tells the owners and admins who can confirm a newcomer.
func acceptanceMail(tx *gorm.DB, newcomer *store.Membership) ([]mail.Message, error) {
	organization, err := store.One[store.Organization](tx.Where(`"Id" = ?`, newcomer.OrganizationID), access.ErrNoOrganization)
	if err != nil {
		return nil, err
	}
	var admins []string
	err = access.OnlyActive(membershipsOf(tx, organization.ID)).Where(`"Role" <= ?`, min(newcomer.Role, store.RoleAdmin)).
		Order(`"CreationDate"`).Limit(maxToldOfAcceptance).Pluck("Email", &admins).Error
	return wire.Map(admins, func(admin string) mail.Message {
		return mail.Message{To: admin, Subject: "A member waits for confirmation", Body: newcomer.Email + " accepted the invitation to this organization:\n\n" +
			organization.Name + "\n\nCompare their key's fingerprint phrase with them, then confirm them."}
	}), err
}

// memberPublicKeys leaves out those who do not wait for confirmation, as clients expect of a mixed selection.
func (s *Service) memberPublicKeys(c *httpx.Context) error {
	ids, err := bindIDs(c)
	if err != nil {
		return err
	}
	tx, member := s.DB.Read(c.Ctx()), core.MemberOf(c)
	if err := checkMemberIDs(tx, member, ids); err != nil {
		return err
	}
	waiting, err := findAll[store.Membership](access.Rows[store.Membership](tx, member).Where(`"Status" = ? AND "Revoked" = ?`, store.MemberAccepted, false), ids)
	if err != nil {
		return err
	}
	accounts, err := accountsOf(tx, waiting)
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(wire.Map(waiting, func(m store.Membership) map[string]any {
		return map[string]any{"id": m.ID, "userId": m.UserID, "key": accounts[*m.UserID].PublicKey, "object": "organizationUserPublicKeyResponseModel"}
	})))
}

// accountsOf returns the accounts of memberships that have all been accepted.
func accountsOf(tx *gorm.DB, memberships []store.Membership) (map[uuid.UUID]store.User, error) {
	users, err := findAll[store.User](tx.Model(&store.User{}), wire.Map(memberships, func(m store.Membership) uuid.UUID { return *m.UserID }))
	return byID(users), err
}

func byID(users []store.User) map[uuid.UUID]store.User {
	accounts := make(map[uuid.UUID]store.User, len(users))
	for _, user := range users {
		accounts[user.ID] = user
	}
	return accounts
}

// bindKeys returns the organization key, encrypted to each member whom either form of confirmation names.
func bindKeys(c *httpx.Context) (map[uuid.UUID]string, error) {
	type entry struct {
		ID  uuid.UUID `json:"id"`
		Key string    `json:"key"`
	}
	var request struct {
		Key  string  `json:"key"`
		Keys []entry `json:"keys"`
	}
	if err := c.Bind(&request); err != nil {
		return nil, err
	}
	if !isBulk(c) {
		request.Keys = []entry{{c.ID("id"), request.Key}}
	}
	keys, err := map[uuid.UUID]string{}, checkCount("keys", len(request.Keys), maxBulk)
	for _, entry := range request.Keys {
		keys[entry.ID], err = entry.Key, cmp.Or(err, wire.RSACiphertext("key", entry.Key))
	}
	return keys, err
}

func (s *Service) confirm(c *httpx.Context) error {
	keys, err := bindKeys(c)
	if err != nil {
		return err
	}
	ids := slices.Collect(maps.Keys(keys))
	var confirmed []store.Membership
	err = s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) (err error) {
		if confirmed, err = subordinates(tx, member, ids...); err != nil {
			return err
		}
		return each(c, tx, audit.MemberConfirmed, confirmed, func(other *store.Membership) error {
			if other.Status != store.MemberAccepted || other.Revoked {
				return httpx.Invalid("Only someone who has accepted and waits for confirmation can be confirmed.")
			}
			if err := s.policies.CheckMembership(tx, orgpolicy.Confirming, other); err != nil {
				return err
			}
			return updateMembership(tx, other, store.Columns{"Status": store.MemberConfirmed, "OrganizationKey": keys[other.ID]})
		})
	})
	if err != nil {
		return err
	}
	s.send(wire.Map(confirmed, func(m store.Membership) mail.Message {
		return mail.Message{To: m.Email, Subject: "You were confirmed as a member", Body: "You are now a member of this organization:\n\n" +
			core.MemberOf(c).Organization.Name + "\n\nWhat it shares with you appears in your vault."}
	}))
	return answerBulk(c, ids)
}
