package emergency

import (
	"cmp"
	"fmt"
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
	rel := &relationship{grantor: user, EmergencyAccess: store.EmergencyAccess{
		ID: uuid.New(), UserID: user.ID, Email: email, CreationDate: s.DB.Now(),
		Type: int(body.Type), WaitDays: int(body.WaitDays),
	}}
	err := s.DB.WriteAs(c.Ctx(), user, func(tx *gorm.DB) error {
		var all, same int64
		if err := access.EmergencyContacts(tx, user).Count(&all).Error; err != nil {
			return err
		}
		err := access.EmergencyContacts(tx, user).
			Where(`("Email" = ? OR "GranteeId" IN (SELECT "Id" FROM "User" WHERE "User"."Email" = ?))`, email, email).
			Count(&same).Error
		switch {
		case err != nil:
			return err
		case same > 0:
			return httpx.Invalid("%s is already among your emergency contacts.", email)
		case all >= maxContacts:
			return httpx.Invalid("An account may have at most %d emergency contacts.", maxContacts)
		}
		if err := tx.Create(&rel.EmergencyAccess).Error; err != nil {
			return err
		}
		if err := s.tellGrantor(tx, c, rel, core.Activity{Kind: "emergency-contact-invited"}); err != nil {
			return err
		}
		return s.mailInvitation(tx, rel)
	})
	if err != nil {
		return fmt.Errorf("save the invitation: %w", err)
	}
	return c.JSON(rel.showTo(user))
}

func (s *Service) reinvite(c *httpx.Context) error {
	rel, err := find(c, s.DB.Read(c.Ctx()), access.EmergencyContacts, invited)
	if err != nil {
		return err
	}
	if err := s.allowInvitation(c, rel.Email); err != nil {
		return err
	}
	return s.change(c, access.EmergencyContacts, []int{invited}, s.mailInvitation)
}

func (s *Service) allowInvitation(c *httpx.Context, email string) error {
	if !s.Mail.Enabled() {
		return nil
	}
	if err := s.AllowInvitation(c, email); err != nil {
		return err
	}
	return s.AllowMail(c, "emergency invitation", email)
}

// mailInvitation sends the invitation. It does not let the contact sign up if the operator's settings do not.
func (s *Service) mailInvitation(tx *gorm.DB, rel *relationship) error {
	token, err := s.Auth.Sign(invitation, rel.ID.String(), rel.Email)
	if err != nil {
		return fmt.Errorf("sign the invitation: %w", err)
	}
	signupAdvice := "tell the sender, because this server does not accept new accounts."
	switch s.Config.Signups {
	case config.SignupsOpen:
		signupAdvice = "create one first at " + s.Config.URL.String() + "/"
	case config.SignupsInvite:
		signupAdvice = "ask the server's operator for an invitation to sign up first."
	}
	// The link has Bitwarden's shape, so it also works with a copy of their web vault.
	link := s.Config.Link("accept-emergency", url.Values{
		"id": {rel.ID.String()}, "name": {rel.grantor.Email}, "email": {rel.Email}, "token": {token},
	})
	text := "invites you to be an emergency contact for their vault at " + s.Config.URL.String() + ".\n\n" +
		"To accept, open this link within five days and log in with this address:\n\n" + link + "\n\n" +
		"If you have no account there, " + signupAdvice
	return s.mailGrantee(tx, rel, "You are invited as an emergency contact", text)
}

// accept requires the mailed token if the server sends mail, because anyone can register an account with any address.
func (s *Service) accept(c *httpx.Context) error {
	var body struct {
		Token string `json:"token"`
	}
	if err := c.Bind(&body); err != nil {
		return err
	}
	user := auth.User(c)
	return s.change(c, access.EmergencyInvitations, nil, func(tx *gorm.DB, rel *relationship) error {
		id, email, err := s.Auth.Verify(invitation, strings.TrimSpace(body.Token))
		validToken := err == nil && id == rel.ID.String() && email == user.Email
		if s.Mail.Enabled() && !validToken {
			return httpx.Invalid("The invitation's token is wrong or has expired. Ask to be invited again.")
		}
		if user.PublicKey == "" {
			return httpx.Invalid("Your account has no key pair yet. Log in with an app once, then accept.")
		}
		withGrantor := access.EmergencyAsContact(tx, user).Where(`"UserId" = ?`, rel.UserID)
		existing, err := store.Optional[store.EmergencyAccess](withGrantor)
		if err != nil {
			return err
		}
		if existing != nil {
			return httpx.Invalid("You are already an emergency contact of this account.")
		}
		if err := rel.set(tx, store.Columns{"GranteeId": user.ID, "Email": "", "Status": accepted}); err != nil {
			return err
		}
		return s.tellGrantor(tx, c, rel, core.Activity{
			Kind: "emergency-contact-accepted", Subject: "Your emergency contact accepted",
			Text: "This contact accepted your invitation. Compare their key's fingerprint with them, then confirm them:",
		})
	})
}
