package push

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

const (
	workTimeout = 20 * time.Second
	deviceGone  = `NOT EXISTS (SELECT 1 FROM "Device" WHERE "Device"."Id" = "PushDevice"."Id")`
)

// SetToken stores a device's push token, which is sent to the relay later. An empty token removes the registration.
func SetToken(tx *gorm.DB, device *store.Device, token string) error {
	replaced := tx.Where(`"Id" = ?`, device.ID).Delete(&store.PushDevice{})
	if replaced.Error != nil || (token == "" && replaced.RowsAffected == 0) {
		return replaced.Error
	}
	return tx.Create(&store.PushDevice{
		ID: device.ID, OwnerID: device.UserID, Identifier: device.Identifier, Type: device.Type,
		Token: token, Revision: uuid.New(), Pending: true,
	}).Error
}

// Sweep sends the relay the registrations that it missed, and removes those of deleted devices.
func (s *Service) Sweep(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, workTimeout)
	defer cancel()
	return s.reconcile(ctx, s.DB.Read(ctx))
}

// reconcile may run in several processes at once, because repeating a call to the relay has no effect.
func (s *Service) reconcile(ctx context.Context, among *gorm.DB) error {
	among = among.Session(&gorm.Session{})
	var gone, pending []store.PushDevice
	err := among.Where(deviceGone).Find(&gone).Error
	if err == nil && s.relay != nil {
		err = among.Where(`"Pending" = ? AND NOT (`+deviceGone+`)`, true).Find(&pending).Error
	}
	for i := range gone {
		gone[i].Token = ""
	}
	for _, phone := range append(gone, pending...) {
		if ctx.Err() != nil {
			return errors.Join(err, ctx.Err())
		}
		err = errors.Join(err, s.syncDevice(ctx, phone))
	}
	return err
}

func (s *Service) syncDevice(ctx context.Context, phone store.PushDevice) error {
	if err := s.updateRelay(ctx, phone); err != nil {
		return fmt.Errorf("update a device at the relay: %w", err)
	}
	return s.DB.Write(ctx, func(tx *gorm.DB) error {
		unchanged := tx.Model(&store.PushDevice{}).Where(`"Id" = ? AND "Revision" = ?`, phone.ID, phone.Revision)
		if phone.Token == "" {
			return store.Delete(unchanged).Error
		}
		return unchanged.Update("Pending", false).Error
	})
}

func (s *Service) updateRelay(ctx context.Context, phone store.PushDevice) error {
	switch {
	case s.relay == nil:
		return nil
	case phone.Token == "":
		return s.relay.call(ctx, "delete", map[string]any{"id": phone.ID})
	default:
		return s.relay.call(ctx, "register", map[string]any{
			"deviceId": phone.ID, "pushToken": phone.Token, "userId": phone.OwnerID, "type": phone.Type,
			"identifier": phone.Identifier, "installationId": s.Config.Push.InstallationID,
		})
	}
}
