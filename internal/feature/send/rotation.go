package send

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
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
		if err := wire.CheckComplete("Sends", access.Sends(tx, user), wire.Map(sends, func(send rewrapped) uuid.UUID { return send.ID })); err != nil {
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
