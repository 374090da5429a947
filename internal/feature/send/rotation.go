package send

import (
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

// PrepareRotation implements rotation.Part. Only each Send's key is under the user key, so links keep working.
func (s *Service) PrepareRotation(request *wire.Rotation, user *store.User) (func(tx *gorm.DB) error, error) {
	sends := make([]rewrapped, len(request.Data.Sends))
	for index, raw := range request.Data.Sends {
		err := httpx.DecodeJSON(raw, &sends[index])
		if err == nil {
			err = wire.ShortCiphertext("key", sends[index].Key)
		}
		if err != nil {
			return nil, httpx.Invalid("Send %d of the rotation: %s Nothing was changed.", index+1, httpx.Refusal(err).Message)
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
			if err := owned(tx, user, send.ID).Updates(store.Columns{"SendKey": send.Key, "RevisionDate": s.DB.Now()}).Error; err != nil {
				return err
			}
		}
		return nil
	}, nil
}

// dropUnsynced gives up the Sends whose file has not arrived and that the rotation does not know, since no sync shows them.
func dropUnsynced(tx *gorm.DB, user *store.User, known []uuid.UUID) error {
	var pending []uuid.UUID
	err := access.Sends(tx, user).Where(`EXISTS (SELECT 1 FROM "File" WHERE "File"."Id" = "Send"."FileId" AND "Stored" = ?)`, false).Pluck("Id", &pending).Error
	for _, id := range pending {
		if err == nil && !slices.Contains(known, id) {
			err = store.Delete(owned(tx, user, id)).Error
		}
	}
	return err
}
