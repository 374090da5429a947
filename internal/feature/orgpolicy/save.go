package orgpolicy

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// statedPolicy is the body of older clients. Newer ones wrap it.
type statedPolicy struct {
	Type    *wire.Int                  `json:"type"`
	Enabled *bool                      `json:"enabled"`
	Data    map[string]json.RawMessage `json:"data"`
	Wrapped *statedPolicy              `json:"policy"`
}

func readPolicy(c *httpx.Context) (policy store.Policy, err error) {
	if policy.Type, err = typeOf(c); err != nil {
		return policy, err
	}
	stated := new(statedPolicy)
	if err := c.Bind(stated); err != nil {
		return policy, err
	}
	switch stated = cmp.Or(stated.Wrapped, stated); {
	case stated.Enabled == nil:
		return policy, httpx.Invalid("The field enabled is required.")
	case stated.Type != nil && *stated.Type != wire.Int(policy.Type):
		return policy, httpx.Invalid("The body and the path name different types of policy.")
	}
	kind := kinds[policy.Type]
	policy.Enabled = *stated.Enabled
	policy.Data, err = kind.checkData(stated.Data, policy.Enabled)
	return policy, err
}

func (s *Service) put(c *httpx.Context) error {
	policy, err := readPolicy(c)
	if err != nil {
		return err
	}
	if policy.Type == access.PolicyRequireSSO && policy.Enabled && !s.Config.SSO.Enabled() {
		return httpx.Invalid("This server has no single sign-on to require. Ask its operator.")
	}
	var done Enforcement
	err = s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) error {
		before, err := policiesOf(tx, member)
		if err != nil {
			return err
		}
		if err := before.checkDependencies(&policy); err != nil {
			return err
		}
		actor := audit.By(c, auth.User(c))
		if err := save(tx, actor, before[policy.Type], &policy); err != nil || !policy.Enabled {
			return err
		}
		if done, err = s.impose(tx, actor, member, policy.Type); err != nil || policy.Type != access.PolicyFIDO2 {
			return err
		}
		return endWeakerSessions(c, tx, member, before[policy.Type].Enabled)
	})
	if err != nil {
		return err
	}
	s.Announce(done)
	return c.JSON(render(policy))
}

// policySet is an organization's policy of every type, saved or not.
type policySet map[int]store.Policy

func policiesOf(tx *gorm.DB, member *access.Member) (policySet, error) {
	var saved []store.Policy
	err := access.Rows[store.Policy](tx, member).Find(&saved).Error
	policies := policySet{}
	for policyType := range kinds {
		policies[policyType] = store.Policy{OrganizationID: member.OrganizationID, Type: policyType}
	}
	for _, policy := range saved {
		policies[policy.Type] = policy
	}
	return policies, err
}

func (p policySet) checkDependencies(changed *store.Policy) error {
	const single = access.PolicySingleOrganization
	if changed.Enabled && kinds[changed.Type].needsSingle && !p[single].Enabled {
		return httpx.Invalid("Switch on %q first: %q depends on it.", kinds[single].name, kinds[changed.Type].name)
	}
	if changed.Type != single || changed.Enabled {
		return nil
	}
	for _, policyType := range slices.Sorted(maps.Keys(p)) {
		if p[policyType].Enabled && kinds[policyType].needsSingle {
			return httpx.Invalid("Switch off %q first: it depends on %q.", kinds[policyType].name, kinds[single].name)
		}
	}
	return nil
}

func save(tx *gorm.DB, actor audit.Actor, before store.Policy, policy *store.Policy) (err error) {
	policy.ID, policy.OrganizationID, policy.RevisionDate = before.ID, before.OrganizationID, tx.NowFunc()
	if before.ID == uuid.Nil {
		policy.ID = uuid.New()
		err = tx.Create(policy).Error
	} else {
		err = tx.Model(&store.Policy{}).Where(`"Id" = ?`, policy.ID).
			Updates(store.Columns{"Enabled": policy.Enabled, "Data": policy.Data, "RevisionDate": policy.RevisionDate}).Error
	}
	if err != nil {
		return err
	}
	entry := actor.Entry(tx, &policy.OrganizationID, audit.PolicyUpdated, &policy.ID)
	entry.Detail = kinds[policy.Type].name + map[bool]string{true: ": on", false: ": off"}[policy.Enabled]
	return store.Insert(tx, []store.Event{entry})
}

// impose revokes the members who do not meet a policy that has just been switched on. Whoever does so must meet it,
// and cannot use it to push a superior out. An owner therefore always remains.
func (s *Service) impose(tx *gorm.DB, actor audit.Actor, by *access.Member, policyType int) (Enforcement, error) {
	wanted, isCondition := conditions[policyType]
	if !isCondition {
		return Enforcement{}, nil
	}
	short, err := s.shortOf(tx, by.OrganizationID, policyType)
	if err != nil {
		return Enforcement{}, err
	}
	short = slices.DeleteFunc(short, func(member Violation) bool { return member.Revoked })
	meets := !slices.ContainsFunc(short, func(member Violation) bool { return member.MembershipID == by.ID })
	if meets && policyType == access.PolicyFIDO2 {
		// A key from before the server moved to this domain would lock its owner out.
		meets, err = exists(access.Fido2Keys(tx, actor.User).Where(`"Compromised" = ? AND "RpId" IN ('', ?)`, false, s.Config.FIDO2.RPID))
	}
	if err != nil || !meets {
		return Enforcement{}, cmp.Or[error](err, refusal("You must %s before you require that of others.", wanted.remedy))
	}
	for _, member := range short {
		if !by.Outranks(&store.Membership{Role: member.Role, Permissions: member.Permissions}) {
			return Enforcement{}, refusal("%s outranks you and would be revoked. Ask them to %s first.", member.Email, wanted.remedy)
		}
	}
	return revoke(tx, actor, short)
}

// endWeakerSessions ends what members may have won without a key: sessions and remembered devices as the policy
// comes on, and the sessions of API keys as it stops allowing them. The session that asks for this goes on.
func endWeakerSessions(c *httpx.Context, tx *gorm.DB, by *access.Member, wasOn bool) error {
	var users []uuid.UUID
	err := access.Rows[store.Membership](tx, by).Where(`"Revoked" = ? AND "UserId" IS NOT NULL`, false).Pluck("UserId", &users).Error
	if err != nil {
		return err
	}
	options, err := dataOf[fido2Options](access.Rows[store.Policy](tx, by).Where(`"Type" = ?`, access.PolicyFIDO2))
	if err != nil {
		return err
	}
	for _, id := range users {
		switch user := (&store.User{ID: id}); {
		case wasOn && options[0].AllowAPIKey:
		case wasOn:
			err = auth.EndAPIKeySessions(tx, user)
		case id == *by.UserID:
			others := access.Sessions(tx, user).Where(`"Id" <> ?`, auth.CallerOf(c).SessionID)
			err = cmp.Or(store.Delete(others).Error, auth.Revoke(tx, user, auth.RememberedDevice))
		default:
			err = auth.LogOutEverywhere(tx, user)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
