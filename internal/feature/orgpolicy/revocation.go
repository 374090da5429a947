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

// Enforcement lists what happened to members who violate a policy. Pass it to Announce after the commit.
type Enforcement struct {
	revoked []Violation
	// lastOwners keep their access, because without an owner nobody could restore a member.
	lastOwners []Violation
}

// Enforce revokes user's memberships whose conditions the account no longer meets. Call it at the end of a
// transaction that removes second factors.
func (s *Service) Enforce(tx *gorm.DB, user *store.User) (Enforcement, error) {
	if organizations, err := lockOrganizationsOf(tx, user); err != nil || len(organizations) == 0 {
		return Enforcement{}, err
	}
	violators, err := activeViolations(s.unmet(tx).Where(`"Membership"."UserId" = ?`, user.ID))
	if err != nil {
		return Enforcement{}, err
	}
	return revoke(tx, audit.Actor{}, violators)
}

// RemoveFactors is Revise for a user who removes their own second factors. It audits the change and enforces the
// policies of the account's organizations. It fails if a last owner would violate a policy.
func (s *Service) RemoveFactors(c *httpx.Context, user *store.User, work func(tx *gorm.DB) error) error {
	// A client must not be able to keep a membership by closing the connection.
	ctx := context.WithoutCancel(c.Ctx())
	return s.reviseFactors(ctx, audit.By(c, user), audit.UserDisabledTwoStep, work, func(owner *Violation) error {
		return refusal("You are the last owner of %s, which requires its members to %s. "+
			"Add another first, or switch that policy off.",
			owner.OrganizationName, conditions[owner.PolicyType].requirement)
	})
}

// ForceRemoveFactors is RemoveFactors for a change that must succeed even for a last owner, such as the use of a
// recovery code or a clone alarm. It spares no session, not even the one that is calling.
func (s *Service) ForceRemoveFactors(
	c *httpx.Context, user *store.User, action audit.Type, work func(tx *gorm.DB) error,
) error {
	return s.reviseFactors(store.Detached(c.Ctx()), audit.By(c, user), action, work, func(*Violation) error { return nil })
}

func (s *Service) reviseFactors(
	ctx context.Context, actor audit.Actor, action audit.Type, work func(tx *gorm.DB) error,
	onLastOwner func(*Violation) error,
) error {
	var done Enforcement
	user := actor.User
	err := s.DB.Revise(ctx, user, func(tx *gorm.DB) (err error) {
		if err := work(tx); err != nil {
			return err
		}
		if err := actor.RecordAccount(tx, user, action); err != nil {
			return err
		}
		if done, err = s.Enforce(tx, user); err != nil {
			return fmt.Errorf("enforce the organizations' policies: %w", err)
		}
		if len(done.lastOwners) > 0 {
			return onLastOwner(&done.lastOwners[0])
		}
		return nil
	})
	if err == nil {
		s.Announce(done)
	}
	return err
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
		var done Enforcement
		err := s.DB.Write(ctx, func(tx *gorm.DB) (err error) {
			done, err = s.Enforce(tx, &store.User{ID: member.UserID})
			return err
		})
		if err != nil {
			failures = append(failures, fmt.Errorf("revoke membership %s: %w", member.MembershipID, err))
			continue
		}
		s.Announce(Enforcement{revoked: done.revoked}) // last owners were already mailed
	}
	return errors.Join(failures...)
}

// revoke revokes the members, except for last owners. The caller must have locked the organizations.
func revoke(tx *gorm.DB, actor audit.Actor, violators []Violation) (done Enforcement, err error) {
	var entries []store.Event
	// The violations of one membership are adjacent, and the first is enough to revoke it.
	sameMember := func(a, b Violation) bool { return a.MembershipID == b.MembershipID }
	for _, member := range slices.CompactFunc(violators, sameMember) {
		last, err := isLastOwner(tx, &member)
		if err != nil {
			return done, err
		}
		if last {
			done.lastOwners = append(done.lastOwners, member)
			continue
		}
		row := func() *gorm.DB { return tx.Model(&store.Membership{}).Where(`"Id" = ?`, member.MembershipID) }
		if err := row().Updates(store.Columns{"Revoked": true, "RevisionDate": tx.NowFunc()}).Error; err != nil {
			return done, err
		}
		if err := store.TouchMembers(tx, row()); err != nil {
			return done, err
		}
		entry := actor.Entry(tx, &member.OrganizationID, conditions[member.PolicyType].revocation, &member.MembershipID)
		entry.Detail = member.PolicyName()
		entries = append(entries, entry)
		done.revoked = append(done.revoked, member)
	}
	return done, store.Insert(tx, entries)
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

// Announce tells members, by mail and live sync, of an enforcement that has been committed.
func (s *Service) Announce(done Enforcement) {
	for _, member := range done.revoked {
		s.mailViolation(&member, "Your access to an organization was revoked",
			"Your access to it has been revoked, and your own vault is unchanged. "+
				"To get it back, %s and ask an administrator to restore you.")
	}
	for _, member := range done.lastOwners {
		s.mailViolation(&member, "Your account does not meet your organization's policy",
			"You keep your access because you are its last owner. Log in and %s now.")
	}
	s.NotifyAll(wire.Map(done.revoked, func(member Violation) uuid.UUID { return member.UserID }), bus.VaultChanged)
}

func (s *Service) mailViolation(member *Violation, subject, advice string) {
	wanted := conditions[member.PolicyType]
	body := fmt.Sprintf(
		"The organization %q requires its members to %s, and your account does not meet this requirement.\n\n%s\n\n%s/",
		member.OrganizationName, wanted.requirement, fmt.Sprintf(advice, wanted.remedy), s.Config.URL)
	s.Mail.Send(mail.Message{To: member.Email, Subject: subject, Body: body})
}
