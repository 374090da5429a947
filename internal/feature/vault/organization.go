package vault

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// listOrganization serves a listing of the organization that the query names.
func (s *Service) listOrganization(
	list func(*gorm.DB, *store.User, uuid.UUID) (*access.Listing, error), columns columnWriter,
) httpx.Handler {
	return func(c *httpx.Context) error {
		organization, named := organizationInQuery(c)
		if !named {
			return errOrganizationInQuery
		}
		return s.answerWithListing(c, nil, columns, func(tx *gorm.DB) (*access.Listing, error) {
			return list(tx, auth.User(c), organization)
		})
	}
}

var errOrganizationInQuery = httpx.Invalid("The parameter organizationId is required.")

type exportedCollection struct {
	ID           uuid.UUID `json:"id"`
	Organization uuid.UUID `json:"organizationId"`
	Name         string    `json:"name"`
	ExternalID   *string   `json:"externalId"`
	Type         int       `json:"type"`
	Object       string    `json:"object"`
}

// exportOrganization records the export in the event log before it sends any data.
func (s *Service) exportOrganization(c *httpx.Context) error {
	user, organization := auth.User(c), c.ID("org")
	err := s.DB.Write(c.Ctx(), func(tx *gorm.DB) error {
		if _, err := access.ForReading(tx, user, access.EitherView).Exportable(organization); err != nil {
			return err
		}
		return audit.By(c, user).Record(tx, organization, audit.OrganizationExported)
	})
	if err != nil {
		return err
	}
	return s.Download(c, func(tx *gorm.DB, out *bufio.Writer) error {
		listing, collections, err := access.ExportOf(tx, user, organization)
		if err != nil {
			return fmt.Errorf("list the items to export: %w", err)
		}
		encoded, err := json.Marshal(wire.Map(collections, func(c store.Collection) exportedCollection {
			return exportedCollection{
				ID: c.ID, Organization: c.OrganizationID, Name: c.Name,
				ExternalID: wire.Nullable(c.ExternalID), Object: "collection",
			}
		}))
		if err != nil {
			return fmt.Errorf("encode the collections: %w", err)
		}
		_, _ = out.WriteString(`{"object":"organizationExport","collections":` + string(encoded) + `,"ciphers":`)
		return errors.Join(s.WriteItems(c, tx, nil, listing, out), out.WriteByte('}'))
	})
}
