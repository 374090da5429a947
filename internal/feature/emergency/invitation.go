package emergency

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const maxContacts = 50

var invitation = auth.Purpose{Name: "emergency-invitation", Lifetime: 5 * day}

func (s *Service) invite(c *httpx.Context) error {
	var body struct {
		terms
		Email string `json:"email"`
	}
	if err := c.Bind(&body); err != nil {
		return err
	}
	user := auth.User(c)
	email, emailErr := wire.Email(body.Email)
	if err := cmp.Or(emailErr, body.check()); err != nil {
		return err
	}
	if email == user.Email {
		return httpx.Invalid("You cannot be your own emergency contact.")
	}
	if err := s.allowInvitation(c, email); err != nil {
		return err
	}
	t := &relationship{grantor: user, EmergencyAccess: store.EmergencyAccess{
		ID: uuid.New(), UserID: user.ID, Email: email, Type: int(body.Type), WaitDays: int(body.WaitDays), CreationDate: s.DB.Now(),
	}}
	err := s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		var all, same int64
		err := cmp.Or(access.EmergencyContacts(tx, user).Count(&all).Error, access.EmergencyContacts(tx, user).
			Where(`("Email" = ? OR "GranteeId" IN (SELECT "Id" FROM "User" WHERE "User"."Email" = ?))`, email, email).Count(&same).Error)
		switch {
		case err != nil:
			return err
		case same > 0:
			return httpx.Invalid("%s is already among your emergency contacts.", email)
		case all >= maxContacts:
			return httpx.Invalid("An account may have at most %d emergency contacts.", maxContacts)
		}
		return tx.Create(&t.EmergencyAccess).Error
	})
	if err != nil {
		return err
	}
	s.tellGrantor(c, t, core.Activity{Kind: "emergency-contact-invited"})
	if err := s.mailInvitation(t); err != nil {
		return err
	}
	return c.JSON(t.showTo(user))
}

func (s *Service) reinvite(c *httpx.Context) error {
	t, err := find(c, s.DB.Read(c.Ctx()), access.EmergencyContacts, invited)
	if err != nil {
		return err
	}
	if err := s.allowInvitation(c, t.Email); err != nil {
		return err
	}
	return s.mailInvitation(t)
}

func (s *Service) allowInvitation(c *httpx.Context, email string) error {
	if !s.Mail.Enabled() {
		return nil
	}
	return s.AllowMail(c, "emergency invitation", email)
}

// mailInvitation never opens a way to sign up that the operator has not opened.
func (s *Service) mailInvitation(t *relationship) error {
	token, err := s.Auth.Sign(invitation, t.ID.String(), t.Email)
	if err != nil {
		return err
	}
	newcomer := "this server takes no new accounts, so tell the sender."
	switch s.Config.Signups {
	case config.SignupsOpen:
		newcomer = "create one first at " + s.Config.URL.String() + "/"
	case config.SignupsInvite:
		newcomer = "ask the server's operator for an invitation to sign up first."
	}
	// The link has Bitwarden's shape, so it also works with a copy of their web vault.
	link := s.Config.Link("accept-emergency", url.Values{"id": {t.ID.String()}, "name": {t.grantor.Email}, "email": {t.Email}, "token": {token}})
	s.tellGrantee(t, "You are invited as an emergency contact", "invites you to be an emergency contact for their vault at "+s.Config.URL.String()+
		".\n\nTo accept, open this link within five days and log in with this address:\n\n"+link+"\n\nIf you have no account there, "+newcomer)
	return nil
}

// accept needs the mailed token wherever there is mail: an account's address alone proves nothing about its holder.
func (s *Service) accept(c *httpx.Context) error {
	var body struct {
		Token string `json:"token"`
	}
	if err := c.Bind(&body); err != nil {
		return err
	}
	user := auth.User(c)
	t, err := s.change(c, access.EmergencyInvitations, nil, func(tx *gorm.DB, t *relationship) error {
		id, email, err := s.Auth.Verify(invitation, strings.TrimSpace(body.Token))
		if s.Mail.Enabled() && (err != nil || id != t.ID.String() || email != user.Email) {
			return httpx.Invalid("The invitation's token is wrong or has expired. Ask to be invited again.")
		}
		if user.PublicKey == "" {
			return httpx.Invalid("Your account has no key pair yet. Log in with an app once, then accept.")
		}
		twin, err := store.Optional[store.EmergencyAccess](access.EmergencyAsContact(tx, user).Where(`"UserId" = ?`, t.UserID))
		if err != nil || twin != nil {
			return cmp.Or[error](err, httpx.Invalid("You are already an emergency contact of this account."))
		}
		return t.set(tx, store.Columns{"GranteeId": user.ID, "Email": "", "Status": accepted})
	})
	if err == nil {
		s.tellGrantor(c, t, core.Activity{
			Kind: "emergency-contact-accepted", Subject: "Your emergency contact accepted",
			Text: "This contact accepted your invitation. Compare their key's fingerprint with them, then confirm them:",
		})
	}
	return err
}
