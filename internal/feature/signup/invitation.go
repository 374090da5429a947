package signup

import (
	"context"
	"crypto/rand"
	"errors"
	"net/url"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// InvitationLifetime is how long an invitation link works.
const InvitationLifetime = 7 * 24 * time.Hour

var (
	invitation = auth.Purpose{Name: "invitation", Lifetime: InvitationLifetime}
	// A mailed invitation proves the address.
	mailedInvitation = auth.Purpose{Name: "invitation-mailed", Lifetime: InvitationLifetime}
	// First invitations are written to the log, so all of them are revoked when the first account is created.
	firstInvitation = auth.Purpose{Name: "first-invitation", Lifetime: InvitationLifetime}

	errBadInvitation = httpx.Invalid("The invitation has expired, was already used, or is for another address.")
)

// Invite returns a link with which one account can be made: for that address, or for any if it is empty.
// With byMail, it also sends the link to the address.
func (s *Service) Invite(tx *gorm.DB, email string, byMail bool) (link string, err error) {
	if s.Config.Signups == config.SignupsClosed {
		return "", httpx.Invalid("This server's sign-ups are closed: " +
			"set FIDOVAULT_SIGNUPS=invite for invitations to work.")
	}
	if email != "" {
		if email, err = wire.NewEmail(email); err != nil {
			return "", err
		}
	}
	if byMail {
		return s.mailInvitation(tx, email)
	}
	return s.invite(tx, invitation, email)
}

func (s *Service) mailInvitation(tx *gorm.DB, email string) (string, error) {
	link, err := s.invite(tx, mailedInvitation, email)
	if err != nil {
		return "", err
	}
	advice, err := core.SetAsideAdviceFor(tx, email)
	if err != nil {
		return "", err
	}
	body := "Open this link within a week to create your account at " + s.Config.URL.Host + ".\n\n" + link + advice
	return link, s.Mail.Enqueue(tx, mail.Message{To: email, Subject: "You are invited to a password vault", Body: body})
}

// FirstInvitation returns a link if the server needs invitations and has no account yet, and else "".
func (s *Service) FirstInvitation(ctx context.Context) (link string, err error) {
	if s.Config.Signups != config.SignupsInvite {
		return "", nil
	}
	anyone, err := store.Optional[store.User](s.DB.Read(ctx).Limit(1))
	if err != nil || anyone != nil {
		return "", err
	}
	err = s.DB.Write(ctx, func(tx *gorm.DB) (err error) {
		link, err = s.invite(tx, firstInvitation, "")
		return err
	})
	return link, err
}

func (s *Service) invite(tx *gorm.DB, purpose auth.Purpose, email string) (string, error) {
	token := auth.Token{Purpose: purpose, Subject: email, Secret: rand.Text()}
	parameters := url.Values{"invite": {token.Secret}}
	if email != "" {
		parameters.Set("email", email)
	}
	return s.Config.OwnLink("signup", parameters), s.Auth.Issue(tx, token)
}

// findInvitation returns nil when no invitation was presented.
func (s *Service) findInvitation(ctx context.Context, email, secret string) (*auth.Token, error) {
	if secret == "" {
		return nil, nil
	}
	for _, token := range []auth.Token{
		{Purpose: mailedInvitation, Subject: email, Secret: secret},
		{Purpose: invitation, Subject: email, Secret: secret},
		{Purpose: invitation, Secret: secret},
		{Purpose: firstInvitation, Secret: secret},
	} {
		if valid, err := s.Auth.IsTokenValid(ctx, token); err != nil || valid {
			return &token, err
		}
	}
	return nil, errBadInvitation
}

func (s *Service) spendInvitation(tx *gorm.DB, token *auth.Token) error {
	if token == nil {
		return nil
	}
	if err := s.Auth.Spend(tx, *token); errors.Is(err, auth.ErrBadToken) {
		return errBadInvitation
	} else if err != nil {
		return err
	}
	return EndFirstInvitations(tx)
}

// EndFirstInvitations revokes the links in the log. Call it in the transaction that creates an account.
func EndFirstInvitations(tx *gorm.DB) error {
	return tx.Where(`"UserId" IS NULL AND "Purpose" = ?`, firstInvitation.Name).Delete(&store.Token{}).Error
}
