package orgpolicy

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Enforce revokes user's memberships whose conditions the account no longer meets, and mails the user. Call it at the
// end of a transaction that removes second factors.
func (s *Service) Enforce(tx *gorm.DB, user *store.User) error {
	lastOwners, err := s.revokeUnmet(tx, user)
	if err != nil {
		return fmt.Errorf("enforce the organizations' policies: %w", err)
	}
	return s.warnLastOwners(tx, lastOwners)
}

func (s *Service) revokeUnmet(tx *gorm.DB, user *store.User) (lastOwners []Violation, _ error) {
	if organizations, err := lockOrganizationsOf(tx, user); err != nil || len(organizations) == 0 {
		return nil, err
	}
	violators, err := activeViolations(s.unmet(tx).Where(`"Membership"."UserId" = ?`, user.ID))
	if err != nil {
		return nil, err
	}
	return s.revoke(tx, audit.Actor{}, violators)
}

// RemoveFactors is Revise for a user who removes their own second factors. It audits the change and enforces the
// policies of the account's organizations. It fails if a last owner would violate a policy.
func (s *Service) RemoveFactors(c *httpx.Context, user *store.User, work func(tx *gorm.DB) error) error {
	// A client must not be able to keep a membership by closing the connection.
	ctx := context.WithoutCancel(c.Ctx())
	return s.reviseFactors(ctx, audit.By(c, user), audit.UserDisabledTwoStep, work, func(_ *gorm.DB, last []Violation) error {
		return refusal("You are the last owner of %s, which requires its members to %s. "+
			"Add another first, or switch that policy off.",
			last[0].OrganizationName, conditions[last[0].PolicyType].requirement)
	})
}

// ForceRemoveFactors is RemoveFactors for a change that must succeed even for a last owner, such as the use of a
// recovery code or a clone alarm. It spares no session, not even the one that is calling.
func (s *Service) ForceRemoveFactors(
	c *httpx.Context, user *store.User, action audit.Type, work func(tx *gorm.DB) error,
) error {
	return s.reviseFactors(store.Detached(c.Ctx()), audit.By(c, user), action, work, s.warnLastOwners)
}

func (s *Service) reviseFactors(
	ctx context.Context, actor audit.Actor, action audit.Type, work func(tx *gorm.DB) error,
	onLastOwners func(*gorm.DB, []Violation) error,
) error {
	user := actor.User
	return s.DB.Revise(ctx, user, func(tx *gorm.DB) error {
		if err := work(tx); err != nil {
			return err
		}
		if err := actor.RecordAccount(tx, user, action); err != nil {
			return err
		}
		lastOwners, err := s.revokeUnmet(tx, user)
		if err != nil {
			return fmt.Errorf("enforce the organizations' policies: %w", err)
		}
		if len(lastOwners) > 0 {
			return onLastOwners(tx, lastOwners)
		}
		return nil
	})
}

// Sweep revokes members whose violation did not come from a request of their own: an owner who is no longer the
// last one, or a member whose passkey no longer counts as a second factor.
func (s *Service) Sweep(ctx context.Context) error {
	violators, err := activeViolations(s.unmet(s.DB.Read(ctx)))
	if err != nil {
		return err
	}
	var failures []error
	for _, member := range violators {
		err := s.DB.Write(ctx, func(tx *gorm.DB) error {
			_, err := s.revokeUnmet(tx, &store.User{ID: member.UserID}) // last owners were already mailed
			return err
		})
		if err != nil {
			failures = append(failures, fmt.Errorf("revoke membership %s: %w", member.MembershipID, err))
		}
	}
	return errors.Join(failures...)
}

// revoke revokes the members and tells them. Last owners keep their access, because without an owner nobody could
// restore a member. The caller must have locked the organizations.
func (s *Service) revoke(tx *gorm.DB, actor audit.Actor, violators []Violation) (lastOwners []Violation, _ error) {
	users := wire.Map(violators, func(member Violation) uuid.UUID { return member.UserID })
	if err := store.LockUsers(tx, users...); err != nil {
		return nil, err
	}
	var entries []store.Event
	// The violations of one membership are adjacent, and the first is enough to revoke it.
	sameMember := func(a, b Violation) bool { return a.MembershipID == b.MembershipID }
	for _, member := range slices.CompactFunc(violators, sameMember) {
		last, err := isLastOwner(tx, &member)
		if err != nil {
			return nil, err
		}
		if last {
			lastOwners = append(lastOwners, member)
			continue
		}
		row := func() *gorm.DB { return tx.Model(&store.Membership{}).Where(`"Id" = ?`, member.MembershipID) }
		if err := row().Updates(store.Columns{"Revoked": true, "RevisionDate": tx.NowFunc()}).Error; err != nil {
			return nil, err
		}
		if err := store.TouchMembers(tx, row()); err != nil {
			return nil, err
		}
		entry := actor.Entry(tx, &member.OrganizationID, conditions[member.PolicyType].revocation, &member.MembershipID)
		entry.Detail = member.PolicyName()
		entries = append(entries, entry)
		err = s.mailViolation(tx, &member, "Your access to an organization was revoked",
			"Your access to it has been revoked, and your own vault is unchanged. "+
				"To get it back, %s and ask an administrator to restore you.")
		if err != nil {
			return nil, err
		}
		store.AfterCommit(tx, func() { s.NotifyAll([]uuid.UUID{member.UserID}, bus.VaultChanged) })
	}
	return lastOwners, store.Insert(tx, entries)
}

func isLastOwner(tx *gorm.DB, member *Violation) (bool, error) {
	if member.Role != store.RoleOwner {
		return false, nil
	}
	const enabled = `EXISTS (SELECT 1 FROM "User" WHERE "User"."Id" = "Membership"."UserId" AND "Disabled" = ?)`
	var owners []uuid.UUID
	err := access.OnlyActive(tx.Model(&store.Membership{})).
		Where(`"OrganizationId" = ? AND "Role" = ?`, member.OrganizationID, store.RoleOwner).
		Where(`"Id" = ? OR `+enabled, member.MembershipID, false).
		Pluck("Id", &owners).Error
	return slices.Equal(owners, []uuid.UUID{member.MembershipID}), err
}

func (s *Service) warnLastOwners(tx *gorm.DB, lastOwners []Violation) error {
	for _, member := range lastOwners {
		err := s.mailViolation(tx, &member, "Your account does not meet your organization's policy",
			"You keep your access because you are its last owner. Log in and %s now.")
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) mailViolation(tx *gorm.DB, member *Violation, subject, advice string) error {
	wanted := conditions[member.PolicyType]
	body := fmt.Sprintf(
		"The organization %q requires its members to %s, and your account does not meet this requirement.\n\n%s\n\n%s",
		member.OrganizationName, wanted.requirement, fmt.Sprintf(advice, wanted.remedy), s.Config.OwnVault())
	return s.Mail.Enqueue(tx, mail.Message{To: member.Email, Subject: subject, Body: body})
}
