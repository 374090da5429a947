package organization

import (
	"strings"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

var permissionNames = map[string]access.Permission{
	"accessEventLogs": access.AccessEventLogs, "accessImportExport": access.AccessImportExport,
	"accessReports": access.AccessReports, "createNewCollections": access.CreateNewCollections,
	"editAnyCollection": access.EditAnyCollection, "deleteAnyCollection": access.DeleteAnyCollection,
	"manageGroups": access.ManageGroups, "managePolicies": access.ManagePolicies, "manageSso": access.ManageSSO,
	"manageUsers": access.ManageUsers, "manageResetPassword": access.ManageResetPassword, "manageScim": access.ManageSCIM,
}

// showPermissions sets flags only for a custom role. Clients know what the others allow.
func showPermissions(membership *store.Membership) map[string]bool {
	flags := make(map[string]bool, len(permissionNames))
	for name, permission := range permissionNames {
		flags[name] = membership.Role == store.RoleCustom && access.PermissionsOf(membership)&permission != 0
	}
	return flags
}

// roleRequest is the part of a request that gives a role.
type roleRequest struct {
	Type *wire.Int `json:"type"`
	// Clients put other things than flags in here too.
	Permissions map[string]wire.Flag `json:"permissions"`
}

// applyTo sets the role of membership.
func (r roleRequest) applyTo(membership *store.Membership) error {
	if r.Type == nil {
		return httpx.Invalid("The field type is required.")
	}
	membership.Role, membership.Permissions = store.Role(*r.Type), 0
	switch membership.Role {
	case store.RoleOwner, store.RoleAdmin, store.RoleUser:
	case store.RoleCustom:
		for name, permission := range permissionNames {
			if r.grants(name) {
				membership.Permissions |= int64(permission)
			}
		}
	default:
		return httpx.Invalid("The field type must be 0 (owner), 1 (admin), 2 (user) or 4 (custom).")
	}
	return nil
}

// grants matches a permission's name in any case, like every other key of a request.
func (r roleRequest) grants(name string) bool {
	for given, on := range r.Permissions {
		if bool(on) && strings.EqualFold(given, name) {
			return true
		}
	}
	return false
}

// assign is applyTo that fails if the role allows more than the giver's own.
func (r roleRequest) assign(giver *access.Member, membership *store.Membership) error {
	if err := r.applyTo(membership); err != nil {
		return err
	}
	if !giver.Outranks(membership) {
		return httpx.Invalid("You cannot give a role that allows more than your own.").Coded("forbidden")
	}
	return nil
}
