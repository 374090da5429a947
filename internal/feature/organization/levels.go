package organization

import (
	"slices"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// powers let a member recover accounts or own the organization, or lead to that. A stolen session must not give them
// to an accomplice, who could then use them with the accomplice's own proof.
const powers = access.Own | access.Administer | access.ManageResetPassword | access.ManageUsers | access.ManagePolicies

func isPowerful(membership store.Membership) bool {
	return access.PermissionsOf(&membership)&powers != 0
}

// statedRole returns the role in a request. It is nil for one that is not valid, which the handler refuses.
func statedRole(c *httpx.Context) (*store.Membership, error) {
	var request roleRequest
	role := new(store.Membership)
	err := c.Peek(&request)
	if valid := request.applyTo(role) == nil; err != nil || !valid {
		return nil, err
	}
	return role, nil
}

// givesPower reports whether an invitation states a role with one of the powers.
func givesPower(c *httpx.Context) (bool, error) {
	role, err := statedRole(c)
	return role != nil && isPowerful(*role), err
}

// changesPower is givesPower for an edit. It is also true for a new role of a member who is enrolled in account
// recovery, because a lower role puts that account within the reach of more members.
func (s *Service) changesPower(c *httpx.Context) (bool, error) {
	role, err := statedRole(c)
	if role == nil || isPowerful(*role) {
		return role != nil, err
	}
	enrolled := access.Rows[store.Membership](s.DB.Read(c.Ctx()), core.MemberOf(c)).
		Where(`"Id" = ? AND "RecoveryKey" <> ''`, c.ID("id"))
	edited, err := store.Optional[store.Membership](enrolled)
	return edited != nil && (edited.Role != role.Role || edited.Permissions != role.Permissions), err
}

// namesPowerful reports whether a request, in either form, names a member whose role has one of the powers.
func (s *Service) namesPowerful(c *httpx.Context) (bool, error) {
	ids := []uuid.UUID{c.ID("id")}
	if isBulk(c) {
		var request struct {
			IDs  []uuid.UUID `json:"ids"`
			Keys []memberKey `json:"keys"`
		}
		if err := c.Peek(&request); err != nil {
			return false, err
		}
		ids = store.Distinct(append(request.IDs, wire.Map(request.Keys, func(k memberKey) uuid.UUID { return k.ID })...))
		if len(ids) > maxBulk {
			return false, checkCount("ids or keys", len(ids), maxBulk)
		}
	}
	named, err := findAll[store.Membership](access.Rows[store.Membership](s.DB.Read(c.Ctx()), core.MemberOf(c)), ids)
	return slices.ContainsFunc(named, isPowerful), err
}

// setsKeyPair reports whether a request gives the organization the key pair to which members encrypt their vault keys.
// A pair that exists cannot be replaced.
func setsKeyPair(c *httpx.Context) (bool, error) {
	var request settingsRequest
	err := c.Peek(&request)
	return request.Keys != nil && core.MemberOf(c).Organization.PublicKey == "", err
}
