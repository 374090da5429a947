package send

import (
	"fmt"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

type rewrapped struct {
	ID  uuid.UUID `json:"id"`
	Key string    `json:"key"`
}

// PrepareRotation implements rotation.Part. The user key encrypts only each Send's key, so links keep working.
func (s *Service) PrepareRotation(request *wire.Rotation, user *store.User) (func(tx *gorm.DB) error, error) {
	sends := make([]rewrapped, len(request.Data.Sends))
	for index, raw := range request.Data.Sends {
		err := httpx.DecodeJSON(raw, &sends[index])
		if err == nil {
			err = wire.ShortCiphertext("key", sends[index].Key)
		}
		if err != nil {
			return nil, httpx.Invalid("Send %d of the rotation: %s Nothing was changed.",
				index+1, httpx.Refusal(err).Message)
		}
	}
	return func(tx *gorm.DB) error {
		ids := wire.Map(sends, func(send rewrapped) uuid.UUID { return send.ID })
		if err := dropUnsynced(tx, user, ids); err != nil {
			return err
		}
		if err := wire.CheckComplete("Sends", access.Sends(tx, user), ids); err != nil {
			return err
		}
		for _, send := range sends {
			columns := store.Columns{"SendKey": send.Key, "RevisionDate": s.DB.Now()}
			if err := owned(tx, user, send.ID).Updates(columns).Error; err != nil {
				return fmt.Errorf("rotate the Sends: %w", err)
			}
		}
		return nil
	}, nil
}

// dropUnsynced deletes the Sends whose file is not uploaded yet and that the rotation does not include.
// No sync shows them, so the client cannot rotate them.
func dropUnsynced(tx *gorm.DB, user *store.User, known []uuid.UUID) error {
	const notUploaded = `EXISTS (SELECT 1 FROM "File" WHERE "File"."Id" = "Send"."FileId" AND "Stored" = ?)`
	var pending []uuid.UUID
	if err := access.Sends(tx, user).Where(notUploaded, false).Pluck("Id", &pending).Error; err != nil {
		return err
	}
	for _, id := range pending {
		if slices.Contains(known, id) {
			continue
		}
		if err := store.Delete(owned(tx, user, id)).Error; err != nil {
			return err
		}
	}
	return nil
}
