package core

import (
	"time"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Notify tells a user's other devices of a change that a request has just committed.
func (c *Core) Notify(request *httpx.Context, user *store.User, kind bus.Kind) {
	c.NotifyOf(request, user, kind, uuid.Nil, c.DB.Now())
}

// NotifyOf is Notify for a change to one thing, which now has that revision.
func (c *Core) NotifyOf(request *httpx.Context, user *store.User, kind bus.Kind, id uuid.UUID, revision time.Time) {
	c.Bus.Publish(bus.Notification{Kind: kind, UserID: user.ID, ID: id, Date: revision, Device: auth.CallerOf(request).Device})
}
