package organization

import (
	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// isBulk tells the two forms of a route apart: one names its row in the path, the other lists several in the body.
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

// answerBulk gives the bulk form its list of outcomes. None has an error, since one refusal refuses all.
func answerBulk(c *httpx.Context, ids []uuid.UUID) error {
	if !isBulk(c) {
		return nil
	}
	return c.JSON(wire.NewList(wire.Map(ids, func(id uuid.UUID) map[string]any {
		return map[string]any{"id": id, "error": "", "object": "OrganizationBulkConfirmResponseModel"}
	})))
}
