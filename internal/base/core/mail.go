package core

import (
	"time"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
)

var (
	mailPerClient    = limit.Quota{Name: "mail per client", Count: 20, Per: time.Hour}
	mailPerRecipient = limit.Quota{Name: "mail per recipient", Count: 10, Per: time.Hour}
)

// AllowMail guards a route by which anyone can have mail sent to an address. It is called whether or not the
// address has an account, so that its errors do not reveal that either.
func (c *Core) AllowMail(request *httpx.Context, topic, recipient string) error {
	if !c.Mail.Enabled() {
		return httpx.Invalid("This server is not set up to send mail. Ask its operator for help.")
	}
	if err := c.Limiter.Use(request.Ctx(), mailPerClient, limit.Network(request.Addr)); err != nil {
		return err
	}
	return c.Limiter.Use(request.Ctx(), mailPerRecipient, topic+" "+recipient)
}
