package events

import (
	"errors"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const (
	maxReports = 1000
	// reportsPerUse of the quota make a large request count as several.
	reportsPerUse = 20
	// maxDelay is how long a client may have been offline and still be believed about when something happened.
	maxDelay = 7 * 24 * time.Hour
	// maxSkew is how far ahead a client's clock may be without remark.
	maxSkew = 5 * time.Minute
)

var reportsPerAccount = limit.Quota{Name: "event reports", Count: 1000, Per: time.Hour}

// report is what a client says that its user did. It cannot name anyone else.
type report struct {
	Type           audit.Type `json:"type"`
	Date           string     `json:"date"`
	CipherID       string     `json:"cipherId"`
	OrganizationID string     `json:"organizationId"`
}

// collect drops the reports that it does not take and still answers 200: a client sends a refused batch again for
// ever, and an item may well have been deleted since it was seen.
func (s *Service) collect(c *httpx.Context) error {
	var reports wire.Capped[report]
	if err := c.Bind(&reports); err != nil {
		return err
	}
	if len(reports) > maxReports {
		return httpx.Invalid("A request may report at most %d events.", maxReports)
	}
	user, read := auth.User(c), s.DB.Read(c.Ctx())
	for counted := 0; counted < len(reports); counted += reportsPerUse {
		if err := s.Limiter.Use(c.Ctx(), reportsPerAccount, user.ID.String()); err != nil {
			return err
		}
	}
	members, err := access.MembersOf(read, user)
	if err != nil || len(members) == 0 {
		return err
	}
	from := &sender{
		tx: read, actor: audit.By(c, user), members: members,
		authorizer: access.ForReading(read, user, access.EitherView), owners: map[uuid.UUID]*uuid.UUID{},
	}
	for _, told := range reports {
		if err := from.take(told); err != nil {
			return err
		}
	}
	if len(from.entries) == 0 {
		return nil
	}
	return s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return store.Insert(tx, from.entries) })
}

// sender turns one user's reports into entries.
type sender struct {
	tx         *gorm.DB
	actor      audit.Actor
	members    []*access.Member
	authorizer *access.ItemAuthorizer
	// owners holds the organization of each item met so far, and nil for one that is not shared with the user.
	owners  map[uuid.UUID]*uuid.UUID
	entries []store.Event
}

func (s *sender) take(told report) error {
	if told.Type.IsItemUse() {
		return s.takeItemUse(told)
	}
	for _, member := range s.members {
		switch {
		case told.Type == audit.UserExportedVault:
			s.add(told, &member.OrganizationID, &s.actor.User.ID)
		case told.Type == audit.OrganizationExported && idOf(told.OrganizationID) == member.OrganizationID:
			s.add(told, &member.OrganizationID, nil)
		}
	}
	return nil
}

// takeItemUse goes by the item's own organization, whichever the report names.
func (s *sender) takeItemUse(told report) error {
	id := idOf(told.CipherID)
	if _, met := s.owners[id]; !met {
		switch items, err := s.authorizer.FindShared([]uuid.UUID{id}, 1, access.MayRead); {
		case err == nil:
			s.owners[id] = items[0].OrganizationID
		case errors.Is(err, access.ErrNoItem):
			s.owners[id] = nil
		default:
			return err
		}
	}
	if organization := s.owners[id]; organization != nil {
		s.add(told, organization, &id)
	}
	return nil
}

// add dates an entry now unless the client's date is believable, so that none can be buried in the past or pinned to the top.
func (s *sender) add(told report, organization, subject *uuid.UUID) {
	entry := s.actor.Entry(s.tx, organization, told.Type, subject)
	entry.Reported = true
	if date, stated := wire.ParseTime(told.Date); stated {
		switch delay := entry.Date.Sub(date); {
		case delay > maxDelay || delay < -maxSkew:
			entry.Detail = "Dated " + date.Format(time.RFC3339) + " by the client"
		case delay > 0:
			entry.Date = date
		}
	}
	s.entries = append(s.entries, entry)
}

// idOf reads text that is no id as the nil id, which nothing has.
func idOf(text string) uuid.UUID {
	id, err := uuid.Parse(text)
	if err != nil {
		return uuid.Nil
	}
	return id
}
