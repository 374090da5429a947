package emergency

import (
	"encoding/json"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const maxWaitDays = 365

// terms say what a contact may do, and after how long.
type terms struct {
	Type     wire.Int `json:"type"`
	WaitDays wire.Int `json:"waitTimeDays"`
}

func (a terms) check() error {
	switch {
	case a.Type != viewing && a.Type != takingOver:
		return httpx.Invalid("The field type must be 0 (view) or 1 (take over).")
	case a.WaitDays < 1 || a.WaitDays > maxWaitDays:
		return httpx.Invalid("The waiting time must be 1 to %d days.", maxWaitDays)
	}
	return nil
}

func (s *Service) confirm(c *httpx.Context) error {
	var body struct {
		Key string `json:"key"`
	}
	if err := c.Bind(&body); err != nil {
		return err
	}
	return s.change(c, access.EmergencyContacts, []int{accepted}, func(tx *gorm.DB, rel *relationship) error {
		if err := wire.RSACiphertext("key", body.Key); err != nil {
			return err
		}
		if err := rel.set(tx, store.Columns{"UserKey": body.Key, "Status": confirmed}); err != nil {
			return err
		}
		err := s.tellGrantor(tx, c, rel, core.Activity{
			Kind: "emergency-contact-confirmed", Subject: "You confirmed an emergency contact",
			Text: "This contact can now ask for access to your vault:",
		})
		if err != nil {
			return err
		}
		return s.mailGrantee(tx, rel, "You are now an emergency contact", "confirmed you as an emergency contact.")
	})
}

// edit leaves the wrapped key alone: only confirming and rotating set it.
func (s *Service) edit(c *httpx.Context) error {
	var body terms
	if err := c.Bind(&body); err != nil {
		return err
	}
	return s.change(c, access.EmergencyContacts, nil, func(tx *gorm.DB, rel *relationship) error {
		if err := body.check(); err != nil || rel.Type == int(body.Type) && rel.WaitDays == int(body.WaitDays) {
			return err
		}
		if err := rel.set(tx, store.Columns{"Type": int(body.Type), "WaitDays": int(body.WaitDays)}); err != nil {
			return err
		}
		return s.tellGrantor(tx, c, rel, core.Activity{
			Kind: "emergency-contact-changed", Subject: "An emergency contact's access was changed",
			Text: "The kind of access or the waiting time of this contact was changed:",
		})
	})
}

func (s *Service) remove(c *httpx.Context) error {
	return s.changeEvenIfDisabled(c, access.EmergencyAsEitherParty, nil, func(tx *gorm.DB, rel *relationship) error {
		if err := store.Delete(rel.row(tx)).Error; err != nil {
			return err
		}
		return s.tellGrantor(tx, c, rel, core.Activity{
			Kind: "emergency-contact-removed", Subject: "An emergency contact was removed",
			Text: "This is no longer your emergency contact:",
		})
	})
}

// PrepareRotation implements rotation.Part. A grantee's own rotation keeps the key pair, so it changes nothing here.
func (*Service) PrepareRotation(request *wire.Rotation, user *store.User) (func(tx *gorm.DB) error, error) {
	var ids []uuid.UUID
	keys := map[uuid.UUID]string{}
	for _, raw := range request.Unlock.EmergencyAccess {
		var entry struct {
			ID  uuid.UUID `json:"id"`
			Key string    `json:"keyEncrypted"`
		}
		if json.Unmarshal(raw, &entry) != nil {
			return nil, httpx.Invalid("Each entry of emergencyAccessUnlockData needs an id and keyEncrypted.")
		}
		if err := wire.RSACiphertext("keyEncrypted", entry.Key); err != nil {
			return nil, err
		}
		ids = append(ids, entry.ID)
		keys[entry.ID] = entry.Key
	}
	return func(tx *gorm.DB) error {
		contacts := access.EmergencyContacts(tx, user).Where(`"Status" >= ?`, confirmed)
		if err := wire.CheckComplete("confirmed emergency contacts", contacts, ids); err != nil {
			return err
		}
		for id, key := range keys {
			if err := access.EmergencyContacts(tx, user).Where(`"Id" = ?`, id).Update("UserKey", key).Error; err != nil {
				return err
			}
		}
		return nil
	}, nil
}
