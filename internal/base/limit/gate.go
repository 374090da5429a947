package limit

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

const maxWait = 10 * time.Second

// Gate bounds how much of some costly work runs at once for each key, and how much may wait.
type Gate struct {
	running, waiting int
	mu               sync.Mutex
	lanes            map[string]*lane
	shed             atomic.Int64
}

type lane struct {
	slots   chan struct{}
	present int
}

// NewGate returns a gate with the given limits per key.
func NewGate(running, waiting int) *Gate {
	return &Gate{running: running, waiting: waiting, lanes: map[string]*lane{}}
}

// Do runs work when a slot is free, or returns ErrBusy: at once if the queue is full, or after a long wait.
func (g *Gate) Do(ctx context.Context, key string, work func() error) error {
	lane := g.join(key)
	if lane == nil {
		g.shed.Add(1)
		return httpx.ErrBusy
	}
	defer g.leave(key, lane)
	select {
	case lane.slots <- struct{}{}:
		defer func() { <-lane.slots }()
		return work()
	case <-time.After(maxWait):
		g.shed.Add(1)
		return httpx.ErrBusy
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Shed returns how much work the gate has refused.
func (g *Gate) Shed() int64 { return g.shed.Load() }

func (g *Gate) join(key string) *lane {
	g.mu.Lock()
	defer g.mu.Unlock()
	joined := g.lanes[key]
	if joined == nil {
		joined = &lane{slots: make(chan struct{}, g.running)}
		g.lanes[key] = joined
	}
	if joined.present == g.running+g.waiting {
		return nil
	}
	joined.present++
	return joined
}

func (g *Gate) leave(key string, left *lane) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if left.present--; left.present == 0 {
		delete(g.lanes, key)
	}
}
