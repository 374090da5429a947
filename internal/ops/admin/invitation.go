package admin

import (
	"context"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Invite returns a link with which one account can be made: for that address, or for any if it is empty.
func (o *Operator) Invite(ctx context.Context, email string, byMail bool) (link string, err error) {
	email = wire.NormalEmail(email)
	switch {
	case byMail && email == "":
		return "", httpx.Invalid("An invitation by mail needs an address.")
	case byMail && !o.Mail.Enabled():
		return "", httpx.Invalid("This server is not set up to send mail. Pass the link on yourself.")
	}
	err = o.write(ctx, func(tx *gorm.DB) (err error) {
		if link, err = o.signups.Invite(tx, email, byMail); err != nil {
			return err
		}
		return o.actor.RecordForOperator(tx, audit.AccountInvited, nil, email)
	})
	if err != nil {
		return "", err
	}
	return link, nil
}

func invite(c *httpx.Context) error {
	var request struct {
		Email string `json:"email"`
		Mail  bool   `json:"mail"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	o := operatorOf(c)
	if email, err := wire.Email(request.Email); err == nil {
		if user, err := o.DB.UserByEmail(c.Ctx(), email); err != nil {
			return err
		} else if core.Holds(user) || user != nil && !request.Mail {
			return httpx.Invalid("%s already has an account.", email)
		}
	}
	link, err := o.Invite(c.Ctx(), request.Email, request.Mail)
	if err != nil {
		return err
	}
	return c.JSON(map[string]string{"link": link})
}
