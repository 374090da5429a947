package limit

import (
	"context"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// Capacity is how much work may run at once, and how much may wait.
type Capacity struct{ Running, Waiting int }

// Turn says who asks for some work.
type Turn struct {
	// Kind keeps work of one kind from crowding out the others, however many callers ask for it.
	Kind string
	// Account is the caller, if it has logged in. Otherwise the caller is the Block of Addr.
	Account string
	Addr    netip.Addr
}

// FairGate shares some costly work among callers. Turns go round the kinds of work, the callers of each kind, and
// the addresses of each caller. A full queue refuses the work of whoever has the most in it.
type FairGate struct {
	total, perCaller Capacity
	shed             atomic.Int64

	mu       sync.Mutex
	queue    Queue[*waiter]
	running  int
	byCaller map[string]int
}

type waiter struct {
	caller string
	// admitted receives one value when the waiter leaves the queue: whether it may run.
	admitted chan bool
}

// NewFairGate returns a gate with the given limits.
func NewFairGate(total, perCaller Capacity) *FairGate {
	return &FairGate{total: total, perCaller: perCaller, byCaller: map[string]int{}}
}

// Do runs work when its turn comes, or returns ErrBusy: when it is pushed out of a full queue, or after a long wait.
func (g *FairGate) Do(ctx context.Context, turn Turn, work func() error) error {
	w := g.join(turn)
	var admitted bool
	select {
	case admitted = <-w.admitted:
	case <-time.After(maxWait):
		admitted = g.giveUp(w)
	case <-ctx.Done():
		admitted = g.giveUp(w)
	}
	if admitted {
		defer g.finish(w)
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case !admitted:
		g.shed.Add(1)
		return httpx.ErrBusy
	}
	return work()
}

// Shed returns how much work the gate has refused.
func (g *FairGate) Shed() int64 { return g.shed.Load() }

func (g *FairGate) join(turn Turn) *waiter {
	w := &waiter{caller: turn.Account, admitted: make(chan bool, 1)}
	if w.caller == "" {
		w.caller = Block(turn.Addr)
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.queue.Push(w, turn.Kind, w.caller, Network(turn.Addr))
	g.admit()
	switch {
	case g.queue.Len(turn.Kind, w.caller) > g.perCaller.Waiting:
		g.queue.Shed(turn.Kind, w.caller).admitted <- false
	case g.queue.Len() > g.total.Waiting:
		g.queue.Shed().admitted <- false
	}
	return w
}

// admit starts as much waiting work as the limits allow. It needs the lock.
func (g *FairGate) admit() {
	for g.running < g.total.Running {
		next, found := g.queue.Pop(func(w *waiter) bool { return g.byCaller[w.caller] < g.perCaller.Running })
		if !found {
			return
		}
		g.running++
		g.byCaller[next.caller]++
		next.admitted <- true
	}
}

// giveUp takes a waiter out of the queue. It reports whether the waiter was admitted just before.
func (g *FairGate) giveUp(w *waiter) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	_, waiting := g.queue.Pop(func(other *waiter) bool { return other == w })
	return !waiting && <-w.admitted
}

func (g *FairGate) finish(w *waiter) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.running--
	if g.byCaller[w.caller]--; g.byCaller[w.caller] == 0 {
		delete(g.byCaller, w.caller)
	}
	g.admit()
}
