package core

import (
	"time"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Strangers, accounts and logins have separate allowances, so that none can use up another's.
var (
	mailPerClient    = limit.Quota{Name: "mail per client", Count: 20, Per: time.Hour}
	mailPerRecipient = limit.Quota{Name: "mail per recipient", Count: 10, Per: time.Hour}

	mailPerAccount          = limit.Quota{Name: "mail per account", Count: 20, Per: time.Hour}
	mailPerAccountRecipient = limit.Quota{Name: "mail per account and recipient", Count: 10, Per: time.Hour}
	// mailPerClientRecipient keeps one person with many accounts from flooding a mailbox.
	mailPerClientRecipient = limit.Quota{Name: "mail per client and recipient", Count: 30, Per: time.Hour}

	loginMailPerClient = limit.Quota{Name: "login mail per client", Count: 10, Per: time.Hour}
	// Past loginMailPerAccount each address gets only loginMailUnderAttack. The account is never closed altogether,
	// or whoever has its password could lock the owner out.
	loginMailPerAccount  = limit.Quota{Name: "login mail per account", Count: 20, Per: time.Hour}
	loginMailUnderAttack = limit.Quota{Name: "login mail under attack", Count: 2, Per: time.Hour}

	errNoMail = httpx.Invalid("This server is not set up to send mail. Ask its operator for help.")
)

// AllowMail guards a route by which a caller can have mail sent to an address. It is called whether or not the
// address has an account, so that its errors do not reveal that either.
func (c *Core) AllowMail(request *httpx.Context, topic, recipient string) error {
	if !c.Mail.Enabled() {
		return errNoMail
	}
	client, wanted := limit.Network(request.Addr), topic+" "+recipient
	if auth.CallerOf(request).SessionID != uuid.Nil {
		account := auth.User(request).ID.String()
		return c.useAll(request,
			allowance{mailPerAccountRecipient, account + " " + wanted}, allowance{mailPerAccount, account},
			allowance{mailPerClientRecipient, client + " " + wanted})
	}
	blame(request, client)
	return c.useAll(request, allowance{mailPerClient, client}, allowance{mailPerRecipient, wanted})
}

// AllowLoginMail guards the mail that a login needs. Call it only after the login's first factor was right.
func (c *Core) AllowLoginMail(request *httpx.Context, topic string, user *store.User) error {
	if !c.Mail.Enabled() {
		return errNoMail
	}
	account := topic + " " + user.ID.String()
	client := account + " " + limit.Network(request.Addr)
	blame(request, client)
	if err := c.Limiter.Use(request.Ctx(), loginMailPerClient, client); err != nil {
		return err
	}
	if c.Limiter.Use(request.Ctx(), loginMailPerAccount, account) == nil {
		return nil
	}
	return c.Limiter.Use(request.Ctx(), loginMailUnderAttack, client)
}

type allowance struct {
	quota   limit.Quota
	subject string
}

// useAll stops at the first allowance that is used up, so that a refused request takes nothing from those after it.
func (c *Core) useAll(request *httpx.Context, allowances ...allowance) error {
	for _, each := range allowances {
		if err := c.Limiter.Use(request.Ctx(), each.quota, each.subject); err != nil {
			return err
		}
	}
	return nil
}

// blame names the share of the outbox into which the mail of a request without a session goes.
func blame(request *httpx.Context, cause string) {
	request.Request = request.Request.WithContext(mail.CausedBy(request.Ctx(), cause))
}
