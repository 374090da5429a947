package orgpolicy

import (
	"cmp"
	"encoding/json"
	"fmt"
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
	stated = cmp.Or(stated.Wrapped, stated)
	switch {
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
	err = s.ReviseOrganization(c, func(tx *gorm.DB, member *access.Member) error {
		before, err := policiesOf(tx, member)
		if err != nil {
			return err
		}
		if err := before.checkDependencies(&policy); err != nil {
			return err
		}
		actor := audit.By(c, auth.User(c))
		if err := save(tx, actor, before[policy.Type], &policy); err != nil {
			return fmt.Errorf("save the policy: %w", err)
		}
		if !policy.Enabled {
			return nil
		}
		if err := s.enforceNewPolicy(tx, actor, member, policy.Type); err != nil {
			return fmt.Errorf("enforce the policy: %w", err)
		}
		if policy.Type != access.PolicyFIDO2 {
			return nil
		}
		return s.endWeakerSessions(tx, member, before[policy.Type].Enabled)
	})
	if err != nil {
		return err
	}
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
		columns := store.Columns{"Enabled": policy.Enabled, "Data": policy.Data, "RevisionDate": policy.RevisionDate}
		err = tx.Model(&store.Policy{}).Where(`"Id" = ?`, policy.ID).Updates(columns).Error
	}
	if err != nil {
		return err
	}
	entry := actor.Entry(tx, &policy.OrganizationID, audit.PolicyUpdated, &policy.ID)
	state := "off"
	if policy.Enabled {
		state = "on"
	}
	entry.Detail = kinds[policy.Type].name + ": " + state
	return store.Insert(tx, []store.Event{entry})
}

// enforceNewPolicy revokes the members who do not meet a policy that was just switched on. The caller must meet the
// policy, and cannot use it to revoke a member with a higher role. So an owner always remains.
func (s *Service) enforceNewPolicy(tx *gorm.DB, actor audit.Actor, by *access.Member, policyType int) error {
	wanted, isCondition := conditions[policyType]
	if !isCondition {
		return nil
	}
	violators, err := s.violationsOf(tx, by.OrganizationID, policyType)
	if err != nil {
		return err
	}
	violators = slices.DeleteFunc(violators, func(member Violation) bool { return member.Revoked })
	if slices.ContainsFunc(violators, func(member Violation) bool { return member.MembershipID == by.ID }) {
		return refusal("You must %s before you require that of others.", wanted.remedy)
	}
	for _, member := range violators {
		if !by.Outranks(&store.Membership{Role: member.Role, Permissions: member.Permissions}) {
			return refusal("%s outranks you and would be revoked. Ask them to %s first.",
				member.Email, wanted.remedy)
		}
	}
	_, err = s.revoke(tx, actor, violators)
	return err
}

// endWeakerSessions ends the logins that may have been made without a security key. When the policy is switched on, it
// spares only the caller's session and those of a key, so switching it again and again keeps nobody out. When the
// policy stops allowing API keys, it ends their sessions.
func (s *Service) endWeakerSessions(tx *gorm.DB, by *access.Member, wasOn bool) error {
	var users []uuid.UUID
	active := access.Rows[store.Membership](tx, by).Where(`"Revoked" = ? AND "UserId" IS NOT NULL`, false)
	if err := active.Pluck("UserId", &users).Error; err != nil {
		return err
	}
	options, err := dataOf[fido2Options](access.Rows[store.Policy](tx, by).Where(`"Type" = ?`, access.PolicyFIDO2))
	if err != nil {
		return err
	}
	if wasOn && options[0].AllowAPIKey {
		return nil
	}
	if err := store.LockUsers(tx, users...); err != nil {
		return err
	}
	for _, id := range users {
		if user := (&store.User{ID: id}); wasOn {
			err = s.Auth.EndCredentials(tx, user, auth.APIKeyCredential)
		} else {
			err = s.Auth.EndSessionsWithoutKey(tx, user)
		}
		if err != nil {
			return fmt.Errorf("end a member's sessions: %w", err)
		}
	}
	return nil
}
