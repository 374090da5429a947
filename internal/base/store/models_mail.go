package store

import (
	"time"

	"github.com/google/uuid"
)

var mailModels = []any{&OutgoingMail{}}

// OutgoingMail is a mail in the outbox. It refers to no account, so that it outlives the one that it tells of.
type OutgoingMail struct {
	ID      uuid.UUID
	Warning bool
	// Keyed hashes: of the account or address that caused the mail, of its recipient, and of both with its subject.
	Cause     string
	Recipient string
	Topic     string

	SealedMessage  string
	Turn           int64 // its place in its own queue: every queue's first mail is sent before any second
	Omitted        int64 // how many earlier mails of its topic were dropped for it
	Attempts       int
	CreationDate   time.Time
	DueDate        time.Time // when the next attempt may begin
	ExpirationDate time.Time
}
