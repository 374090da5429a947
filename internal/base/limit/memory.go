package limit

import (
	"context"
	"maps"
	"sync"
	"time"
)

// maxKeys bounds the memory of a MemoryCounter at some tens of megabytes.
const maxKeys = 250_000

// MemoryCounter is the Counter of a single process.
type MemoryCounter struct {
	now       func() time.Time
	mu        sync.Mutex
	counts    map[string]tally
	nextSweep time.Time
}

type tally struct {
	count int
	ends  time.Time
}

// NewMemoryCounter returns a counter that reads the time from now.
func NewMemoryCounter(now func() time.Time) *MemoryCounter {
	return &MemoryCounter{now: now, counts: map[string]tally{}}
}

// Add implements Counter.
func (m *MemoryCounter) Add(_ context.Context, key string, window time.Duration) (int, time.Duration, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	now := m.now()
	if now.After(m.nextSweep) {
		maps.DeleteFunc(m.counts, func(_ string, entry tally) bool { return !entry.ends.After(now) })
		m.nextSweep = now.Add(time.Minute)
	}
	entry, known := m.counts[key]
	if !known && len(m.counts) >= maxKeys {
		m.evictOne()
	}
	if !entry.ends.After(now) {
		entry = tally{ends: now.Add(window)}
	}
	entry.count++
	m.counts[key] = entry
	return entry.count, entry.ends.Sub(now), nil
}

// evictOne forgets a key that a flooder cannot choose. Refusing new keys would lock everyone out.
func (m *MemoryCounter) evictOne() {
	for key := range m.counts {
		delete(m.counts, key)
		return
	}
}

// Undo implements Counter.
func (m *MemoryCounter) Undo(_ context.Context, key string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if entry := m.counts[key]; entry.count > 1 {
		entry.count--
		m.counts[key] = entry
	} else {
		delete(m.counts, key)
	}
	return nil
}
