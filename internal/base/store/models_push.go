package store

import "github.com/google/uuid"

var pushModels = []any{&PushDevice{}}

// PushDevice is a phone's registration at the push relay. It outlives its device until the relay has been told.
type PushDevice struct {
	ID         uuid.UUID // the device's
	OwnerID    uuid.UUID
	Identifier string
	Type       int
	Token      string    // empty once withdrawn
	Revision   uuid.UUID // new with every token
	Pending    bool      // the relay has yet to hear of this revision
}
