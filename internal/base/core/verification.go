package core

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// EmailVerification is the purpose of the link that verifies an account's address.
var EmailVerification = auth.Purpose{Name: "email-verification", Lifetime: 24 * time.Hour}

var errUnverified = httpx.Invalid("Verify your email address before you log in. " +
	"Open the link that was mailed to you, then log in again.").Coded("unverified")

// SignedLink returns a link to a screen of the web vault, which proves that its holder reads the account's mail.
func (c *Core) SignedLink(purpose auth.Purpose, screen string, user *store.User) (string, error) {
	token, err := c.Auth.SignFor(purpose, user)
	query := url.Values{"userId": {user.ID.String()}, "token": {token}, "email": {user.Email}}
	return c.Config.Link(screen, query), err
}

// MailVerification sends the link that verifies an account's address.
func (c *Core) MailVerification(request *httpx.Context, user *store.User) error {
	link, err := c.SignedLink(EmailVerification, "verify-email", user)
	if err != nil {
		return fmt.Errorf("sign the verification link: %w", err)
	}
	return c.DB.WriteAs(request.Ctx(), user, func(tx *gorm.DB) error {
		return c.Mail.Enqueue(tx, mail.Message{
			To: user.Email, Subject: "Verify your email address", Lifetime: EmailVerification.Lifetime,
			Body: "Open this link within a day to verify your address:\n\n" + link + "\n\nIf you did not ask for it, " +
				"do not open it. It would give your address to an account that someone else has made.",
		})
	})
}

// RequireVerifiedEmail refuses a login whose proofs were right, if the operator wants the address verified first.
func (c *Core) RequireVerifiedEmail(request *httpx.Context, user *store.User) error {
	if !c.Config.RequireVerifiedEmail || user.EmailVerified {
		return nil
	}
	if wire.IsSetAside(user.Email) {
		return c.requireEarlierUse(request, user)
	}
	err := c.AllowLoginMail(request, EmailVerification.Name, user)
	if err == nil {
		err = c.MailVerification(request, user)
	} else if httpx.Refusal(err).Status == http.StatusTooManyRequests {
		err = nil // the links that were sent still work
	}
	return cmp.Or[error](err, errUnverified)
}

// requireEarlierUse admits an account that was set aside if it has something to lose. It has no mailbox to verify.
func (c *Core) requireEarlierUse(request *httpx.Context, user *store.User) error {
	var devices, items int64
	tx := c.DB.Read(request.Ctx())
	err := cmp.Or(access.Devices(tx, user).Count(&devices).Error,
		tx.Model(&store.Cipher{}).Where(`"UserId" = ?`, user.ID).Count(&items).Error)
	if err == nil && devices+items == 0 {
		return httpx.Invalid("This account was never verified or used. Sign up again with an address of your own.")
	}
	return err
}
