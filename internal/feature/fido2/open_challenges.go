package fido2

import (
	"encoding/base64"
	"encoding/json"
	"fmt"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Open challenges of one account for one action.
const (
	maxOpenPerRequester = 16
	maxOpenPerAction    = 256
)

// requester is who asked for a challenge: keyed hashes of the block of addresses, the address and the session.
type requester [3]string

func (s *Service) requesterOf(c *httpx.Context) (who requester) {
	for i, part := range (requester{limit.Block(c.Addr), limit.Network(c.Addr), auth.CallerOf(c).SessionID.String()}) {
		who[i] = base64.RawURLEncoding.EncodeToString(s.Auth.ServerKey().Hash("challenge requester", part)[:9])
	}
	return who
}

// makeRoom deletes a challenge if the next one would exceed a limit: the requester's own oldest, or else the oldest
// of whoever has the most. So someone who has the password cannot void the challenge that the owner is answering.
func makeRoom(tx *gorm.DB, user *store.User, next *ceremony) error {
	var rows []store.Fido2Challenge
	err := access.Fido2Challenges(tx, user).Where(`"Action" = ?`, next.action).Order(`"Id"`).Find(&rows).Error
	if err != nil {
		return fmt.Errorf("list the open challenges: %w", err)
	}
	var open limit.Queue[int64]
	for _, row := range rows {
		var stored struct {
			Requester requester `json:"requester"`
		}
		if err := json.Unmarshal([]byte(row.Options), &stored); err != nil {
			return fmt.Errorf("decode an open challenge: %w", err)
		}
		open.Push(row.ID, stored.Requester[:]...)
	}
	open.Push(0, next.Requester[:]...) // it counts, but as the newest it is never the one to go
	var displaced int64
	switch {
	case open.Len(next.Requester[:]...) > maxOpenPerRequester:
		displaced = open.Shed(next.Requester[:]...)
	case open.Len() > maxOpenPerAction:
		displaced = open.Shed()
	default:
		return nil
	}
	return store.Delete(access.Fido2Challenges(tx, user).Where(`"Id" = ?`, displaced)).Error
}
