// Package audit writes the audit logs. An entry is part of the transaction that it describes, so neither
// exists without the other.
package audit

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Actor is who did something. The zero Actor is the server itself.
type Actor struct {
	User       *store.User
	Address    string
	DeviceType *int
}

// By names the user behind a request.
func By(c *httpx.Context, user *store.User) Actor {
	actor := Actor{User: user, Address: c.Addr.String()}
	if kind, known := wire.DeviceTypes.Parse(c.Request.Header.Get("Device-Type")); known {
		actor.DeviceType = &kind
	}
	return actor
}

// Entry describes one action, now. Without an organization it belongs to the operator's log.
func (a Actor) Entry(tx *gorm.DB, organization *uuid.UUID, kind Type, subject *uuid.UUID) store.Event {
	entry := store.Event{
		ID: uuid.New(), OrganizationID: organization, Type: int(kind), Date: tx.NowFunc(),
		SubjectID: subject, Address: a.Address, DeviceType: a.DeviceType,
	}
	if a.User != nil {
		entry.ActorID, entry.ActorEmail = &a.User.ID, a.User.Email
	}
	return entry
}

// Record adds to an organization's log one entry for each subject, or a single one if there are none.
func (a Actor) Record(tx *gorm.DB, organization uuid.UUID, kind Type, subjects ...uuid.UUID) error {
	if len(subjects) == 0 {
		return store.Insert(tx, []store.Event{a.Entry(tx, &organization, kind, nil)})
	}
	entries := make([]store.Event, len(subjects))
	for i := range subjects {
		entries[i] = a.Entry(tx, &organization, kind, &subjects[i])
	}
	return store.Insert(tx, entries)
}

// RecordAccount adds an action that concerns an account to the log of each organization that it is a member of.
func (a Actor) RecordAccount(tx *gorm.DB, user *store.User, kind Type) error {
	entries, err := a.AccountEntries(tx, user, kind)
	if err != nil {
		return err
	}
	return store.Insert(tx, entries)
}

// RecordMemberships is RecordAccount for a type of action whose subject is the membership.
func (a Actor) RecordMemberships(tx *gorm.DB, user *store.User, kind Type) error {
	var memberships []store.Membership
	if err := access.OnlyActive(access.OwnMemberships(tx, user)).Find(&memberships).Error; err != nil {
		return err
	}
	entries := make([]store.Event, len(memberships))
	for i := range memberships {
		entries[i] = a.Entry(tx, &memberships[i].OrganizationID, kind, &memberships[i].ID)
	}
	return store.Insert(tx, entries)
}

// AccountEntries returns what RecordAccount would add.
func (a Actor) AccountEntries(tx *gorm.DB, user *store.User, kind Type) ([]store.Event, error) {
	var organizations []uuid.UUID
	if err := access.OnlyActive(access.OwnMemberships(tx, user)).Pluck("OrganizationId", &organizations).Error; err != nil {
		return nil, err
	}
	entries := make([]store.Event, len(organizations))
	for i := range organizations {
		entries[i] = a.Entry(tx, &organizations[i], kind, &user.ID)
	}
	return entries, nil
}
