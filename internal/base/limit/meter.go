package limit

import (
	"sync"

	"github.com/google/uuid"
)

const maxAllowances = 10_000

// Usage is an amount of stored data.
type Usage struct{ Entries, Bytes int64 }

// Exceeds reports whether a growth needs more than room. What does not grow always fits.
func (u Usage) Exceeds(room Usage) bool {
	return u.Entries > max(room.Entries, 0) || u.Bytes > max(room.Bytes, 0)
}

// Less returns the difference.
func (u Usage) Less(other Usage) Usage {
	return Usage{u.Entries - other.Entries, u.Bytes - other.Bytes}
}

// Meter holds each owner's data under a ceiling without measuring it at every write. A measurement allows growth up to
// the ceiling, but at most by Step. So each further process can let an owner pass the ceiling by one step.
type Meter struct {
	Ceiling, Step Usage

	mu         sync.Mutex
	allowances map[uuid.UUID]Usage
}

// Admit reports whether an owner's data may grow. Call it before the write.
func (m *Meter) Admit(owner uuid.UUID, growth Usage, measure func() (Usage, error)) (bool, error) {
	growth.Bytes = max(growth.Bytes, 0) // the write that frees them may fail
	if m.spend(owner, growth) {
		return true, nil
	}
	used, err := measure()
	room := m.Ceiling.Less(used)
	if err != nil || growth.Exceeds(room) {
		return false, err
	}
	room = room.Less(growth)
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.allowances == nil || len(m.allowances) >= maxAllowances {
		m.allowances = map[uuid.UUID]Usage{}
	}
	m.allowances[owner] = Usage{min(room.Entries, m.Step.Entries), min(room.Bytes, m.Step.Bytes)}
	return true, nil
}

func (m *Meter) spend(owner uuid.UUID, growth Usage) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	allowance, known := m.allowances[owner]
	if growth.Exceeds(allowance) {
		return false
	}
	if known {
		m.allowances[owner] = allowance.Less(growth)
	}
	return true
}
