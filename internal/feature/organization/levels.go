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

// givesPower reports whether an invitation or an edit states a role with one of the powers.
func givesPower(c *httpx.Context) (bool, error) {
	var request roleRequest
	if err := c.Peek(&request); err != nil {
		return false, err
	}
	var role store.Membership
	err := request.applyTo(&role)
	return err == nil && isPowerful(role), nil // the handler refuses a role that is not valid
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
