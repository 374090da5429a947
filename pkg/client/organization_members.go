package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

// Role is a member's rank. The zero Role is [RoleUser], so that nobody is made an owner by omission.
type Role int

// The roles. Their numbers are not those on the wire.
const (
	RoleUser Role = iota
	RoleCustom
	RoleAdmin
	RoleOwner
)

var wireRoles = map[Role]string{RoleOwner: "0", RoleAdmin: "1", RoleUser: "2", RoleCustom: "4"}

// MarshalJSON implements json.Marshaler.
func (r Role) MarshalJSON() ([]byte, error) {
	if wireRoles[r] == "" {
		return nil, fmt.Errorf("%d is no role", r)
	}
	return []byte(wireRoles[r]), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (r *Role) UnmarshalJSON(data []byte) error {
	for role, number := range wireRoles {
		if number == string(data) {
			*r = role
			return nil
		}
	}
	return fmt.Errorf("%s is no role", data)
}

// MemberStatus is how far a membership has come. Only a confirmed one has rights.
type MemberStatus int

// The statuses, numbered as on the wire.
const (
	MemberRevoked MemberStatus = iota - 1
	MemberInvited
	MemberAccepted
	MemberConfirmed
)

// Terms are what a member is given.
type Terms struct {
	Role Role `json:"type"`
	// Permissions are those of [RoleCustom], by their names on the wire, such as "manageUsers".
	Permissions map[string]bool `json:"permissions"`
	// A nil list leaves a member's collections or groups as they are.
	Collections []Grant  `json:"collections"`
	GroupIDs    []string `json:"groups"`
}

// Member is a person's place in an organization.
type Member struct {
	ID string `json:"id"`
	// UserID and Name are empty until the invitation is accepted.
	UserID string       `json:"userId"`
	Name   string       `json:"name"`
	Email  string       `json:"email"`
	Status MemberStatus `json:"status"`
	Terms
}

// Members lists an organization's members, whatever their status.
func (s *Session) Members(ctx context.Context, organizationID string) ([]Member, error) {
	return list[Member](ctx, s, organizationPath(organizationID, "users")+"?includeCollections=true&includeGroups=true")
}

// Invite invites an address and returns the membership's id. A server without mail sends nothing: pass on
// [Session.InvitationLink].
func (s *Session) Invite(ctx context.Context, organizationID, email string, terms Terms) (memberID string, err error) {
	body := struct {
		Terms
		Emails []string `json:"emails"`
	}{terms, []string{email}}
	var reply struct{ Data [1]struct{ ID string } }
	err = s.Do(ctx, http.MethodPost, organizationPath(organizationID, "users", "invite"), body, &reply)
	return reply.Data[0].ID, err
}

// InvitationLink replaces an invitation's link and returns it. A server with mail refuses.
func (s *Session) InvitationLink(ctx context.Context, organizationID, memberID string) (string, error) {
	var reply struct{ Link string }
	err := s.Do(ctx, http.MethodPost, organizationPath(organizationID, "users", memberID, "invitation-link"), nil, &reply)
	return reply.Link, err
}

// invitation is what a link holds.
type invitation struct{ organizationID, memberID, token string }

func parseInvitation(link string) (invitation, error) {
	_, query, _ := strings.Cut(strings.TrimSpace(link), "?")
	values, _ := url.ParseQuery(query)
	parsed := invitation{values.Get("organizationId"), values.Get("organizationUserId"), values.Get("token")}
	if parsed.organizationID == "" || parsed.memberID == "" || parsed.token == "" {
		return parsed, errors.New("client: that is not the whole link of an invitation to an organization")
	}
	return parsed, nil
}

// AcceptInvitation accepts with the link. If the organization enrols its members in account recovery, trusted must
// hold its [Session.OrganizationFingerprint]; otherwise the error is [ErrUntrustedKey].
func (s *Session) AcceptInvitation(ctx context.Context, link string, trusted ...string) error {
	invited, err := parseInvitation(link)
	if err != nil {
		return err
	}
	var status struct{ ResetPasswordEnabled bool }
	err = s.Do(ctx, http.MethodGet, organizationPath(invited.organizationID, "auto-enroll-status"), nil, &status)
	if err != nil && !errors.Is(err, ErrNotFound) { // accepting says better why the invitation is not this account's
		return err
	}
	body := object{"token": invited.token}
	if status.ResetPasswordEnabled {
		userKey, err := s.UserKey()
		if err != nil {
			return err
		}
		if body["resetPasswordKey"], err = s.recoveryKey(ctx, invited.organizationID, userKey, trusted); err != nil {
			return err
		}
	}
	return s.Do(ctx, http.MethodPost, organizationPath(invited.organizationID, "users", invited.memberID, "accept"), body, nil)
}

// Fingerprint returns the phrase of the account's own key, for someone who is to confirm it.
func (s *Session) Fingerprint(ctx context.Context) (string, error) {
	var profile struct {
		ID string
		keyring
	}
	if err := s.Do(ctx, http.MethodGet, profilePath, nil, &profile); err != nil {
		return "", err
	}
	if _, err := s.wrapForSelf(&profile.keyring, vaultcrypto.NewKey()); err != nil {
		return "", err
	}
	return profile.pair().Fingerprint(profile.ID)
}

// ConfirmMember gives the organization's key to someone who has accepted. Get the fingerprint from that person and
// not from the server: if their key has another, the error is [ErrUntrustedKey].
func (s *Session) ConfirmMember(ctx context.Context, organizationID, memberID, fingerprint string) error {
	key, err := s.OrganizationKey(ctx, organizationID)
	if err != nil {
		return err
	}
	var reply struct {
		Data []struct{ UserID, Key string }
	}
	path := organizationPath(organizationID, "users", "public-keys")
	if err := s.Do(ctx, http.MethodPost, path, object{"ids": []string{memberID}}, &reply); err != nil {
		return err
	}
	if len(reply.Data) == 0 {
		return errors.New("client: the member does not wait for confirmation")
	}
	wrapped, err := wrapIfTrusted(key, reply.Data[0].Key, reply.Data[0].UserID, []string{fingerprint})
	if err != nil {
		return err
	}
	return s.Do(ctx, http.MethodPost, organizationPath(organizationID, "users", memberID, "confirm"), object{"key": wrapped}, nil)
}

// SetTerms changes a member's role, collections and groups.
func (s *Session) SetTerms(ctx context.Context, organizationID, memberID string, terms Terms) error {
	return s.Do(ctx, http.MethodPut, organizationPath(organizationID, "users", memberID), terms, nil)
}

// RevokeMembers takes members' rights away until they are restored: from all of them, or on an error none.
func (s *Session) RevokeMembers(ctx context.Context, organizationID string, memberIDs ...string) error {
	return s.bulk(ctx, http.MethodPut, organizationPath(organizationID, "users", "revoke"), memberIDs)
}

// RestoreMembers undoes [Session.RevokeMembers].
func (s *Session) RestoreMembers(ctx context.Context, organizationID string, memberIDs ...string) error {
	return s.bulk(ctx, http.MethodPut, organizationPath(organizationID, "users", "restore"), memberIDs)
}

// RemoveMembers ends memberships and invitations: all of them, or on an error none.
func (s *Session) RemoveMembers(ctx context.Context, organizationID string, memberIDs ...string) error {
	return s.bulk(ctx, http.MethodDelete, organizationPath(organizationID, "users"), memberIDs)
}
