package api_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/feature/identity"
	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

func (u *user) createOrganization(changes obj) reply {
	return u.post("/api/organizations", with(obj{"name": " Acme ", "key": sharedKey(), "keys": keyPair(),
		"collectionName": enc("first"), "planType": 0}, changes))
}

// mustSyncAfter asserts that a change moves the date by which the user's clients decide to sync.
func (u *user) mustSyncAfter(change func()) {
	u.t.Helper()
	before := typedAt[float64](u.get("/api/accounts/revision-date").ok(), "")
	u.server.Advance(time.Second)
	change()
	assert.Greater(u.t, typedAt[float64](u.get("/api/accounts/revision-date").ok(), ""), before)
}

func countRows[Row any](s *server) (count int64) {
	require.NoError(s.t, s.Core.DB.Read(s.t.Context()).Model(new(Row)).Count(&count).Error)
	return count
}

func TestAnOrganizationIsCreatedChangedAndDeleted(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	ada.unchangedBy(func() {
		ada.createOrganization(obj{"name": " "}).refused("name is required")
		ada.createOrganization(obj{"key": enc("not RSA")}).refused("encrypted with RSA")
		ada.createOrganization(obj{"collectionName": withoutMAC()}).refused("without a MAC")
		ada.createOrganization(obj{"billingEmail": "nobody"}).refused("not valid")
	})
	var path string
	ada.mustSyncAfter(func() { path = "/api/organizations/" + ada.createOrganization(nil).ok().text("id") })

	profile := ada.profile().ok().has(obj{
		"organizations.0.name": "Acme", "organizations.0.type": 0, "organizations.0.status": 2, "organizations.0.userId": ada.id,
		"organizations.0.hasPublicAndPrivateKeys": true, "organizations.0.ssoEnabled": false,
	})
	for _, flag := range []string{ // Android has no default for these
		"enabled", "selfHost", "usersGetPremium", "keyConnectorEnabled", "usePolicies", "useGroups", "useDirectory", "useEvents",
		"useTotp", "use2fa", "useApi", "permissions.manageResetPassword", "permissions.managePolicies",
	} {
		typedAt[bool](profile, "organizations.0."+flag)
	}
	ada.get("/api/accounts/organizations").ok().has(obj{"data": profile.at("organizations")})
	ada.get("/api/collections").ok().has(obj{"data.0.manage": true, "data.1": nil})

	ada.mustSyncAfter(func() { ada.put(path, obj{"name": "Acme Ltd"}).ok() })
	ada.put(path+"/collection-management", obj{"limitItemDeletion": true, "allowAdminAccessToAllCollectionItems": false}).ok()
	ada.get(path).ok().has(obj{
		"name": "Acme Ltd", "billingEmail": ada.email, "limitItemDeletion": true,
		"allowAdminAccessToAllCollectionItems": false, "limitCollectionCreation": true,
	})

	other := vaultcrypto.KeyPair{PublicKey: keyPair().PublicKey, EncryptedPrivateKey: enc("another")}
	ada.post(path+"/keys", other).refused("cannot be replaced")
	ada.put(path, obj{"keys": other}).refused("cannot be replaced")
	ada.post(path+"/keys", keyPair()).ok()
	ada.get(path + "/keys").ok().has(obj{"publicKey": keyPair().PublicKey, "privateKey": nil})

	ada.delete(path, obj{}).refused("master password is required")
	ada.delete(path, obj{"masterPasswordHash": "wrong"}).is(http.StatusBadRequest)
	ada.mustSyncAfter(func() { ada.delete(path, ada.proof(nil)).ok() })
	ada.profile().has(obj{"organizations": []any{}})
	assert.Zero(t, countRows[store.Organization](s)+countRows[store.Collection](s)+countRows[store.Membership](s))
}

func TestTheOperatorSaysWhoCreatesOrganizations(t *testing.T) {
	s := start(t, "ORGANIZATIONS_CREATORS= Ada@Example.com; @staff.example.org")
	s.signUp("ada").createOrganization(nil).ok()
	s.signUp("bob").createOrganization(nil).refused("Ask its operator")
	for domain, status := range map[string]int{"staff.example.org": http.StatusOK,
		"notstaff.example.org": http.StatusBadRequest} {
		u := s.newUser("cy")
		u.email = "cy@" + domain
		s.post("/identity/accounts/register", u.registration()).ok()
		u.logIn().createOrganization(nil).is(status)
	}
	launch(t, "ORGANIZATIONS_CREATORS=Nobody").signUp("ada").createOrganization(nil).refused("Ask its operator")
	launch(t, withMail, "ORGANIZATIONS_CREATORS=example.com").signUp("ada").createOrganization(nil).refused("Verify your email")
}

func TestATokenDoesNotGrowWithMemberships(t *testing.T) {
	ada := start(t).signUp("ada")
	alone := ada.grant(nil).ok().text("access_token")
	for range 20 {
		ada.foundTeam()
	}
	assert.Len(t, ada.profile().list("organizations"), 20)
	assert.Len(t, ada.grant(nil).ok().text("access_token"), len(alone))
}

func TestDeletingAnAccountSparesOrganizationsThatOthersAreIn(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	alone, shared := ada.foundTeam(), ada.foundTeam()
	alone.addMember(s.newUser("invitee"), store.RoleUser, isInvited)
	bob := shared.join("bob", store.RoleUser)
	shared.addGroup(shared.owner, bob)

	ada.unchangedBy(func() { ada.delete("/api/accounts", ada.proof(nil)).refused("last owner") })
	ada.put(shared.path+"/users/"+bob.memberID, obj{"type": 0}).ok()
	ada.delete("/api/accounts", ada.proof(nil)).ok()

	assert.Equal(t, []any{bob.email}, bob.get(shared.path+"/users").ok().pluck("data", "email"))
	assert.EqualValues(t, 1, countRows[store.Organization](s))
	assert.Contains(t, shared.logged(), int(audit.MemberDeleted))
}

func TestAMemberKeepsTheirPlaceUnderANewAddress(t *testing.T) {
	s := start(t)
	acme := s.signUp("ada").foundTeam()
	bob := acme.join("bob", store.RoleUser)
	link := acme.linkFor(acme.invite("robert@example.com", nil))
	bob.email = "robert@example.com"
	bob.post("/api/accounts/email",
		bob.proof(obj{"newEmail": bob.email, "newMasterPasswordHash": bob.hash, "key": bob.wrapped})).ok()

	bob.logIn().accept(link, nil).refused("already a member")
	acme.owner.get(acme.path + "/users/" + bob.memberID).ok().has(obj{"email": bob.email, "status": 2})
}

func TestDeletingAnOrganizationRemovesItsItemsAndFiles(t *testing.T) {
	s := start(t)
	acme := s.signUp("ada").foundTeam()
	bob := acme.joinAt("bob", canEdit)
	acme.grantGroup(acme.collectionID, acme.addGroup(bob), canView)
	bob.attach(acme.addShared(acme.collectionID), []byte("shared"))
	own := bob.addItem(nil)
	bob.attach(own, []byte("personal"))

	bob.mustSyncAfter(func() { acme.owner.delete(acme.path, acme.owner.proof(nil)).ok() })
	assert.Equal(t, []any{own}, bob.syncedIDs())
	for range 2 {
		require.NoError(t, s.Core.Files.Sweep(t.Context()))
		s.Advance(7 * time.Hour)
	}
	assert.EqualValues(t, 1, countRows[store.File](s))
}

func TestTheProfileTellsOfSingleSignOn(t *testing.T) {
	s := startSSO(t)
	ada := s.signUp("ada")
	acme := ada.foundTeam()
	ada.profile().has(obj{"organizations.0.ssoEnabled": true, "organizations.0.identifier": identity.SSOIdentifier,
		"organizations.0.ssoBound": false})
	acme.write(func(tx *gorm.DB, _ uuid.UUID) error {
		return tx.Create(&store.SsoLink{ID: uuid.New(), UserID: uuid.MustParse(ada.id), IdentityHash: make([]byte, 32),
			CreationDate: tx.NowFunc()}).Error
	})
	ada.profile().has(obj{"organizations.0.ssoBound": true})
	ada.get(acme.path + "/users").has(obj{"data.0.ssoBound": true})
}

func TestAPasswordCheckAnswersWithTheOrganizationsRules(t *testing.T) {
	ada := start(t).signUp("ada")
	ada.foundTeam().enforce(access.PolicyMasterPassword, `{"minLength":16,"requireUpper":true}`)
	ada.post("/api/accounts/verify-password", ada.proof(nil)).ok().
		has(obj{"minLength": 16, "requireUpper": true, "minComplexity": nil})
}
