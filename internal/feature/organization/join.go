package organization

import (
	"errors"
	"fmt"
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

// maxAcceptanceMails limits how many admins are mailed, so that one acceptance cannot fill the mail queue.
const maxAcceptanceMails = 20

// accept always requires the link, because an account's address does not prove who owns the account.
func (s *Service) accept(c *httpx.Context) error {
	var request struct {
		Token       string `json:"token"`
		RecoveryKey string `json:"resetPasswordKey"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	user := auth.User(c)
	return s.changeOwn(c, access.Invitations, errBadInvitation, func(tx *gorm.DB, own *store.Membership) error {
		err := s.Auth.Spend(tx, token(joining, own.ID, request.Token))
		if errors.Is(err, auth.ErrBadToken) || own.ID != c.ID("id") {
			return errBadInvitation
		}
		if err != nil {
			return fmt.Errorf("use the invitation link: %w", err)
		}
		own.UserID, own.Status = &user.ID, store.MemberAccepted
		return inOrder(
			func() error { return checkJoined(tx, user) },
			func() error { return checkNewMember(tx, user, own.OrganizationID) },
			func() error { return s.policies.CheckMembership(tx, orgpolicy.Accepting, own) },
			func() error { return updateMembership(tx, own, store.Columns{"UserId": user.ID, "Status": own.Status}) },
			func() error { return revokeLinks(tx, own.ID) },
			func() error { return recordMembers(tx, actor(c), audit.MemberAccepted, *own) },
			func() error { return s.enrolOnAccepting(c, tx, own, request.RecoveryKey) },
			func() error { return s.mailAcceptance(tx, own) },
		)
	})
}

// checkNewMember rejects an account without a key pair, and a member who changed their address to an invited one.
func checkNewMember(tx *gorm.DB, user *store.User, organization uuid.UUID) error {
	if user.PublicKey == "" {
		return errNoKeyPair
	}
	own := access.OwnMemberships(tx, user).Where(`"OrganizationId" = ?`, organization)
	existing, err := store.Optional[store.Membership](own)
	if err != nil || existing == nil {
		return err
	}
	return httpx.Invalid("You are already a member of this organization.")
}

// mailAcceptance tells the owners and admins who can confirm the new member.
func (s *Service) mailAcceptance(tx *gorm.DB, newcomer *store.Membership) error {
	organization, err := findOrganization(tx, newcomer.OrganizationID)
	if err != nil {
		return err
	}
	var admins []string
	err = access.OnlyActive(membershipsOf(tx, organization.ID)).
		Where(`"Role" <= ?`, min(newcomer.Role, store.RoleAdmin)).
		Order(`"CreationDate"`).Limit(maxAcceptanceMails).Pluck("Email", &admins).Error
	if err != nil {
		return err
	}
	body := newcomer.Email + " accepted the invitation to this organization:\n\n" +
		organization.Name + "\n\nCompare their key's fingerprint phrase with them, then confirm them."
	for _, admin := range admins {
		message := mail.Message{To: admin, Subject: "A member waits for confirmation", Body: body}
		if err := s.Mail.Enqueue(tx, message); err != nil {
			return err
		}
	}
	return nil
}

// memberPublicKeys skips members who are not waiting for confirmation, as clients expect for a mixed selection.
func (s *Service) memberPublicKeys(c *httpx.Context) error {
	ids, err := bindIDs(c)
	if err != nil {
		return err
	}
	tx, member := s.DB.Read(c.Ctx()), core.MemberOf(c)
	if err := checkMemberIDs(tx, member, ids); err != nil {
		return err
	}
	accepted := access.Rows[store.Membership](tx, member).
		Where(`"Status" = ? AND "Revoked" = ?`, store.MemberAccepted, false)
	waiting, err := findAll[store.Membership](accepted, ids)
	if err != nil {
		return err
	}
	accounts, err := accountsOf(tx, waiting)
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(wire.Map(waiting, func(m store.Membership) map[string]any {
		return map[string]any{
			"id": m.ID, "userId": m.UserID, "key": accounts[*m.UserID].PublicKey,
			"object": "organizationUserPublicKeyResponseModel",
		}
	})))
}

// accountsOf returns the accounts of memberships that have all been accepted.
func accountsOf(tx *gorm.DB, memberships []store.Membership) (map[uuid.UUID]store.User, error) {
	ids := wire.Map(memberships, func(m store.Membership) uuid.UUID { return *m.UserID })
	users, err := findAll[store.User](tx.Model(&store.User{}), ids)
	return byID(users), err
}

func byID(users []store.User) map[uuid.UUID]store.User {
	accounts := make(map[uuid.UUID]store.User, len(users))
	for _, user := range users {
		accounts[user.ID] = user
	}
	return accounts
}

// memberKey is the organization key, encrypted for one member.
type memberKey struct {
	ID  uuid.UUID `json:"id"`
	Key string    `json:"key"`
}

// bindKeys returns the organization key, encrypted for each member to confirm, by membership id.
func bindKeys(c *httpx.Context) (map[uuid.UUID]string, error) {
	var request struct {
		Key  string      `json:"key"`
		Keys []memberKey `json:"keys"`
	}
	if err := c.Bind(&request); err != nil {
		return nil, err
	}
	if !isBulk(c) {
		request.Keys = []memberKey{{c.ID("id"), request.Key}}
	}
	if err := checkCount("keys", len(request.Keys), maxBulk); err != nil {
		return nil, err
	}
	keys := map[uuid.UUID]string{}
	for _, entry := range request.Keys {
		if err := wire.RSACiphertext("key", entry.Key); err != nil {
			return nil, err
		}
		keys[entry.ID] = entry.Key
	}
	return keys, nil
}

func (s *Service) confirm(c *httpx.Context) error {
	keys, err := bindKeys(c)
	if err != nil {
		return err
	}
	ids := slices.Collect(maps.Keys(keys))
	err = s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) error {
		body := "You are now a member of this organization:\n\n" +
			member.Organization.Name + "\n\nWhat it shares with you appears in your vault."
		confirmed, err := manageableMembers(tx, member, ids...)
		if err != nil {
			return err
		}
		return each(c, tx, audit.MemberConfirmed, confirmed, func(other *store.Membership) error {
			if other.Status != store.MemberAccepted || other.Revoked {
				return httpx.Invalid("Only someone who has accepted and waits for confirmation can be confirmed.")
			}
			if err := s.policies.CheckMembership(tx, orgpolicy.Confirming, other); err != nil {
				return err
			}
			columns := store.Columns{"Status": store.MemberConfirmed, "OrganizationKey": keys[other.ID]}
			if err := updateMembership(tx, other, columns); err != nil {
				return err
			}
			return s.Mail.Enqueue(tx, mail.Message{To: other.Email, Subject: "You were confirmed as a member", Body: body})
		})
	})
	if err != nil {
		return err
	}
	return answerBulk(c, ids)
}
