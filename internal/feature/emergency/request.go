package emergency

import (
	"context"
	"errors"
	"fmt"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
)

const day = 24 * time.Hour

func (rel *relationship) approvalDate() time.Time {
	return rel.RequestDate.Add(time.Duration(rel.WaitDays) * day)
}

func (s *Service) requestWarning(rel *relationship) string {
	action := "view your vault"
	if rel.Type == takingOver {
		action = "take over your account"
	}
	date := rel.approvalDate().UTC().Format("2 January 2006, 15:04 MST")
	return "An emergency contact asks to " + action + ", and will get access after " + date +
		" unless you reject the request. " + s.rejectionAdvice(rel) + "\n\nThe contact is:"
}

func (s *Service) request(c *httpx.Context) error {
	return s.change(c, access.EmergencyAsContact, []int{confirmed}, func(tx *gorm.DB, rel *relationship) error {
		now := s.DB.Now()
		rel.RequestDate = &now
		if err := rel.set(tx, store.Columns{"Status": requested, "RequestDate": now, "RemindersSent": 0}); err != nil {
			return err
		}
		return s.tellGrantor(tx, c, rel, core.Activity{
			Kind: "emergency-access-requested", Subject: "Emergency access was requested", Text: s.requestWarning(rel),
		})
	})
}

func (s *Service) approve(c *httpx.Context) error {
	return s.change(c, access.EmergencyContacts, []int{requested}, func(tx *gorm.DB, rel *relationship) error {
		if err := rel.set(tx, store.Columns{"Status": approved}); err != nil {
			return err
		}
		err := s.tellGrantor(tx, c, rel, core.Activity{
			Kind: "emergency-access-approved", Subject: "You approved emergency access",
			Text: "This contact now has access:",
		})
		if err != nil {
			return err
		}
		return s.mailGrantee(tx, rel, "Emergency access was approved", "approved your request for emergency access.")
	})
}

// reject also takes back an approval.
func (s *Service) reject(c *httpx.Context) error {
	open := []int{requested, approved}
	return s.changeEvenIfDisabled(c, access.EmergencyContacts, open, func(tx *gorm.DB, rel *relationship) error {
		if err := s.tellGrantor(tx, c, rel, core.Activity{Kind: "emergency-access-rejected"}); err != nil {
			return err
		}
		return s.rejectRequest(tx, rel)
	})
}

func (s *Service) rejectRequest(tx *gorm.DB, rel *relationship) error {
	if err := closeRequest(tx, rel); err != nil {
		return err
	}
	return s.mailGrantee(tx, rel, "Emergency access was rejected", "rejected your request for emergency access.")
}

func closeRequest(tx *gorm.DB, rel *relationship) error {
	return rel.set(tx, store.Columns{"Status": confirmed, "RequestDate": nil})
}

// AdvanceRequests approves the requests whose waiting time is over, and reminds the other grantors once a day.
// It closes those of disabled accounts, because no time may run out while an owner cannot log in to object.
// Several processes may run it at once.
func (s *Service) AdvanceRequests(ctx context.Context) error {
	var rows []store.EmergencyAccess
	const disabled = `EXISTS (SELECT 1 FROM "User"
		WHERE "User"."Id" IN ("EmergencyAccess"."UserId", "EmergencyAccess"."GranteeId") AND "Disabled" = ?)`
	err := s.DB.Read(ctx).Where(`("Status" = ? AND "RequestDate" <= ?) OR ("Status" >= ? AND `+disabled+`)`,
		requested, s.DB.Now().Add(-day), requested, true).Find(&rows).Error
	if err != nil {
		return fmt.Errorf("load the waiting requests: %w", err)
	}
	var failures []error
	for _, row := range rows {
		err := s.advance(ctx, &row)
		// A request that changed in the meantime is closed, or is handled on the next run.
		if err != nil && !errors.Is(err, errNoAccess) {
			failures = append(failures, fmt.Errorf("process the request %s: %w", row.ID, err))
		}
	}
	return errors.Join(failures...)
}

func (s *Service) advance(ctx context.Context, seen *store.EmergencyAccess) error {
	return s.DB.Write(ctx, func(tx *gorm.DB) error {
		if err := store.LockUsers(tx, seen.UserID); err != nil {
			return err
		}
		open := tx.Where(`"Id" = ? AND "Status" >= ?`, seen.ID, requested)
		row, err := store.One[store.EmergencyAccess](open, errNoAccess)
		if err != nil {
			return err
		}
		rel, err := withAccounts(tx, row)
		switch {
		case err != nil:
			return err
		case rel.checkEnabled() != nil:
			return closeRequest(tx, rel)
		case rel.Status == approved:
			return nil
		}
		switch waited := int(s.DB.Now().Sub(*rel.RequestDate) / day); {
		case waited >= rel.WaitDays:
			return s.grant(tx, rel)
		case waited > rel.RemindersSent:
			return s.remind(tx, rel, waited)
		}
		return nil
	})
}

func (s *Service) grant(tx *gorm.DB, rel *relationship) error {
	if err := rel.set(tx, store.Columns{"Status": approved}); err != nil {
		return err
	}
	err := s.Record(tx, rel.grantor, core.Activity{
		Kind: "emergency-access-granted", Detail: rel.contactEmail(), Subject: "Emergency access was granted",
		Text: "The waiting time is over, and this contact now has access to your vault:",
	})
	if err != nil {
		return err
	}
	return s.mailGrantee(tx, rel, "Emergency access was approved",
		"did not object within the waiting time, so you now have emergency access.")
}

func (s *Service) remind(tx *gorm.DB, rel *relationship, waited int) error {
	if err := rel.set(tx, store.Columns{"RemindersSent": waited}); err != nil {
		return err
	}
	return s.Mail.Enqueue(tx, mail.Message{
		To: rel.grantor.Email, Subject: "A request for emergency access is waiting", Warns: rel.UserID,
		Body: s.requestWarning(rel) + "\n\n" + rel.contactEmail(),
	})
}
