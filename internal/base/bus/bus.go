// Package bus tells every process what has changed, so that connected clients can be told.
//
// Delivery is best effort. Clients also sync by themselves, so a lost notification only delays them.
package bus

import (
	"sync"
	"time"

	"github.com/google/uuid"
)

// Kind is what happened. The numbers are those of Bitwarden's protocol.
type Kind int

// The kinds of notification.
const (
	ItemUpdated     Kind = 0
	ItemCreated     Kind = 1
	ItemDeleted     Kind = 2 // clients also read 9 as this, but Bitwarden's server sends 2
	FolderDeleted   Kind = 3
	VaultChanged    Kind = 5
	FolderCreated   Kind = 7
	FolderUpdated   Kind = 8
	SettingsChanged Kind = 10
	LoggedOut       Kind = 11
	SendCreated     Kind = 12
	SendUpdated     Kind = 13
	SendDeleted     Kind = 14
	LoginRequested  Kind = 15
	LoginAnswered   Kind = 16

	// SessionEnded is ours, and not for clients: one or more of the user's sessions are gone.
	SessionEnded Kind = -1
	// PushTokenChanged is ours too: a phone has given or withdrawn its push token.
	PushTokenChanged Kind = -2
)

// Notification is a change to one user's data. It holds nothing secret.
type Notification struct {
	Kind   Kind
	UserID uuid.UUID
	// ID names the item, folder, Send or login request, if the kind has one.
	ID   uuid.UUID
	Date time.Time
	// OrganizationID and CollectionIDs are set for a shared item. Clients fetch one that is new to them only
	// if they know one of its collections.
	OrganizationID *uuid.UUID
	CollectionIDs  []uuid.UUID
	// Device is the identifier of the device that made the change, which ignores the notification.
	Device string
}

// Bus carries notifications within a process, and between processes if it is connected to Redis.
type Bus struct {
	mu          sync.RWMutex
	subscribers []func(Notification)
	observers   []func(Notification)
	remote      *remote
}

// Publish announces a change that has been committed. It never waits.
func (b *Bus) Publish(notification Notification) {
	b.mu.RLock()
	observers := b.observers
	b.mu.RUnlock()
	for _, observe := range observers {
		observe(notification)
	}
	b.deliver(notification)
	if b.remote != nil {
		b.remote.send(notification)
	}
}

// Subscribe has handle called with the notifications of all processes. It must not block.
func (b *Bus) Subscribe(handle func(Notification)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.subscribers = append(b.subscribers, handle)
}

// Observe has handle called with this process's own notifications, for work that must happen once. It must not block.
func (b *Bus) Observe(handle func(Notification)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.observers = append(b.observers, handle)
}

func (b *Bus) deliver(notification Notification) {
	b.mu.RLock()
	subscribers := b.subscribers
	b.mu.RUnlock()
	for _, handle := range subscribers {
		handle(notification)
	}
}
