package organization

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/identity"
)

const invitationLifetime = 7 * 24 * time.Hour

// A link's secret is stored for two purposes, so that it can create one account and be accepted once.
var (
	joining = auth.Purpose{Name: "organization-join", Lifetime: invitationLifetime}
	// Only a mailed link proves that the user owns the address. The inviter has seen a copied link.
	mailedSignup = auth.Purpose{Name: "organization-signup-mailed", Lifetime: invitationLifetime}
	copiedSignup = auth.Purpose{Name: "organization-signup", Lifetime: invitationLifetime}

	errBadInvitation = httpx.Invalid("The invitation has expired, was already used, or is for another address. " +
		"Ask for a new one.").Coded("invitation")
)

func token(purpose auth.Purpose, membership uuid.UUID, secret string) auth.Token {
	return auth.Token{Purpose: purpose, Subject: membership.String(), Secret: strings.TrimSpace(secret)}
}

// revokeLinks makes an invitation's links stop working.
func revokeLinks(tx *gorm.DB, membership uuid.UUID) error {
	purposes := []string{joining.Name, mailedSignup.Name, copiedSignup.Name}
	return tx.Where(`"UserId" IS NULL AND "Purpose" IN ? AND "Subject" = ?`, purposes, membership.String()).
		Delete(&store.Token{}).Error
}

// issueLink replaces an invitation's link.
func (s *Service) issueLink(
	tx *gorm.DB, organization *store.Organization, invited *store.Membership, signup auth.Purpose,
) (string, error) {
	if invited.Status != store.MemberInvited || invited.Revoked {
		return "", httpx.Invalid("This invitation is no longer open.")
	}
	secret := rand.Text()
	var accounts int64
	err := inOrder(
		func() error { return revokeLinks(tx, invited.ID) },
		func() error { return s.Auth.Issue(tx, token(joining, invited.ID, secret)) },
		func() error { return s.Auth.Issue(tx, token(signup, invited.ID, secret)) },
		func() error {
			return tx.Model(&store.User{}).Where(`"Email" = ?`, invited.Email).Count(&accounts).Error
		},
	)
	if err != nil {
		return "", fmt.Errorf("issue the invitation link: %w", err)
	}
	parameters := url.Values{
		"organizationId":         {organization.ID.String()},
		"organizationUserId":     {invited.ID.String()},
		"organizationName":       {organization.Name},
		"email":                  {invited.Email},
		"token":                  {secret},
		"initOrganization":       {"false"},
		"orgUserHasExistingUser": {strconv.FormatBool(accounts > 0)},
	}
	if s.Config.SSO.Only {
		parameters.Set("orgSsoIdentifier", identity.SSOIdentifier)
	}
	// Bitwarden's web vault does not decode "+" as a space.
	return strings.ReplaceAll(s.Config.Link("accept-organization", parameters), "+", "%20"), nil
}

// Invitation is how a client presents an invitation's link when it registers an account.
type Invitation struct {
	MembershipID      wire.OptionalID `json:"organizationUserId"`
	OrganizationToken string          `json:"orgInviteToken"`
}

// SignupToken returns the token that lets an invitee register, which the caller must spend.
// It also reports whether the link was mailed, which proves the address.
func (s *Service) SignupToken(
	ctx context.Context, email string, invitation Invitation,
) (_ *auth.Token, mailed bool, err error) {
	invited, err := s.openInvitation(ctx, email, *cmp.Or(invitation.MembershipID.ID, &uuid.Nil))
	if err != nil {
		return nil, false, err
	}
	for _, purpose := range []auth.Purpose{mailedSignup, copiedSignup} {
		signup := token(purpose, invited.ID, invitation.OrganizationToken)
		if valid, err := s.Auth.IsTokenValid(ctx, signup); err != nil || valid {
			return &signup, purpose == mailedSignup, err
		}
	}
	return nil, false, errBadInvitation
}

func (s *Service) openInvitation(ctx context.Context, email string, id uuid.UUID) (*store.Membership, error) {
	invitations := access.Invitations(s.DB.Read(ctx), &store.User{Email: email})
	return store.One[store.Membership](invitations.Where(`"Id" = ?`, id), errBadInvitation)
}

// CheckInvitation fails unless the parameters of a link name an open invitation. It does not use up the link.
func (s *Service) CheckInvitation(ctx context.Context, organization, membership uuid.UUID, email, secret string) error {
	email, err := wire.Email(email)
	if err != nil {
		return errBadInvitation
	}
	invited, err := s.openInvitation(ctx, email, membership)
	if err != nil {
		return err
	}
	valid, err := s.Auth.IsTokenValid(ctx, token(joining, membership, secret))
	if err != nil {
		return fmt.Errorf("check the invitation link: %w", err)
	}
	if !valid || invited.OrganizationID != organization {
		return errBadInvitation
	}
	return nil
}
