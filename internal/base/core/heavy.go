package core

import (
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
)

// Heavy wraps a handler that holds a whole vault in memory. Few run at once, and one account cannot take all turns.
func (c *Core) Heavy(handler httpx.Handler) httpx.Handler {
	return func(request *httpx.Context) error {
		return c.heavyPerAccount.Do(request.Ctx(), auth.User(request).ID.String(), func() error {
			return c.heavy.Do(request.Ctx(), "", func() error { return handler(request) })
		})
	}
}
