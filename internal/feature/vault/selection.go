package vault

import (
	"bytes"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const (
	maxSelection     = 100_000
	maxSelectionBody = 8 << 20
)

// null clears a column. Babelfish drops the connection on a NULL parameter without a type.
var null = gorm.Expr("NULL")

// selection is the items or folders that a request names: one in its path, or several in its body.
type selection struct {
	IDs          wire.Capped[uuid.UUID] `json:"ids"`
	Folder       wire.OptionalID        `json:"folderId"`
	Organization wire.OptionalID        `json:"organizationId"`

	view access.View
}

// writeSelection runs work on a request's selection as one change.
func (s *Service) writeSelection(
	c *httpx.Context, view access.View, work func(ch *change, selected selection) error,
) error {
	selected := selection{view: view}
	if c.Param("id") != "" {
		selected.IDs = []uuid.UUID{c.ID("id")}
	} else if err := c.Bind(&selected); err != nil {
		return err
	}
	if selected.IDs == nil || len(selected.IDs) > maxSelection {
		return httpx.Invalid("The field ids must list at most %d ids.", maxSelection)
	}
	selected.IDs = sortedIDs(selected.IDs)
	return s.write(c, view, func(ch *change) error { return work(ch, selected) })
}

// find returns the selected items, if all of them pass need.
func (s selection) find(ch *change, need access.Need) ([]access.Item, error) {
	return s.inStatedOrganization(ch.Find(s.IDs, need))
}

// split runs a statement on the personal items of the selection without reading them, and returns the other items.
// It fails unless all of those are shared items that pass need. The transaction then undoes the statement.
func (s selection) split(
	ch *change, need access.Need, personal func(ids []uuid.UUID) *gorm.DB,
) (_ []access.Item, err error) {
	done := 0
	if s.view != access.OrganizationView {
		if done, err = store.InBatches(s.IDs, personal); err != nil {
			return nil, err
		}
	}
	return s.inStatedOrganization(ch.FindShared(s.IDs, len(s.IDs)-done, need))
}

// inStatedOrganization rejects items of another organization than the one that an admin's request names.
func (s selection) inStatedOrganization(items []access.Item, err error) ([]access.Item, error) {
	stated := s.Organization.ID
	if err != nil || stated == nil || s.view != access.OrganizationView {
		return items, err
	}
	if slices.ContainsFunc(items, func(item access.Item) bool { return *item.OrganizationID != *stated }) {
		return nil, access.ErrNoItem
	}
	return items, nil
}

// sortedIDs drops repeats, and sorts so that concurrent transactions lock rows in the same order.
func sortedIDs(ids []uuid.UUID) []uuid.UUID {
	ids = store.Distinct(ids)
	slices.SortFunc(ids, func(a, b uuid.UUID) int { return bytes.Compare(a[:], b[:]) })
	return ids
}
