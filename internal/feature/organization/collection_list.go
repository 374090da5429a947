package organization

import (
	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/access"
	"github.com/fidovault/fidovault/internal/store"
	"github.com/fidovault/fidovault/internal/wire"
)

// Collection is a collection with the reader's own rights to it.
type Collection struct {
	ID             uuid.UUID `json:"id"`
	OrganizationID uuid.UUID `json:"organizationId"`
	Name           string    `json:"name"`
	ExternalID     *string   `json:"externalId"`
	Type           int       `json:"type"` // always 0, shared
	ReadOnly       bool      `json:"readOnly"`
	HidePasswords  bool      `json:"hidePasswords"`
	Manage         bool      `json:"manage"`
	Object         string    `json:"object"`
}

func showCollection(row *store.Collection, rights access.Rights, object string) Collection {
	granted := rights.Has(access.Read)
	return Collection{
		ID: row.ID, OrganizationID: row.OrganizationID, Name: row.Name, ExternalID: wire.Nullable(row.ExternalID),
		ReadOnly: granted && !rights.Has(access.Edit), HidePasswords: granted && !rights.Has(access.SeePasswords),
		Manage: rights.Has(access.Manage), Object: object,
	}
}

// Collections returns the collections in user's own vault, in at most two queries.
func Collections(tx *gorm.DB, user *store.User) ([]Collection, error) {
	collections := []Collection{}
	granted, err := access.Granted(tx, user)
	if err != nil || len(granted) == 0 {
		return collections, err
	}
	var rows []store.Collection
	organizations := access.InGoodStanding(access.OwnMemberships(tx, user)).Select(`"OrganizationId"`)
	if err := tx.Where(`"OrganizationId" IN (?)`, organizations).Order(`"Id"`).Find(&rows).Error; err != nil {
		return nil, err
	}
	for i := range rows {
		if rights, ok := granted[rows[i].ID]; ok {
			collections = append(collections, showCollection(&rows[i], rights, "collectionDetails"))
		}
	}
	return collections, nil
}
