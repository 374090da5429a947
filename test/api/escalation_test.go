package api_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

func TestAnAdminCannotReachAllCollectionsByChangingTheirOwnRole(t *testing.T) {
	acme := start(t).signUp("ada").foundTeam()
	acme.set(store.Columns{"AdminsReachAll": false})
	admin := acme.join("admin", store.RoleAdmin)
	custom := func(permission string) reply {
		return admin.put(acme.path+"/users/"+admin.memberID, obj{"type": store.RoleCustom, "permissions": obj{permission: true}})
	}
	custom("editAnyCollection").refused("your own access")
	custom("deleteAnyCollection").refused("your own access")
	custom("manageUsers").ok()
}

func TestAPolicyCannotPushOutACustomRoleThatAllowsMore(t *testing.T) {
	s := start(t)
	acme := s.signUp("ada").foundTeam()
	keyed, _ := s.signUpWithKey("policies")
	setter := acme.addMember(keyed, store.RoleCustom, isConfirmed, access.ManagePolicies)
	acme.join("users", store.RoleCustom, access.ManageUsers)
	acme.switchOn(setter, access.PolicyTwoStep, nil).refused("users@example.com outranks you")
	assert.Empty(t, acme.revokedNames())
}
