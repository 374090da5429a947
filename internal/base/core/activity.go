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

// Activity is something that happened to an account's security.
type Activity struct {
	// Kind names it for programs, such as "key-added". Detail is the key or method concerned, and may be users' text.
	Kind, Detail string
	// Subject and Text tell the owner by mail. Without a Subject, the activity is only recorded.
	Subject, Text string
	// Addr and Device say where it came from.
	Addr       netip.Addr
	Device     string
	DeviceType *int
}

// Alert records an activity that a request has just committed, and mails the account's owner.
// The change stands either way, so a failure is only logged.
func (c *Core) Alert(request *httpx.Context, user *store.User, activity Activity) {
	activity.Addr, activity.Device = request.Addr, cmp.Or(activity.Device, auth.CallerOf(request).DeviceName)
	activity.DeviceType = audit.By(request, user).DeviceType
	ctx := context.WithoutCancel(request.Ctx())
	err := c.DB.Write(ctx, func(tx *gorm.DB) error { return c.Record(tx, user, activity) })
	if err != nil {
		c.Log.Error("activity not recorded", "user", user.ID, "kind", activity.Kind, "error", err)
	}
	c.MailActivity(user, activity)
}

// Record adds an activity to the account's history, and to its organizations' logs, as part of a transaction.
func (c *Core) Record(tx *gorm.DB, user *store.User, activity Activity) error {
	now := c.DB.Now()
	entry := &store.Activity{
		ID: uuid.New(), UserID: user.ID, Kind: activity.Kind, Detail: activity.Detail, Device: activity.Device,
		CreationDate: now, ExpirationDate: now.Add(activityRetention),
	}
	if activity.Addr.IsValid() {
		entry.Address = activity.Addr.String()
	}
	if err := tx.Create(entry).Error; err != nil {
		return err
	}
	return auditAccount(tx, user, activity)
}

// MailActivity tells the account's owner of an activity that has been committed.
func (c *Core) MailActivity(user *store.User, activity Activity) {
	if activity.Subject == "" {
		return
	}
	body := activity.Text + "\n"
	if activity.Detail != "" {
		body += "\n" + activity.Detail + "\n"
	}
	body += "\nTime: " + c.DB.Now().Format("2 January 2006, 15:04 MST")
	if activity.Device != "" {
		body += "\nDevice: " + activity.Device
	}
	if activity.Addr.IsValid() {
		body += "\nAddress: " + activity.Addr.String()
		body += "\n\nIf this was not you, change your master password now and tell the server's operator."
	}
	c.Mail.Send(mail.Message{To: user.Email, Subject: activity.Subject, Body: body})
}
