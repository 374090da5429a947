package orgpolicy

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

var errNoPolicy = httpx.NotFound("Policy")

// InvitationCheck returns nil if secret is the open invitation of that address to that membership of the organization.
type InvitationCheck func(ctx context.Context, organization, membership uuid.UUID, email, secret string) error

// Mount registers the routes.
func (s *Service) Mount(r *httpx.Router, invited InvitationCheck) {
	const path = " /api/organizations/:org/policies"
	manager := s.Member(access.ManagePolicies)
	r.Handle(manager, s.list, "GET"+path)
	r.Handle(manager, s.get, "GET"+path+"/:type")
	editor := auth.When(auth.When(manager, enablesRecovery, s.Auth.WithRecentProof), s.changesKeyRule, s.Auth.WithRecentKey)
	r.Handle(editor, s.put, "PUT"+path+"/:type", "PUT"+path+"/:type/vnext")
	r.Handle(s.Member(access.ManagePolicies|access.ManageUsers), s.listViolations, "GET"+path+"/shortfalls")
	r.Handle(s.Auth.LoggedIn(), s.passwordPolicy, "GET"+path+"/master-password")
	r.Handle(httpx.Public, func(c *httpx.Context) error { return s.listForInvitee(c, invited) }, "GET"+path+"/token")
}

// enablesRecovery reports whether a request switches on the policy that lets admins set members' passwords.
func enablesRecovery(c *httpx.Context) (bool, error) {
	if policyType, err := typeOf(c); err != nil || policyType != access.PolicyAccountRecovery {
		return false, err
	}
	stated := new(statedPolicy)
	err := c.Peek(stated)
	enabled := cmp.Or(stated.Wrapped, stated).Enabled
	return enabled != nil && *enabled, err
}

// RequiresKeyOfCaller reports whether the FIDO2 policy of the organization in the path binds the caller. Whatever frees
// an account from that policy needs the key level, or a stolen secret could first lift the level and then pass it.
func (s *Service) RequiresKeyOfCaller(c *httpx.Context) (bool, error) {
	var count int64
	err := access.BindingPolicies(s.DB.Read(c.Ctx()), auth.User(c), access.PolicyFIDO2).
		Where(`"OrganizationId" = ?`, c.ID("org")).Count(&count).Error
	return count > 0, err
}

// changesKeyRule reports whether a request changes a FIDO2 policy that already binds its sender.
func (s *Service) changesKeyRule(c *httpx.Context) (bool, error) {
	if policyType, err := typeOf(c); err != nil || policyType != access.PolicyFIDO2 {
		return false, err
	}
	return s.RequiresKeyOfCaller(c)
}

// wantsOwn reports whether the client asks for the FIDO2 policy, which only this server has.
func wantsOwn(c *httpx.Context) bool {
	return strings.EqualFold(c.Query("own"), "true")
}

// typeOf returns the type of policy that the path names.
func typeOf(c *httpx.Context) (int, error) {
	policyType, err := strconv.Atoi(c.Param("type"))
	if _, known := kinds[policyType]; err != nil || !known {
		return 0, httpx.Invalid("This server has no policy of type %.20q.", c.Param("type"))
	}
	return policyType, nil
}

func (s *Service) list(c *httpx.Context) error {
	policies, err := policiesOf(s.DB.Read(c.Ctx()), core.MemberOf(c))
	if err != nil {
		return err
	}
	if !wantsOwn(c) {
		delete(policies, access.PolicyFIDO2)
	}
	types := slices.Sorted(maps.Keys(policies))
	return c.JSON(wire.NewList(wire.Map(types, func(policyType int) Reply { return render(policies[policyType]) })))
}

func (s *Service) get(c *httpx.Context) error {
	policyType, err := typeOf(c)
	if err != nil {
		return err
	}
	policies, err := policiesOf(s.DB.Read(c.Ctx()), core.MemberOf(c))
	if err != nil {
		return err
	}
	return c.JSON(render(policies[policyType]))
}

// listForInvitee shows the policies to an invitee, who may have no account or master password yet.
func (s *Service) listForInvitee(c *httpx.Context, invited InvitationCheck) error {
	query, organization := c.Request.URL.Query(), c.ID("org")
	membership, err := uuid.Parse(query.Get("organizationUserId"))
	if err != nil {
		return httpx.Invalid("The organizationUserId of the invitation is missing or damaged.")
	}
	// The plus of an address arrives as a space unless it was escaped.
	email := strings.ReplaceAll(strings.TrimSpace(query.Get("email")), " ", "+")
	if err := invited(c.Ctx(), organization, membership, email, query.Get("token")); err != nil {
		return err
	}
	policies := inForce(s.DB.Read(c.Ctx())).Where(`"OrganizationId" = ?`, organization)
	if !wantsOwn(c) {
		policies = knownToApps(policies)
	}
	replies, err := renderAll(policies)
	if err != nil {
		return err
	}
	return c.JSON(wire.NewList(replies))
}

// passwordPolicy is open to everyone that the policy applies to, because an unconfirmed member may set a password.
func (s *Service) passwordPolicy(c *httpx.Context) error {
	binding := access.BindingPolicies(s.DB.Read(c.Ctx()), auth.User(c), access.PolicyMasterPassword)
	policy, err := store.One[store.Policy](binding.Where(`"OrganizationId" = ?`, c.ID("org")), errNoPolicy)
	if err != nil {
		return err
	}
	return c.JSON(render(*policy))
}

type violationReply struct {
	MembershipID uuid.UUID `json:"organizationUserId"`
	Email        string    `json:"email"`
	PolicyType   int       `json:"type"`
	Revoked      bool      `json:"revoked"`
}

// listViolations includes policies that are off, so that an administrator sees who would be revoked by each.
func (s *Service) listViolations(c *httpx.Context) error {
	tx, organization := s.DB.Read(c.Ctx()), core.MemberOf(c).OrganizationID
	var all []Violation
	for _, policyType := range conditionTypes {
		violators, err := s.violationsOf(tx, organization, policyType)
		if err != nil {
			return err
		}
		all = append(all, violators...)
	}
	slices.SortStableFunc(all, func(a, b Violation) int { return cmp.Compare(a.Email, b.Email) })
	return c.JSON(wire.NewList(wire.Map(all, func(v Violation) violationReply {
		return violationReply{MembershipID: v.MembershipID, Email: v.Email, PolicyType: v.PolicyType, Revoked: v.Revoked}
	})))
}
