package organization

import (
	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// isBulk reports which form of a route was called. The bulk form lists ids in the body; the other has one in the path.
func isBulk(c *httpx.Context) bool { return c.Param("id") == "" }

// bindIDs returns the distinct ids that either form names.
func bindIDs(c *httpx.Context) ([]uuid.UUID, error) {
	if !isBulk(c) {
		return []uuid.UUID{c.ID("id")}, nil
	}
	var request struct {
		IDs []uuid.UUID `json:"ids"`
	}
	if err := c.Bind(&request); err != nil {
		return nil, err
	}
	return store.Distinct(request.IDs), checkCount("ids", len(request.IDs), maxBulk)
}

func checkCount(field string, count, limit int) error {
	if count == 0 || count > limit {
		return httpx.Invalid("The field %s must list from 1 to %d entries.", field, limit)
	}
	return nil
}

// answerBulk sends the list of results for the bulk form. None has an error, because one failure rejects the request.
func answerBulk(c *httpx.Context, ids []uuid.UUID) error {
	if !isBulk(c) {
		return nil
	}
	return c.JSON(wire.NewList(wire.Map(ids, func(id uuid.UUID) map[string]any {
		return map[string]any{"id": id, "error": "", "object": "OrganizationBulkConfirmResponseModel"}
	})))
}
