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

// join adds a socket. Where there is no room, it takes the place of a socket of whoever has more than their share.
func (h *hub) join(s *socket) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case h.byNetwork[s.network] >= h.limits.perNetwork:
		return errTooMany
	case len(h.byKey[s.key]) >= h.limits.perKey:
		if sockets := h.byKey[s.key]; !h.displace(sockets, s, bySession) && !h.displace(sockets, s, byNetwork) {
			return errTooMany
		}
	case h.count >= h.limits.total:
		if sockets := h.list(); !h.displace(sockets, s, byKey) && !h.displace(sockets, s, byNetwork) {
			return httpx.ErrBusy
		}
	}
	h.byKey[s.key] = append(h.byKey[s.key], s)
	h.byNetwork[s.network]++
	h.count++
	return nil
}

// holder is one way to tell whose a socket is.
type holder struct {
	id      uuid.UUID
	network string
}

func byKey(s *socket) holder     { return holder{id: s.key} }
func bySession(s *socket) holder { return holder{id: s.session} }
func byNetwork(s *socket) holder { return holder{network: s.network} }

// displace removes a socket of the holder that has the most, unless the newcomer's holder would then have more.
func (h *hub) displace(sockets []*socket, newcomer *socket, holderOf func(*socket) holder) bool {
	held := map[holder]int{}
	for _, s := range sockets {
		held[holderOf(s)]++
	}
	displaced := slices.MaxFunc(sockets, func(a, b *socket) int { return held[holderOf(a)] - held[holderOf(b)] })
	if held[holderOf(displaced)] <= held[holderOf(newcomer)]+1 {
		return false
	}
	h.remove(displaced)
	return true
}

func (h *hub) leave(s *socket) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if s.inHub.Err() == nil {
		h.remove(s)
	}
	close(s.ended)
}

func (h *hub) remove(s *socket) {
	h.byKey[s.key] = slices.DeleteFunc(h.byKey[s.key], func(other *socket) bool { return other == s })
	if len(h.byKey[s.key]) == 0 {
		delete(h.byKey, s.key)
	}
	if h.byNetwork[s.network]--; h.byNetwork[s.network] == 0 {
		delete(h.byNetwork, s.network)
	}
	h.count--
	s.markRemoved()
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
	return h.list()
}

func (h *hub) list() []*socket {
	sockets := make([]*socket, 0, h.count)
	for _, some := range h.byKey {
		sockets = append(sockets, some...)
	}
	return sockets
}
