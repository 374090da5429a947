package httpx

import (
	"context"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/fidovault/fidovault/internal/base/spool"
)

// A body's weight is its size plus valueWeight for each value in it. Decoding takes a small multiple of that.
const (
	valueWeight = 32
	// freeWeight is what needs no budget, so that a login always finds room. A request's headers may be larger.
	freeWeight = 16 << 10
	// ordinaryWeight is more than any body of MaxBody can weigh.
	ordinaryWeight = 4 << 20
	budgetWait     = 10 * time.Second
)

// budget is the room for bodies and replies on their way. A body takes memory only once it has arrived whole, and
// gives it back before the reply is sent, so no client can hold any by being slow.
type budget struct {
	// Large bodies have their own section, or one key rotation would make all other requests wait.
	ordinary, large *section
	spools          *spool.Pool
}

// newBudgets sets a small part aside for callers without a session. Addresses are cheap, so a share for each would
// not keep them from taking what accounts need.
func newBudgets(dir string) (accounts, strangers budget) {
	large := newSection(192<<20, 128<<20)
	accounts = budget{
		ordinary: newSection(24<<20, 6<<20), large: large,
		spools: spool.NewPool(dir, spool.Limits{Total: 4 << 30, PerParty: 2 << 30, FilesPerParty: 64, Step: 4 << 20}),
	}
	strangers = budget{
		ordinary: newSection(8<<20, 4<<20), large: large,
		spools: spool.NewPool(dir, spool.Limits{Total: 256 << 20, PerParty: 64 << 20, FilesPerParty: 64, Step: 1 << 20}),
	}
	return accounts, strangers
}

func (b budget) take(ctx context.Context, party string, weight int64) (release func(), err error) {
	switch {
	case weight <= freeWeight:
		return func() {}, nil
	case weight <= ordinaryWeight:
		return b.ordinary.take(ctx, party, weight)
	}
	return b.large.take(ctx, party, weight)
}

// section serves requests in order of arrival. A party joins that queue only with what fits in its share.
type section struct {
	total     *semaphore.Weighted
	shareSize int64
	mu        sync.Mutex
	shares    map[string]*share
}

type share struct {
	*semaphore.Weighted
	requests int
}

func newSection(total, perParty int64) *section {
	return &section{total: semaphore.NewWeighted(total), shareSize: perParty, shares: map[string]*share{}}
}

func (s *section) take(ctx context.Context, party string, weight int64) (release func(), err error) {
	weight = min(weight, s.shareSize) // the largest bodies take a whole share
	waiting, stop := context.WithTimeout(ctx, budgetWait)
	defer stop()
	own := s.join(party)
	if own.Acquire(waiting, weight) == nil {
		if s.total.Acquire(waiting, weight) == nil {
			return func() {
				s.total.Release(weight)
				own.Release(weight)
				s.leave(party)
			}, nil
		}
		own.Release(weight)
	}
	s.leave(party)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return nil, ErrBusy
}

func (s *section) join(party string) *share {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.shares[party] == nil {
		s.shares[party] = &share{Weighted: semaphore.NewWeighted(s.shareSize)}
	}
	s.shares[party].requests++
	return s.shares[party]
}

func (s *section) leave(party string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.shares[party].requests--; s.shares[party].requests == 0 {
		delete(s.shares, party)
	}
}

// party returns whose share of which budget a request uses: that of its account, or else that of its address.
func (c *Context) party() (name string, _ budget) {
	if caller, ok := c.Caller.(interface{ Party() string }); ok {
		return caller.Party(), c.router.accounts
	}
	if c.Addr.Is6() {
		return netip.PrefixFrom(c.Addr, 64).Masked().String(), c.router.strangers // one customer has a whole network
	}
	return c.Addr.String(), c.router.strangers
}

func (c *Context) openSpool() (*spool.File, error) {
	party, room := c.party()
	return room.spools.Open(party)
}
