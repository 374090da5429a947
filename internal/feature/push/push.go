// Package push wakes the mobile apps through Bitwarden's relay, the only sender that they accept.
package push

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const (
	maxQueued  = 20_000 // a change to a shared item is an event for each member who has it
	closeGrace = 3 * time.Second
)

// Service passes this process's events on to the relay, one at a time and away from requests.
type Service struct {
	*core.Core
	// relay is nil while push is off.
	relay *relay

	mu    sync.Mutex
	queue []bus.Notification
	// drained is closed when the running sender is done, and nil if there is none.
	drained chan struct{}
}

// New returns the service, which observes the bus if push is on.
func New(base *core.Core, transport http.RoundTripper) *Service {
	s := &Service{Core: base}
	if base.Config.Push.Enabled() {
		s.relay = newRelay(base.Config.Push, transport)
		base.Bus.Observe(s.enqueue)
	}
	return s
}

// Flush gives queued events a moment to leave.
func (s *Service) Flush() {
	s.mu.Lock()
	drained := s.drained
	s.mu.Unlock()
	if drained != nil {
		select {
		case <-drained:
		case <-time.After(closeGrace):
		}
	}
}

func (s *Service) enqueue(event bus.Notification) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.queue) == maxQueued {
		s.queue = s.queue[1:] // the oldest is worth least, and apps also sync by themselves
	}
	s.queue = append(s.queue, event)
	if s.drained == nil {
		s.drained = make(chan struct{})
		go s.drain()
	}
}

func (s *Service) drain() {
	for event, ok := s.next(); ok; event, ok = s.next() {
		ctx, cancel := context.WithTimeout(context.Background(), workTimeout)
		if err := s.handle(ctx, event); err != nil {
			s.Log.Warn("mobile push failed", "error", err)
		}
		cancel()
	}
}

func (s *Service) next() (event bus.Notification, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.queue) == 0 {
		close(s.drained)
		s.queue, s.drained = nil, nil
		return event, false
	}
	event, s.queue = s.queue[0], s.queue[1:]
	return event, true
}

func (s *Service) handle(ctx context.Context, event bus.Notification) error {
	if event.Kind < 0 {
		return s.reconcile(ctx, s.DB.Read(ctx).Where(`"OwnerId" = ?`, event.UserID))
	}
	var phones []store.PushDevice
	if err := s.DB.Read(ctx).Where(`"OwnerId" = ?`, event.UserID).Find(&phones).Error; err != nil {
		return err
	}
	message := map[string]any{"userId": event.UserID, "type": event.Kind, "payload": payload(event)}
	wanted := false
	for _, phone := range phones {
		if phone.Identifier == event.Device {
			// The relay leaves this one out. It is told of no device that it does not know already.
			message["deviceId"], message["identifier"] = phone.ID, phone.Identifier
		} else if phone.Token != "" {
			wanted = true
		}
	}
	if !wanted {
		return nil
	}
	return s.relay.call(ctx, "send", message)
}

func payload(event bus.Notification) map[string]any {
	switch {
	case event.ID == uuid.Nil:
		return map[string]any{"userId": event.UserID, "date": wire.Time(event.Date)}
	case event.Kind == bus.LoginRequested || event.Kind == bus.LoginAnswered:
		return map[string]any{"userId": event.UserID, "id": event.ID}
	case event.OrganizationID != nil:
		// Android drops an item event without a userId, so it names the recipient.
		return map[string]any{
			"userId": event.UserID, "id": event.ID, "revisionDate": wire.Time(event.Date),
			"organizationId": event.OrganizationID, "collectionIds": event.CollectionIDs,
		}
	default:
		return map[string]any{"userId": event.UserID, "id": event.ID, "revisionDate": wire.Time(event.Date)}
	}
}
