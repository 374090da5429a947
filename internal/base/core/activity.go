package core

import (
	"cmp"
	"fmt"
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

// Alert is RecordRequest for an activity that is not part of a change, such as a failed login. The request goes on
// either way, so a failure is only logged.
func (c *Core) Alert(request *httpx.Context, user *store.User, activity Activity) {
	err := c.DB.Write(store.Detached(request.Ctx()), func(tx *gorm.DB) error {
		return c.RecordRequest(tx, request, user, activity)
	})
	if err != nil {
		c.Log.Error("activity not recorded", "user", user.ID, "kind", activity.Kind, "error", err)
	}
}

// RecordRequest is Record with the address and the device of the request that caused the activity.
func (c *Core) RecordRequest(tx *gorm.DB, request *httpx.Context, user *store.User, activity Activity) error {
	activity.Addr, activity.Device = request.Addr, cmp.Or(activity.Device, auth.CallerOf(request).DeviceName)
	activity.DeviceType = audit.By(request, user).DeviceType
	return c.Record(tx, user, activity)
}

// RecordNewPassword is RecordRequest for a change of the master password. It also discards the recovery code, which
// may have been stolen together with the old password.
func (c *Core) RecordNewPassword(tx *gorm.DB, request *httpx.Context, user *store.User, activity Activity) error {
	if err := c.Auth.DiscardRecoveryCode(tx, user); err != nil {
		return fmt.Errorf("discard the recovery code: %w", err)
	}
	if user.SealedRecoveryCode != "" {
		activity.Text += " Your recovery code no longer works. Log in to the web vault, and save the new one."
	}
	return c.RecordRequest(tx, request, user, activity)
}

// Record adds an activity to the account's history, and to its organizations' logs, and mails the owner.
// It belongs in the transaction that makes the change, so that the change never happens without it.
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
	if err := auditAccount(tx, user, activity); err != nil {
		return err
	}
	return c.mailActivity(tx, user, activity)
}

func (c *Core) mailActivity(tx *gorm.DB, user *store.User, activity Activity) error {
	if activity.Subject == "" {
		return nil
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
	return c.Mail.Enqueue(tx, mail.Message{To: user.Email, Subject: activity.Subject, Body: body, Warns: user.ID})
}
