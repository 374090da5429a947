package organization

import (
	"cmp"
	"slices"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/mail"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Invitations are rate limited, because anyone who can create an organization can have mail sent to any address.
var (
	mailPerInviter = limit.Quota{Name: "invitations per inviter", Count: 500, Per: time.Hour}
	mailPerInvitee = limit.Quota{Name: "invitations per invitee", Count: 10, Per: time.Hour}
)

func (s *Service) invite(c *httpx.Context) error {
	var request struct {
		memberRequest
		Emails []string `json:"emails"`
	}
	if err := c.Bind(&request); err != nil {
		return err
	}
	emails, err := readEmails(request.Emails)
	if err != nil {
		return err
	}
	if err := s.allowMail(c, emails); err != nil {
		return err
	}
	var invited []store.Membership
	err = s.reviseGrants(c, func(tx *gorm.DB, authorizer *access.CollectionAuthorizer) error {
		template := store.Membership{
			OrganizationID: authorizer.OrganizationID, CreationDate: s.DB.Now(), RevisionDate: s.DB.Now(),
		}
		if err := request.assign(authorizer.Member, &template); err != nil {
			return err
		}
		invited = wire.Map(emails, func(email string) store.Membership {
			template.ID, template.Email = uuid.New(), email
			return template
		})
		return inOrder(
			func() error { return checkInvitees(tx, authorizer.Member, emails) },
			func() error { return store.Insert(tx, invited) },
			func() error { return recordMembers(tx, actor(c), audit.MemberInvited, invited...) },
			func() error { return request.setAccess(tx, actor(c), authorizer, invited...) },
			func() error { return s.mailInvitations(tx, authorizer.Member, invited) },
		)
	})
	if err != nil {
		return err
	}
	// Bitwarden's clients ignore the reply. Ours need the ids, to ask for links.
	names := wire.Map(invited, func(m store.Membership) memberName { return person{Membership: m}.name() })
	return c.JSON(wire.NewList(names))
}

// readEmails skips blank entries and duplicates, which are common in a pasted list.
func readEmails(list []string) (emails []string, err error) {
	for _, entry := range store.Distinct(wire.Map(list, wire.NormalEmail)) {
		if entry == "" {
			continue
		}
		if _, err := wire.Email(entry); err != nil {
			return nil, httpx.Invalid("%.80q is not a valid email address.", entry)
		}
		emails = append(emails, entry)
	}
	return emails, checkCount("emails", len(emails), maxInvitations)
}

func checkInvitees(tx *gorm.DB, member *access.Member, emails []string) error {
	var taken []string
	existing := access.Rows[store.Membership](tx, member).Where(`"Email" IN ?`, emails)
	if err := existing.Pluck("Email", &taken).Error; err != nil {
		return err
	}
	if len(taken) > 0 {
		return httpx.Invalid("%s is already a member or invited. Nobody was invited.", slices.Min(taken))
	}
	return checkLimit[store.Membership](tx, member, len(emails), maxMembers, "members")
}

func (s *Service) reinvite(c *httpx.Context) error {
	ids, err := bindIDs(c)
	if err != nil {
		return err
	}
	invited, err := manageableMembers(s.DB.Read(c.Ctx()), core.MemberOf(c), ids...)
	if err != nil {
		return err
	}
	if !s.Mail.Enabled() {
		return httpx.Invalid("This server sends no mail. "+
			"Copy the invitation's link in %s, and give it to the person that you invited.", s.Config.OwnVaultInWords())
	}
	if err := s.allowMail(c, wire.Map(invited, func(m store.Membership) string { return m.Email })); err != nil {
		return err
	}
	err = s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) error {
		return inOrder(
			func() (err error) { invited, err = manageableMembers(tx, member, ids...); return },
			func() error { return s.mailInvitations(tx, member, invited) },
			func() error { return recordMembers(tx, actor(c), audit.MemberInvited, invited...) },
		)
	})
	if err != nil {
		return err
	}
	return answerBulk(c, ids)
}

// invitationLink is not available on a server that sends mail. Such a server trusts that an account owns its address,
// and the link would let the inviter register that address, or learn whether it has an account.
func (s *Service) invitationLink(c *httpx.Context) error {
	var link string
	err := s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) error {
		invited, err := manageableMembers(tx, member, c.ID("id"))
		if err != nil {
			return err
		}
		if s.Mail.Enabled() {
			return httpx.Invalid("This server sends invitations by mail. Send the invitation again instead.")
		}
		if link, err = s.issueLink(tx, &member.Organization, &invited[0], copiedSignup); err != nil {
			return err
		}
		return recordMembers(tx, actor(c), audit.MemberInvited, invited...)
	})
	if err != nil {
		return err
	}
	expires := wire.Time(s.DB.Now().Add(invitationLifetime))
	return c.JSON(map[string]any{"link": link, "expirationDate": expires, "object": "invitationLink"})
}

func (s *Service) allowMail(c *httpx.Context, emails []string) error {
	if !s.Mail.Enabled() {
		return nil
	}
	for _, email := range emails {
		if err := s.AllowInvitation(c, email); err != nil {
			return err
		}
		inviterErr := s.Limiter.Use(c.Ctx(), mailPerInviter, auth.User(c).ID.String())
		inviteeErr := s.Limiter.Use(c.Ctx(), mailPerInvitee, email)
		if err := cmp.Or(inviterErr, inviteeErr); err != nil {
			return err
		}
	}
	return nil
}

// mailInvitations issues new links, and mails them.
func (s *Service) mailInvitations(tx *gorm.DB, inviter *access.Member, invited []store.Membership) error {
	if !s.Mail.Enabled() {
		return nil
	}
	newcomer := "If you have no account there yet, the link lets you create one."
	if s.Config.Signups == config.SignupsClosed {
		newcomer = "You need an account there under this address. If you have none, tell the sender."
	}
	for i := range invited {
		link, err := s.issueLink(tx, &inviter.Organization, &invited[i], mailedSignup)
		if err != nil {
			return withMemberEmail(&invited[i], err)
		}
		advice := ""
		if s.Config.Signups != config.SignupsClosed {
			if advice, err = core.SetAsideAdviceFor(tx, invited[i].Email); err != nil {
				return err
			}
		}
		body := inviter.Email + " invites you to share passwords in this organization:\n\n" +
			inviter.Organization.Name + "\n\nOpen this link within a week to accept:\n\n" +
			link + "\n\n" + newcomer + " If you do not know the sender, ignore this mail." + advice
		message := mail.Message{To: invited[i].Email, Subject: "You are invited to an organization", Body: body}
		if err := s.Mail.Enqueue(tx, message); err != nil {
			return err
		}
	}
	return nil
}
