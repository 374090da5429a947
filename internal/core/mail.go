package core

import (
	"time"

	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/limit"
	"github.com/fidovault/fidovault/internal/mail"
)

var (
	mailPerClient    = limit.Quota{Name: "mail per client", Count: 20, Per: time.Hour}
	mailPerRecipient = limit.Quota{Name: "mail per recipient", Count: 10, Per: time.Hour}
)

// AllowMail guards a route by which anyone can have mail sent to an address. It is called whether or not the
// address has an account, so that its refusals tell nothing either.
func (c *Core) AllowMail(request *httpx.Context, topic, recipient string) error {
	if !c.Mail.Enabled() {
		return httpx.Invalid("This server is not set up to send mail. Ask its operator for help.")
	}
	if err := c.Limiter.Use(request.Ctx(), mailPerClient, limit.Network(request.Addr)); err != nil {
		return err
	}
	return c.Limiter.Use(request.Ctx(), mailPerRecipient, topic+" "+recipient)
}

// Alert tells the owner of an address about a change to the account's security.
func (c *Core) Alert(recipient, subject, what string) {
	c.Mail.Send(mail.Message{To: recipient, Subject: subject, Body: what + "\n\nTime: " +
		c.DB.Now().Format("2 January 2006, 15:04 MST") +
		"\n\nIf this was not you, change your master password now and tell the server's operator."})
}
