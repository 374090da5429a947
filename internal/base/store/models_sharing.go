package store

import (
	"time"

	"github.com/google/uuid"
)

var sharingModels = []any{&LoginRequest{}, &EmergencyAccess{}}

// LoginRequest is a device's request that another device approve its login.
type LoginRequest struct {
	ID               uuid.UUID
	UserID           *uuid.UUID // nil if nobody is to see it
	SecurityStamp    uuid.UUID  // the account's, when it was made
	DeviceIdentifier string
	DeviceType       int
	Address          string
	CodeHash         []byte
	PublicKey        string
	UserKey          string // to the public key; empty unless approved
	CreationDate     time.Time
	ApproverID       *uuid.UUID // the session that approved it
	ResponseDate     *time.Time
	ExpirationDate   time.Time
}

// EmergencyAccess lets a contact, the grantee, ask for the vault of a user, the grantor.
type EmergencyAccess struct {
	ID            uuid.UUID
	UserID        uuid.UUID
	GranteeID     *uuid.UUID // nil until the invitation is accepted
	Email         string     // the invited address; empty once accepted
	Type          int
	Status        int
	WaitDays      int
	UserKey       string // the grantor's, to the grantee's public key; empty until confirmed
	CreationDate  time.Time
	RequestDate   *time.Time
	RemindersSent int
}
