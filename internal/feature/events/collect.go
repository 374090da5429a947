package events

import (
	"errors"
	"fmt"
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
	// maxEntries ends a batch early. The report of an export makes an entry in each of the user's organizations.
	maxEntries = 2 * maxReports
	// Every reportsPerUse reports count as one use of the rate limit, so a large request counts as several.
	reportsPerUse = 20
	// maxDelay is the oldest date that is accepted from a client, which may have been offline.
	maxDelay = 7 * 24 * time.Hour
	// maxSkew is how far ahead a client's clock may be before the entry mentions it.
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

// collect drops invalid reports and still answers 200. A client would resend a rejected batch forever, and an item
// may have been deleted since the client used it.
func (s *Service) collect(c *httpx.Context) error {
	var reports batch
	if err := c.Bind(&reports); err != nil {
		return err
	}
	user, read := auth.User(c), s.DB.Read(c.Ctx())
	if err := s.countReports(c, len(reports)); err != nil {
		return err
	}
	members, err := access.MembersOf(read, user)
	if err != nil || len(members) == 0 {
		return err
	}
	from := &collector{
		tx: read, actor: audit.By(c, user), members: members,
		authorizer: access.ForReading(read, user, access.EitherView), owners: map[uuid.UUID]*uuid.UUID{},
	}
	for _, reported := range reports {
		if len(from.entries) >= maxEntries {
			break
		}
		if err := from.addReport(reported); err != nil {
			return fmt.Errorf("check a reported event: %w", err)
		}
	}
	if len(from.entries) == 0 {
		return nil
	}
	if err := s.countReports(c, len(from.entries)-len(reports)); err != nil {
		return err
	}
	return s.DB.Write(c.Ctx(), func(tx *gorm.DB) error { return store.Insert(tx, from.entries) })
}

func (s *Service) countReports(c *httpx.Context, count int) error {
	for counted := 0; counted < count; counted += reportsPerUse {
		if err := s.Limiter.Use(c.Ctx(), reportsPerAccount, auth.User(c).ID.String()); err != nil {
			return err
		}
	}
	return nil
}

// collector turns one user's reports into entries.
type collector struct {
	tx         *gorm.DB
	actor      audit.Actor
	members    []*access.Member
	authorizer *access.ItemAuthorizer
	// owners caches the organization of each item. It holds nil for an item that is not shared with the user.
	owners  map[uuid.UUID]*uuid.UUID
	entries []store.Event
}

func (s *collector) addReport(reported report) error {
	if reported.Type.IsItemUse() {
		return s.addItemUse(reported)
	}
	for _, member := range s.members {
		switch {
		case reported.Type == audit.UserExportedVault:
			s.add(reported, &member.OrganizationID, &s.actor.User.ID)
		case reported.Type == audit.OrganizationExported && idOf(reported.OrganizationID) == member.OrganizationID:
			s.add(reported, &member.OrganizationID, nil)
		}
	}
	return nil
}

// addItemUse uses the item's real organization, and ignores the one in the report.
func (s *collector) addItemUse(reported report) error {
	id := idOf(reported.CipherID)
	if _, cached := s.owners[id]; !cached {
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
		s.add(reported, organization, &id)
	}
	return nil
}

// add uses the client's date only if it is plausible. Otherwise a client could hide an entry in the past, or keep it
// at the top of the log.
func (s *collector) add(reported report, organization, subject *uuid.UUID) {
	entry := s.actor.Entry(s.tx, organization, reported.Type, subject)
	entry.Reported = true
	if date, stated := wire.ParseTime(reported.Date); stated {
		switch delay := entry.Date.Sub(date); {
		case delay > maxDelay || delay < -maxSkew:
			entry.Detail = "Dated " + date.Format(time.RFC3339) + " by the client"
		case delay > 0:
			entry.Date = date
		}
	}
	s.entries = append(s.entries, entry)
}

// idOf returns an invalid id as the nil id, which matches nothing.
func idOf(text string) uuid.UUID {
	id, err := uuid.Parse(text)
	if err != nil {
		return uuid.Nil
	}
	return id
}
