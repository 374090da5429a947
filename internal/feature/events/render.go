package events

import (
	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

type reply struct {
	Type           int        `json:"type"`
	Date           wire.Time  `json:"date"`
	OrganizationID *uuid.UUID `json:"organizationId"`
	ActingUserID   *uuid.UUID `json:"actingUserId"`
	DeviceType     *int       `json:"deviceType"`
	IPAddress      *string    `json:"ipAddress"`
	Object         string     `json:"object"`

	// The event's type decides which of these holds the subject.
	UserID       *uuid.UUID `json:"userId"`
	CipherID     *uuid.UUID `json:"cipherId"`
	CollectionID *uuid.UUID `json:"collectionId"`
	GroupID      *uuid.UUID `json:"groupId"`
	MembershipID *uuid.UUID `json:"organizationUserId"`
	PolicyID     *uuid.UUID `json:"policyId"`

	// Bitwarden's server has none of these.
	ID         uuid.UUID `json:"id"`
	Name       string    `json:"name"`
	ActorEmail *string   `json:"actorEmail"`
	Detail     *string   `json:"detail"`
	Reported   bool      `json:"reported"`
}

func render(entry store.Event) reply {
	shown := reply{
		Type: entry.Type, Date: wire.Time(entry.Date), OrganizationID: entry.OrganizationID, ActingUserID: entry.ActorID,
		DeviceType: entry.DeviceType, IPAddress: wire.Nullable(entry.Address), Object: "event",
		ID: entry.ID, Name: audit.Type(entry.Type).Name(), ActorEmail: wire.Nullable(entry.ActorEmail),
		Detail: wire.Nullable(entry.Detail), Reported: entry.Reported,
	}
	// Each kind of subject has a range of 100 event types.
	switch audit.Type(entry.Type - entry.Type%100) {
	case audit.UserLoggedIn:
		shown.UserID = entry.SubjectID
	case audit.ItemCreated:
		shown.CipherID = entry.SubjectID
	case audit.CollectionCreated:
		shown.CollectionID = entry.SubjectID
	case audit.GroupCreated:
		shown.GroupID = entry.SubjectID
	case audit.MemberInvited:
		shown.MembershipID = entry.SubjectID
	case audit.PolicyUpdated:
		shown.PolicyID = entry.SubjectID
	}
	return shown
}
