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

// newHashGate leaves a core, if there are several, and a quarter of the queue to other callers. One caller may have
// the rest, because a whole office can be behind one address.
func newHashGate(cores int) *limit.FairGate {
	total := limit.Capacity{Running: cores, Waiting: cores * hashQueuePerCore}
	return limit.NewFairGate(total, limit.Capacity{Running: max(1, cores-1), Waiting: total.Waiting * 3 / 4})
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
