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
	now := s.DB.Now()
	rel, err := s.change(c, access.EmergencyAsContact, []int{confirmed}, func(tx *gorm.DB, rel *relationship) error {
		rel.RequestDate = &now
		return rel.set(tx, store.Columns{"Status": requested, "RequestDate": now, "RemindersSent": 0})
	})
	if err == nil {
		s.alertGrantor(c, rel, core.Activity{
			Kind: "emergency-access-requested", Subject: "Emergency access was requested", Text: s.requestWarning(rel),
		})
	}
	return err
}

func (s *Service) approve(c *httpx.Context) error {
	rel, err := s.change(c, access.EmergencyContacts, []int{requested}, func(tx *gorm.DB, rel *relationship) error {
		return rel.set(tx, store.Columns{"Status": approved})
	})
	if err != nil {
		return err
	}
	s.alertGrantor(c, rel, core.Activity{
		Kind: "emergency-access-approved", Subject: "You approved emergency access",
		Text: "This contact now has access:",
	})
	s.mailGrantee(rel, "Emergency access was approved", "approved your request for emergency access.")
	return nil
}

// reject also takes back an approval.
func (s *Service) reject(c *httpx.Context) error {
	rel, err := s.change(c, access.EmergencyContacts, []int{requested, approved}, closeRequest)
	if err != nil {
		return err
	}
	s.alertGrantor(c, rel, core.Activity{Kind: "emergency-access-rejected"})
	s.mailGrantee(rel, "Emergency access was rejected", "rejected your request for emergency access.")
	return nil
}

func closeRequest(tx *gorm.DB, rel *relationship) error {
	return rel.set(tx, store.Columns{"Status": confirmed, "RequestDate": nil})
}

// AdvanceRequests approves the requests whose waiting time is over, and reminds the other grantors once a day.
// Several processes may run it at once.
func (s *Service) AdvanceRequests(ctx context.Context) error {
	var rows []store.EmergencyAccess
	err := s.DB.Read(ctx).Where(`"Status" = ? AND "RequestDate" <= ?`, requested, s.DB.Now().Add(-day)).
		Find(&rows).Error
	if err != nil {
		return fmt.Errorf("load the waiting requests: %w", err)
	}
	var failures []error
	for _, row := range rows {
		err := s.advance(ctx, &row)
		// A request that changed in the meantime is closed, or is handled on the next run.
		if err != nil && !errors.Is(err, errNoAccess) && !errors.Is(err, store.ErrStaleUser) {
			failures = append(failures, fmt.Errorf("process the request %s: %w", row.ID, err))
		}
	}
	return errors.Join(failures...)
}

func (s *Service) advance(ctx context.Context, seen *store.EmergencyAccess) error {
	rel, err := withAccounts(s.DB.Read(ctx), seen)
	if err != nil {
		return err
	}
	var activity core.Activity
	err = s.DB.WriteAs(ctx, rel.grantor, func(tx *gorm.DB) error {
		row, err := store.One[store.EmergencyAccess](rel.row(tx).Where(`"Status" = ?`, requested), errNoAccess)
		if err != nil {
			return err
		}
		rel.EmergencyAccess, activity = *row, core.Activity{Detail: rel.contactEmail()}
		switch waited := int(s.DB.Now().Sub(*rel.RequestDate) / day); {
		case waited >= rel.WaitDays:
			rel.Status = approved
			activity.Kind, activity.Subject = "emergency-access-granted", "Emergency access was granted"
			activity.Text = "The waiting time is over, and this contact now has access to your vault:"
			if err := rel.set(tx, store.Columns{"Status": approved}); err != nil {
				return err
			}
			return s.Record(tx, rel.grantor, activity)
		case waited > rel.RemindersSent:
			if err := rel.set(tx, store.Columns{"RemindersSent": waited}); err != nil {
				return err
			}
			return s.Mail.Enqueue(tx, mail.Message{
				To: rel.grantor.Email, Subject: "A request for emergency access is waiting",
				Body: s.requestWarning(rel) + "\n\n" + rel.contactEmail(),
			})
		}
		return nil
	})
	if err != nil {
		return err
	}
	if rel.Status == approved {
		s.mailGrantee(rel, "Emergency access was approved",
			"did not object within the waiting time, so you now have emergency access.")
	}
	return nil
}
