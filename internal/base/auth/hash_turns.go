package auth

import (
	"context"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
)

// The kinds of work that take turns at the password hash.
const (
	checkingPassword = "check"
	settingPassword  = "set"
	sharedPassword   = "shared"
)

// newHashGate leaves a quarter of the queue to other callers. One caller may have the rest, and every core that is idle,
// because a whole office can be behind one address. Another caller still gets one of the next turns.
func newHashGate(cores int) *limit.FairGate {
	total := limit.Capacity{Running: cores, Waiting: cores * hashQueuePerCore}
	return limit.NewFairGate(total, limit.Capacity{Running: cores, Waiting: total.Waiting * 3 / 4})
}

// inTurn runs a hash in the turn of the request's sender. The turn never depends on the account that a login names,
// so the wait does not reveal whether it exists.
func (s *Service) inTurn(ctx context.Context, kind string, hash func()) error {
	request := httpx.RequestOf(ctx)
	turn := limit.Turn{Kind: kind, Addr: request.Addr}
	if found, loggedIn := request.Caller.(*caller); loggedIn {
		turn.Kind, turn.Account = kind+" in a session", found.user.ID.String()
	}
	return s.hashing.Do(ctx, turn, func() error {
		hash()
		return nil
	})
}
