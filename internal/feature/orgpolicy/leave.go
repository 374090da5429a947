package orgpolicy

import (
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
)

// LeaveRequiringSSO takes the actor out of the organizations that require single sign-on of them. It is the way back to
// the personal vault for a member whom the provider does not let in. The policy binds no owner, so an owner remains.
func (s *Service) LeaveRequiringSSO(tx *gorm.DB, actor audit.Actor) error {
	user := actor.User
	if _, err := lockOrganizationsOf(tx, user); err != nil {
		return err
	}
	var memberships []store.Membership
	requiring := access.BindingPolicies(tx, user, access.PolicyRequireSSO).Select(`"OrganizationId"`)
	err := access.OwnMemberships(tx, user).Where(`"OrganizationId" IN (?)`, requiring).Find(&memberships).Error
	if err != nil || len(memberships) == 0 {
		return err
	}
	for _, own := range memberships {
		if err := store.DeleteMembership(tx, &own); err != nil {
			return fmt.Errorf("end the membership: %w", err)
		}
		entry := actor.Entry(tx, &own.OrganizationID, audit.MemberLeft, &own.ID)
		entry.Detail = own.Email
		if err := tx.Create(&entry).Error; err != nil {
			return err
		}
		if err := store.TouchOrganization(tx, own.OrganizationID); err != nil {
			return err
		}
	}
	store.AfterCommit(tx, func() { s.NotifyAll([]uuid.UUID{user.ID}, bus.VaultChanged) })
	return s.Mail.Enqueue(tx, mail.Message{
		To: user.Email, Subject: "You left an organization", Warns: user.ID,
		Body: "You logged in without single sign-on, and so left the organization that requires it. " +
			"If this was not you, change your master password now and tell the server's operator.",
	})
}
