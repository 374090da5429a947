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

// Enforcement is what became of members who fell short. It goes to Announce after the commit.
type Enforcement struct {
	revoked []Violation
	// spared are last owners, without whom nobody could restore anyone.
	spared []Violation
}

// Enforce revokes user's memberships whose conditions the account no longer meets. It belongs at the end of a
// transaction that takes second factors away.
func (s *Service) Enforce(tx *gorm.DB, user *store.User) (Enforcement, error) {
	if organizations, err := lockOrganizationsOf(tx, user); err != nil || len(organizations) == 0 {
		return Enforcement{}, err
	}
	short, err := activeViolations(s.unmet(tx).Where(`"Membership"."UserId" = ?`, user.ID))
	if err != nil {
		return Enforcement{}, err
	}
	return revoke(tx, audit.Actor{}, short)
}

// RemoveFactors is Revise for a user's own removal of second factors. It audits that and enforces the policies of
// the account's organizations, and refuses a last owner who would fall short.
func (s *Service) RemoveFactors(c *httpx.Context, user *store.User, work func(tx *gorm.DB) error) error {
	return s.reviseFactors(c, user, audit.UserDisabledTwoStep, work, func(spared *Violation) error {
		return refusal("You are the last owner of %s, which requires its members to %s. Add another first, or switch that policy off.",
			spared.OrganizationName, conditions[spared.PolicyType].demand)
	})
}

// ForceRemoveFactors is RemoveFactors for what nobody may be refused, such as the use of a recovery code.
func (s *Service) ForceRemoveFactors(c *httpx.Context, user *store.User, action audit.Type, work func(tx *gorm.DB) error) error {
	return s.reviseFactors(c, user, action, work, func(*Violation) error { return nil })
}

func (s *Service) reviseFactors(c *httpx.Context, user *store.User, action audit.Type, work func(tx *gorm.DB) error, onSpared func(*Violation) error) error {
	var done Enforcement
	// Hanging up must not be a way to keep a cloned key, or a membership.
	err := s.DB.Revise(context.WithoutCancel(c.Ctx()), user, func(tx *gorm.DB) (err error) {
		if err := work(tx); err != nil {
			return err
		}
		if err := audit.By(c, user).RecordAccount(tx, user, action); err != nil {
			return err
		}
		if done, err = s.Enforce(tx, user); err != nil || len(done.spared) == 0 {
			return err
		}
		return onSpared(&done.spared[0])
	})
	if err == nil {
		s.Announce(done)
	}
	return err
}

// Sweep revokes those who came to fall short in a way that no request saw: a last owner who has been joined by
// another, or someone whose passkey stopped counting as a second step.
func (s *Service) Sweep(ctx context.Context) error {
	short, err := activeViolations(s.unmet(s.DB.Read(ctx)))
	for _, member := range short {
		var done Enforcement
		failure := s.DB.Write(ctx, func(tx *gorm.DB) (err error) {
			done, err = s.Enforce(tx, &store.User{ID: member.UserID})
			return err
		})
		if failure == nil {
			s.Announce(Enforcement{revoked: done.revoked}) // the spared have been told
		}
		err = errors.Join(err, failure)
	}
	return err
}

// revoke needs the organizations locked.
func revoke(tx *gorm.DB, actor audit.Actor, short []Violation) (done Enforcement, err error) {
	var entries []store.Event
	// One membership's violations follow each other, and the first is reason enough.
	for _, member := range slices.CompactFunc(short, func(a, b Violation) bool { return a.MembershipID == b.MembershipID }) {
		last, err := isLastOwner(tx, &member)
		if err != nil {
			return done, err
		}
		if last {
			done.spared = append(done.spared, member)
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
		entries, done.revoked = append(entries, entry), append(done.revoked, member)
	}
	return done, store.Insert(tx, entries)
}

func isLastOwner(tx *gorm.DB, member *Violation) (bool, error) {
	if member.Role != store.RoleOwner {
		return false, nil
	}
	var owners []uuid.UUID
	err := access.OnlyActive(tx.Model(&store.Membership{})).
		Where(`"OrganizationId" = ? AND "Role" = ?`, member.OrganizationID, store.RoleOwner).
		Where(`"Id" = ? OR EXISTS (SELECT 1 FROM "User" WHERE "User"."Id" = "Membership"."UserId" AND "Disabled" = ?)`, member.MembershipID, false).
		Pluck("Id", &owners).Error
	return slices.Equal(owners, []uuid.UUID{member.MembershipID}), err
}

// Announce tells members, by mail and live sync, of an enforcement that has been committed.
func (s *Service) Announce(done Enforcement) {
	for _, member := range done.revoked {
		s.mailViolation(&member, "Your access to an organization was revoked",
			"Your access to it has been revoked, and your own vault is unchanged. To get it back, %s and ask an administrator to restore you.")
	}
	for _, member := range done.spared {
		s.mailViolation(&member, "Your account falls short of your organization's policy",
			"You keep your access because you are its last owner. Log in and %s now.")
	}
	s.NotifyAll(wire.Map(done.revoked, func(member Violation) uuid.UUID { return member.UserID }), bus.VaultChanged)
}

func (s *Service) mailViolation(member *Violation, subject, advice string) {
	wanted := conditions[member.PolicyType]
	s.Mail.Send(mail.Message{To: member.Email, Subject: subject, Body: fmt.Sprintf(
		"The organization %q requires its members to %s, and your account does not meet that.\n\n%s\n\n%s/",
		member.OrganizationName, wanted.demand, fmt.Sprintf(advice, wanted.remedy), s.Config.URL)})
}
