package core

import (
	"cmp"
	"context"
	"net/netip"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
)

const activityRetention = 180 * 24 * time.Hour

// Event is something that happened to an account's security.
type Event struct {
	// Kind names it for programs, such as "key-added". Detail is the key or method concerned, and may be users' text.
	Kind, Detail string
	// Subject and Text tell the owner by mail. Without a Subject, the event is only recorded.
	Subject, Text string
	// Addr and Device say where it came from.
	Addr       netip.Addr
	Device     string
	DeviceType *int
}

// Alert records an event that a request has just committed, and mails the account's owner.
// The change stands either way, so a failure is only logged.
func (c *Core) Alert(request *httpx.Context, user *store.User, event Event) {
	event.Addr, event.Device = request.Addr, cmp.Or(event.Device, auth.CallerOf(request).DeviceName)
	event.DeviceType = audit.By(request, user).DeviceType
	err := c.DB.Write(context.WithoutCancel(request.Ctx()), func(tx *gorm.DB) error { return c.Record(tx, user, event) })
	if err != nil {
		c.Log.Error("activity not recorded", "user", user.ID, "kind", event.Kind, "error", err)
	}
	c.MailEvent(user, event)
}

// Record adds an event to the account's history, and to its organizations' logs, as part of a transaction.
func (c *Core) Record(tx *gorm.DB, user *store.User, event Event) error {
	now := c.DB.Now()
	entry := &store.Activity{
		ID: uuid.New(), UserID: user.ID, Kind: event.Kind, Detail: event.Detail, Device: event.Device,
		CreationDate: now, ExpirationDate: now.Add(activityRetention),
	}
	if event.Addr.IsValid() {
		entry.Address = event.Addr.String()
	}
	if err := tx.Create(entry).Error; err != nil {
		return err
	}
	return auditAccount(tx, user, event)
}

// MailEvent tells the account's owner of an event that has been committed.
func (c *Core) MailEvent(user *store.User, event Event) {
	if event.Subject == "" {
		return
	}
	body := event.Text + "\n"
	if event.Detail != "" {
		body += "\n" + event.Detail + "\n"
	}
	body += "\nTime: " + c.DB.Now().Format("2 January 2006, 15:04 MST")
	if event.Device != "" {
		body += "\nDevice: " + event.Device
	}
	if event.Addr.IsValid() {
		body += "\nAddress: " + event.Addr.String() + "\n\nIf this was not you, change your master password now and tell the server's operator."
	}
	c.Mail.Send(mail.Message{To: user.Email, Subject: event.Subject, Body: body})
}
