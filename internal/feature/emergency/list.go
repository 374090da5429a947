package emergency

import (
	"cmp"
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// reply describes a relationship by its other party.
type reply struct {
	ID          uuid.UUID  `json:"id"`
	GrantorID   uuid.UUID  `json:"grantorId"`
	GranteeID   *uuid.UUID `json:"granteeId"`
	Status      int        `json:"status"`
	Type        int        `json:"type"`
	WaitDays    int        `json:"waitTimeDays"`
	Name        *string    `json:"name"`
	Email       string     `json:"email"`
	AvatarColor *string    `json:"avatarColor"`
	Object      string     `json:"object"`
}

func (rel *relationship) showTo(user *store.User) reply {
	other, object := rel.grantor, "emergencyAccessGrantorDetails"
	if user.ID == rel.UserID {
		other, object = cmp.Or(rel.grantee, &store.User{Email: rel.Email}), "emergencyAccessGranteeDetails"
	}
	return reply{
		ID: rel.ID, GrantorID: rel.UserID, GranteeID: rel.GranteeID,
		Status: rel.Status, Type: rel.Type, WaitDays: rel.WaitDays,
		Name: wire.Nullable(other.Name), Email: other.Email, AvatarColor: wire.Nullable(other.AvatarColor),
		Object: object,
	}
}

func (s *Service) listContacts(c *httpx.Context) error { return s.list(c, access.EmergencyContacts) }

func (s *Service) listGrantors(c *httpx.Context) error {
	if s.Mail.Enabled() {
		return s.list(c, access.EmergencyAsContact)
	}
	return s.list(c, access.EmergencyAsContact, access.EmergencyInvitations)
}

func (s *Service) list(c *httpx.Context, roles ...roleQuery) error {
	var replies []reply
	err := s.DB.Snapshot(c.Ctx(), func(tx *gorm.DB) error {
		for _, role := range roles {
			var rows []store.EmergencyAccess
			if err := role(tx, auth.User(c)).Order(`"CreationDate"`).Find(&rows).Error; err != nil {
				return err
			}
			for _, row := range rows {
				rel, err := withAccounts(tx, &row)
				if err != nil {
					return err
				}
				replies = append(replies, rel.showTo(auth.User(c)))
			}
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("list the emergency contacts: %w", err)
	}
	return c.JSON(wire.NewList(replies))
}

func (s *Service) get(c *httpx.Context) error {
	rel, err := find(c, s.DB.Read(c.Ctx()), access.EmergencyContacts)
	if err != nil {
		return err
	}
	return c.JSON(rel.showTo(auth.User(c)))
}

// publicKey serves the caller's own key, and those of the contacts and members for whom the caller must wrap a key.
func (s *Service) publicKey(c *httpx.Context) error {
	owner, tx, missing := auth.User(c), s.DB.Read(c.Ctx()), httpx.NotFound("User")
	if id := c.ID("id"); id != owner.ID {
		// Clients also use this route to confirm a single member of an organization.
		managed, err := access.ManagesUser(tx, owner, id)
		if err == nil && !managed {
			asContact := access.EmergencyContacts(tx, owner).Where(`"GranteeId" = ?`, id)
			_, err = store.One[store.EmergencyAccess](asContact, missing)
		}
		if err != nil {
			return err
		}
		contact, err := store.One[store.User](tx.Where(`"Id" = ?`, id), missing)
		if err != nil {
			return err
		}
		owner = contact
	}
	return c.JSON(map[string]any{"userId": owner.ID, "publicKey": owner.PublicKey, "object": "userKey"})
}
