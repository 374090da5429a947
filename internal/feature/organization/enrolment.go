package organization

import (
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
)

var errRecoveryOff = httpx.Invalid("The organization's account recovery policy is off.")

// sendsRecoveryKey reports whether a request would let the organization's admins set the caller's master password.
func sendsRecoveryKey(c *httpx.Context) (bool, error) {
	var request struct {
		RecoveryKey string `json:"resetPasswordKey"`
	}
	err := c.Peek(&request)
	return request.RecoveryKey != "", err
}

// enrol stores the caller's recovery key, or withdraws it if none is sent. The path names the caller's account.
func (s *Service) enrol(c *httpx.Context) error {
	var request struct {
		RecoveryKey string `json:"resetPasswordKey"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	if id := c.ID("id"); id != auth.User(c).ID && id != core.MemberOf(c).ID {
		return errNoMember
	}
	return s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) error {
		recovery, err := s.policies.AccountRecovery(tx, member.OrganizationID)
		switch {
		case err != nil:
			return err
		case request.RecoveryKey == "" && recovery.AutoEnrol:
			return httpx.Invalid("The organization requires account recovery, so you cannot withdraw from it.")
		case request.RecoveryKey != "" && !recovery.Enabled:
			return errRecoveryOff
		}
		return setRecoveryKey(tx, actor(c), &member.Membership, request.RecoveryKey)
	})
}

// enrolOnAccepting stores a recovery key only if the policy requires enrolment.
func (s *Service) enrolOnAccepting(c *httpx.Context, tx *gorm.DB, own *store.Membership, key string) error {
	recovery, err := s.policies.AccountRecovery(tx, own.OrganizationID)
	if err != nil || !recovery.AutoEnrol {
		return err
	}
	if key == "" {
		return httpx.Invalid("The organization requires account recovery, so the field resetPasswordKey is required.").
			Coded("recovery-required")
	}
	return setRecoveryKey(tx, actor(c), own, key)
}

// endEnrolment withdraws a member who is being restored from account recovery. Nobody asks them whether they want to
// return, and their apps have shown no sign of the organization since it revoked them.
func (s *Service) endEnrolment(tx *gorm.DB, organization string, restored *store.Membership) error {
	if restored.RecoveryKey == "" {
		return nil
	}
	if err := setRecoveryKey(tx, audit.Actor{}, restored, ""); err != nil {
		return err
	}
	return s.Mail.Enqueue(tx, mail.Message{
		To: restored.Email, Subject: "Your access to an organization was restored",
		Body: "You are a member of this organization again:\n\n" + organization +
			"\n\nIt can no longer reset your master password. To allow that, enrol in its account recovery again.",
	})
}

func setRecoveryKey(tx *gorm.DB, actor audit.Actor, own *store.Membership, key string) error {
	kind := audit.MemberWithdrewFromRecovery
	if key != "" {
		kind = audit.MemberEnrolledInRecovery
		if err := wire.RSACiphertext("resetPasswordKey", key); err != nil {
			return err
		}
	}
	if err := updateMembership(tx, own, store.Columns{"RecoveryKey": key}); err != nil {
		return err
	}
	return recordMembers(tx, actor, kind, *own)
}

func (s *Service) autoEnrolStatus(c *httpx.Context) error {
	organization, err := s.joining(c)
	if err != nil {
		return err
	}
	recovery, err := s.policies.AccountRecovery(s.DB.Read(c.Ctx()), organization.ID)
	if err != nil {
		return err
	}
	return c.JSON(map[string]any{
		"id": organization.ID, "resetPasswordEnabled": recovery.AutoEnrol, "object": "organizationAutoEnrollStatus",
	})
}

// PrepareRotation implements rotation.Part. A recovery key that still held the old user key would make a recovery
// destroy the vault.
func (*Service) PrepareRotation(request *wire.Rotation, user *store.User) (func(tx *gorm.DB) error, error) {
	keys := map[uuid.UUID]string{}
	for _, entry := range request.Unlock.Recovery {
		if err := wire.RSACiphertext("resetPasswordKey", entry.Key); err != nil {
			return nil, err
		}
		keys[entry.OrganizationID] = entry.Key
	}
	incomplete := httpx.Invalid("The rotation must hold a recovery key for each organization in which the account " +
		"is enrolled, and no others. Nothing was changed: sync, then try again.")
	return func(tx *gorm.DB) error {
		var memberships []store.Membership
		if err := access.OwnMemberships(tx, user).Find(&memberships).Error; err != nil {
			return err
		}
		used := 0
		for i := range memberships {
			own := &memberships[i]
			var err error
			switch key := keys[own.OrganizationID]; {
			case own.RecoveryKey == "":
			case key != "":
				used++
				err = updateMembership(tx, own, store.Columns{"RecoveryKey": key})
			case own.Status == store.MemberConfirmed && !own.Revoked:
				err = incomplete
			default: // clients do not see this membership, so it must not block the rotation
				err = setRecoveryKey(tx, audit.Actor{User: user}, own, "")
			}
			if err != nil {
				return err
			}
		}
		if used != len(request.Unlock.Recovery) {
			return incomplete
		}
		return nil
	}, nil
}
