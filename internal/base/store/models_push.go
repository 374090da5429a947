package store

import "github.com/google/uuid"

var pushModels = []any{&PushDevice{}}

// PushDevice is a phone's registration at the push relay. It stays after its device is removed, until the relay knows.
type PushDevice struct {
	ID         uuid.UUID // the device's
	OwnerID    uuid.UUID
	Identifier string
	Type       int
	Token      string    // empty once withdrawn
	Revision   uuid.UUID // new with every token
	Pending    bool      // this revision has not been sent to the relay yet
}
