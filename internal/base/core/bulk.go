package core

import (
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
)

// LimitBulk wraps a handler that holds a whole vault in memory. Few run at once, and only one for each account.
// A request takes its turn only when its body has arrived.
func (c *Core) LimitBulk(handler httpx.Handler) httpx.Handler {
	return func(request *httpx.Context) error {
		if err := request.Receive(); err != nil {
			return err
		}
		return c.bulkPerAccount.Do(request.Ctx(), auth.User(request).ID.String(), func() error {
			return c.bulk.Do(request.Ctx(), "", func() error { return handler(request) })
		})
	}
}

// LimitList wraps a handler that builds a long reply in memory. Few run at once for each account.
func (c *Core) LimitList(handler httpx.Handler) httpx.Handler {
	return func(request *httpx.Context) error {
		return c.lists.Do(request.Ctx(), auth.User(request).ID.String(), func() error { return handler(request) })
	}
}
