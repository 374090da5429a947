package vault

import (
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// purge empties the personal vault, or that of the organization in the query.
func (s *Service) purge(c *httpx.Context) error {
	return s.write(c, access.OwnVault, func(ch *change) error {
		ch.syncOwnDevices()
		if organization, named := organizationInQuery(c); named {
			return ch.purgeOrganization(organization)
		}
		if err := access.ItemPreferences(ch.tx, ch.user).Update("FolderId", null).Error; err != nil {
			return err
		}
		return deleteAll(access.Attachments(ch.tx, ch.user), access.Ciphers(ch.tx, ch.user), access.Folders(ch.tx, ch.user))
	})
}

// purgeOrganization keeps the collections.
func (ch *change) purgeOrganization(organization uuid.UUID) error {
	member, err := ch.Member(organization)
	if err != nil {
		return err
	}
	if !member.MayPurge() {
		return access.ErrForbidden
	}
	var collections []uuid.UUID
	links := access.Rows[store.CollectionCipher](ch.tx, member)
	if err := links.Distinct().Pluck("CollectionId", &collections).Error; err != nil {
		return err
	}
	if err := ch.syncAudience(organization, collections); err != nil {
		return err
	}
	err = deleteAll(access.Rows[store.Attachment](ch.tx, member), access.Rows[store.ItemPreference](ch.tx, member),
		access.Rows[store.CollectionCipher](ch.tx, member), access.Rows[store.Cipher](ch.tx, member))
	if err != nil {
		return err
	}
	return ch.record(organization, audit.OrganizationPurged)
}

func deleteAll(queries ...*gorm.DB) error {
	for _, query := range queries {
		if err := store.Delete(query).Error; err != nil {
			return err
		}
	}
	return nil
}

// organizationInQuery accepts the parameter's name in any letter case. It returns an invalid id as the nil id, which no
// organization has. If it ignored either, a purge meant for an organization would empty the personal vault.
func organizationInQuery(c *httpx.Context) (id uuid.UUID, named bool) {
	for name, values := range c.Request.URL.Query() {
		if text := strings.Join(values, ""); strings.EqualFold(name, "organizationId") && text != "" {
			if id, err := uuid.Parse(text); err == nil {
				return id, true
			}
			return uuid.Nil, true
		}
	}
	return uuid.Nil, false
}
