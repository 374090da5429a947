package emergency

import (
	"cmp"
	"context"
	"errors"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

const day = 24 * time.Hour

func (t *relationship) due() time.Time { return t.RequestDate.Add(time.Duration(t.WaitDays) * day) }

func (s *Service) warning(t *relationship) string {
	wish := "view your vault"
	if t.Type == takingOver {
		wish = "take over your account"
	}
	return "An emergency contact asks to " + wish + ", and will be let in after " + t.due().UTC().Format("2 January 2006, 15:04 MST") +
		" unless you reject the request. " + s.rejectionAdvice(t) + "\n\nThe contact is:"
}

func (s *Service) request(c *httpx.Context) error {
	now := s.DB.Now()
	t, err := s.change(c, access.EmergencyAsContact, []int{confirmed}, func(tx *gorm.DB, t *relationship) error {
		t.RequestDate = &now
		return t.set(tx, store.Columns{"Status": requested, "RequestDate": now, "RemindersSent": 0})
	})
	if err == nil {
		s.tellGrantor(c, t, core.Activity{Kind: "emergency-access-requested", Subject: "Emergency access was requested", Text: s.warning(t)})
	}
	return err
}

func (s *Service) approve(c *httpx.Context) error {
	t, err := s.change(c, access.EmergencyContacts, []int{requested}, func(tx *gorm.DB, t *relationship) error {
		return t.set(tx, store.Columns{"Status": approved})
	})
	if err != nil {
		return err
	}
	s.tellGrantor(c, t, core.Activity{Kind: "emergency-access-approved", Subject: "You approved emergency access", Text: "This contact now has access:"})
	s.tellGrantee(t, "Emergency access was approved", "approved your request for emergency access.")
	return nil
}

// reject also takes back an approval.
func (s *Service) reject(c *httpx.Context) error {
	t, err := s.change(c, access.EmergencyContacts, []int{requested, approved}, closeRequest)
	if err != nil {
		return err
	}
	s.tellGrantor(c, t, core.Activity{Kind: "emergency-access-rejected"})
	s.tellGrantee(t, "Emergency access was rejected", "rejected your request for emergency access.")
	return nil
}

func closeRequest(tx *gorm.DB, t *relationship) error {
	return t.set(tx, store.Columns{"Status": confirmed, "RequestDate": nil})
}

// AdvanceRequests approves the requests whose waiting time is over, and reminds the other grantors once a day.
// Several processes may run it at once.
func (s *Service) AdvanceRequests(ctx context.Context) error {
	var rows []store.EmergencyAccess
	err := s.DB.Read(ctx).Where(`"Status" = ? AND "RequestDate" <= ?`, requested, s.DB.Now().Add(-day)).Find(&rows).Error
	for _, row := range rows {
		failure := s.advance(ctx, &row)
		// A request that changed meanwhile is gone, or is met on the next run.
		if !errors.Is(failure, errNoAccess) && !errors.Is(failure, store.ErrStaleUser) {
			err = errors.Join(err, failure)
		}
	}
	return err
}

func (s *Service) advance(ctx context.Context, seen *store.EmergencyAccess) error {
	t, err := withAccounts(s.DB.Read(ctx), seen)
	if err != nil {
		return err
	}
	var event core.Activity
	err = s.DB.WriteAs(ctx, t.grantor, func(tx *gorm.DB) error {
		row, err := store.One[store.EmergencyAccess](t.row(tx).Where(`"Status" = ?`, requested), errNoAccess)
		if err != nil {
			return err
		}
		t.EmergencyAccess, event = *row, core.Activity{Detail: t.contactEmail()}
		switch waited := int(s.DB.Now().Sub(*t.RequestDate) / day); {
		case waited >= t.WaitDays:
			t.Status = approved
			event.Kind, event.Subject = "emergency-access-granted", "Emergency access was granted"
			event.Text = "The waiting time is over, and this contact now has access to your vault:"
			return cmp.Or(t.set(tx, store.Columns{"Status": approved}), s.Record(tx, t.grantor, event))
		case waited > t.RemindersSent:
			event.Subject, event.Text = "A request for emergency access is waiting", s.warning(t)
			return t.set(tx, store.Columns{"RemindersSent": waited})
		}
		return nil
	})
	if err != nil {
		return err
	}
	s.MailActivity(t.grantor, event)
	if t.Status == approved {
		s.tellGrantee(t, "Emergency access was approved", "did not object within the waiting time, so you now have emergency access.")
	}
	return nil
}
