package notifications

import (
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

var errTooMany = &httpx.Error{
	Status: http.StatusTooManyRequests, RetryAfter: time.Minute,
	Message: "Too many live connections are open for this account or address.",
}

type limits struct{ perKey, perNetwork, total int }

// hub holds the open sockets of one kind.
type hub struct {
	limits limits

	mu        sync.RWMutex
	byKey     map[uuid.UUID][]*socket
	byNetwork map[string]int
	count     int
}

func newHub(most limits) *hub {
	return &hub{limits: most, byKey: map[uuid.UUID][]*socket{}, byNetwork: map[string]int{}}
}

func (h *hub) join(s *socket) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.byKey[s.key]) >= h.limits.perKey || h.byNetwork[s.network] >= h.limits.perNetwork {
		return errTooMany
	}
	if h.count >= h.limits.total {
		return httpx.ErrBusy
	}
	h.byKey[s.key] = append(h.byKey[s.key], s)
	h.byNetwork[s.network]++
	h.count++
	return nil
}

func (h *hub) leave(s *socket) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.byKey[s.key] = slices.DeleteFunc(h.byKey[s.key], func(other *socket) bool { return other == s })
	if len(h.byKey[s.key]) == 0 {
		delete(h.byKey, s.key)
	}
	if h.byNetwork[s.network]--; h.byNetwork[s.network] == 0 {
		delete(h.byNetwork, s.network)
	}
	h.count--
	close(s.ended)
}

func (h *hub) socketsOf(key uuid.UUID) []*socket {
	h.mu.RLock()
	defer h.mu.RUnlock()
	return slices.Clone(h.byKey[key])
}

func (h *hub) size() int {
	h.mu.RLock()
	defer h.mu.RUnlock()
	return h.count
}

func (h *hub) all() []*socket {
	h.mu.RLock()
	defer h.mu.RUnlock()
	sockets := make([]*socket, 0, h.count)
	for _, some := range h.byKey {
		sockets = append(sockets, some...)
	}
	return sockets
}
