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
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const (
	maxQueued  = 20_000 // a change to a shared item is one notification for each member who has it
	closeGrace = 3 * time.Second
)

// Service forwards this process's notifications to the relay, one at a time and in the background.
type Service struct {
	*core.Core
	// relay is nil while push is off.
	relay *relay

	mu sync.Mutex
	// queue lets the accounts take turns.
	queue limit.Queue[bus.Notification]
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

// Flush waits a short time for the queued notifications to be sent.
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

func (s *Service) enqueue(notification bus.Notification) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.queue.Push(notification, notification.UserID.String())
	if s.queue.Len() > maxQueued {
		s.queue.Shed() // apps also sync by themselves
	}
	if s.drained == nil {
		s.drained = make(chan struct{})
		go s.drain()
	}
}

func (s *Service) drain() {
	for notification, ok := s.next(); ok; notification, ok = s.next() {
		ctx, cancel := context.WithTimeout(context.Background(), workTimeout)
		if err := s.handle(ctx, notification); err != nil {
			s.Log.Warn("mobile push failed", "error", err)
		}
		cancel()
	}
}

func (s *Service) next() (notification bus.Notification, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if notification, ok = s.queue.Pop(func(bus.Notification) bool { return true }); !ok {
		close(s.drained)
		s.drained = nil
	}
	return notification, ok
}

func (s *Service) handle(ctx context.Context, notification bus.Notification) error {
	if notification.Kind < 0 {
		return s.reconcile(ctx, s.DB.Read(ctx).Where(`"OwnerId" = ?`, notification.UserID))
	}
	var phones []store.PushDevice
	if err := s.DB.Read(ctx).Where(`"OwnerId" = ?`, notification.UserID).Find(&phones).Error; err != nil {
		return err
	}
	message := map[string]any{"userId": notification.UserID, "type": notification.Kind, "payload": payload(notification)}
	wanted := false
	for _, phone := range phones {
		if phone.Identifier == notification.Device {
			// The relay skips the device that made the change. Only a device that it already knows is named.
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

func payload(notification bus.Notification) map[string]any {
	switch {
	case notification.ID == uuid.Nil:
		return map[string]any{"userId": notification.UserID, "date": wire.Time(notification.Date)}
	case notification.Kind == bus.LoginRequested || notification.Kind == bus.LoginAnswered:
		return map[string]any{"userId": notification.UserID, "id": notification.ID}
	case notification.OrganizationID != nil:
		// Android drops an item notification without a userId, so the recipient's id is sent.
		return map[string]any{
			"userId": notification.UserID, "id": notification.ID, "revisionDate": wire.Time(notification.Date),
			"organizationId": notification.OrganizationID, "collectionIds": notification.CollectionIDs,
		}
	default:
		return map[string]any{
			"userId": notification.UserID, "id": notification.ID, "revisionDate": wire.Time(notification.Date),
		}
	}
}
