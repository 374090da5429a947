package store

import (
	"time"

	"github.com/google/uuid"
)

var ssoModels = []any{&SsoLink{}, &SsoFlow{}}

// SsoLink links an account to a person at an identity provider.
type SsoLink struct {
	ID           uuid.UUID
	UserID       uuid.UUID
	IdentityHash []byte // of issuer and subject, which are too long to index and must compare exactly
	Issuer       string
	Subject      string
	CreationDate time.Time
}

// SsoFlow is a step of a single sign-on that waits for the next.
type SsoFlow struct {
	ID             uuid.UUID
	Hash           []byte // of the secret that the next step must show
	Data           string
	ExpirationDate time.Time
}
