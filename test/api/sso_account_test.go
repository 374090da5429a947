package api_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/ops/admin"
)

const (
	ssoLink     = "/api/accounts/sso"
	setPassword = "/api/accounts/set-password"
)

func TestSSOMakesAnAccountThatSetsItsPasswordOnce(t *testing.T) {
	s := startSSO(t, "SIGNUPS=invite", "SSO_SIGNUPS=true", "SSO_SIGNUP_DOMAINS=@Example.com")
	ada := s.newUser("ada")
	for _, email := range []string{"ada@example.org", "ada@sub.example.com", "ada@notexample.com"} {
		ada.grant(s.codeFor(with(ada.asProviderKnows(), obj{"email": email}))).refused("does not create one")
	}
	inUserInfo := forgedLogin{claims: obj{"sub": "1"},
		userInfo: obj{"email": "Ada@Example.com", "email_verified": "true", "name": "Ada"}}
	ada.useSession(ada.grant(s.signOn(inUserInfo)).has(obj{
		"Key": nil, "AccountKeys": nil, "Kdf": 0, "KdfIterations": 600_000,
		"UserDecryptionOptions.HasMasterPassword": false, "UserDecryptionOptions.MasterPasswordUnlock": nil,
	}))
	ada.sync().has(obj{"profile.email": ada.email, "profile.name": "Ada", "userDecryption.masterPasswordUnlock": nil})
	ada.grant(obj{"password": ""}).refused("incorrect")

	late := s.newUser("late")
	first := s.linkIn(s.Logs(), "signup").Get("invite")
	s.post("/identity/accounts/register", with(late.registration(), obj{"invitationToken": first[:26]})).refused("invitation")

	// The calls of the apps, in their order.
	identifier := s.post("/api/organizations/domain/sso/verified", obj{"email": ada.email}).ok().
		text("data.0.organizationIdentifier")
	status := ada.get("/api/organizations/" + identifier + "/auto-enroll-status").ok().has(obj{"resetPasswordEnabled": false})
	ada.get("/api/organizations/" + status.text("id") + "/policies/master-password").is(http.StatusNotFound)
	ada.post(setPassword, with(ada.registration(), obj{"kdfIterations": 5000})).refused("")
	ada.post(setPassword, with(ada.registration(), obj{"key": withoutMAC()})).refused("")
	assert.Equal(t, oneWinnerOf(3), race(3, func(int) reply { return ada.post(setPassword, ada.registration()) }))

	ada.sync().has(obj{"userDecryption.masterPasswordUnlock.masterKeyWrappedUserKey": ada.wrapped,
		"profile.privateKey": keyPair().EncryptedPrivateKey})
	ada.post(setPassword, late.registration()).refused("already has a master password")
	ada.grant(nil).ok()
	ada.grant(s.codeFor(obj{"sub": "1"})).ok().has(obj{"Key": ada.wrapped, "UserDecryptionOptions.HasMasterPassword": true})
}

func TestSSOFindsAnAccountByAddressOnlyIfBothSidesVerifiedIt(t *testing.T) {
	s := startSSO(t, withMail)
	kim := s.signUp("kim")
	require.NoError(t, s.exec(`UPDATE "User" SET "EmailVerified" = '1'`))
	key, claims := kim.addKey(new(securityKey)), kim.asProviderKnows()
	for _, change := range []obj{{"email_verified": false}, {"email_verified": "false"}, {"email_verified": nil},
		{"email": nil}, {"email": "\u212Aim@example.com"}} {
		code := s.codeFor(with(claims, change))
		kim.grant(code).refused("has not verified")
		kim.grant(code).refused(codeGone)
	}
	kim.grant(s.codeFor(with(claims, obj{"email": "nobody@example.com"}))).refused("does not create one")

	code := s.codeFor(claims)
	options := kim.grant(code).asksForKey()
	kim.get(ssoLink).has(obj{"linkedDate": nil})
	kim.useSession(kim.grant(with(code, secondFactor("7", string(s.sign(key, s.page(), options).BitwardenJSON())))))
	assert.NotEmpty(t, kim.get(ssoLink).text("linkedDate"))
	assert.Contains(t, kim.get("/api/accounts/activity").pluck("data", "kind"), "sso-linked")

	// From here on the subject counts, and the address does not.
	kim.grant(s.codeFor(with(claims, obj{"sub": "the address's next owner"}))).refused("linked to another identity")
	kim.grant(s.codeFor(with(claims, obj{"sub": "SUBJECT OF " + kim.email}))).refused("linked to another identity")
	kim.grant(s.codeFor(with(claims, obj{"email": "new@example.com"}))).asksForKey()

	elsewhere := newForger(t).launch(t, "DATA_DIR="+s.Core.Config.DataDir, "DATABASE_URL="+s.Core.Config.DatabaseURL)
	elsewhere.token(with(kim.loginForm(), elsewhere.codeFor(obj{"sub": claims["sub"]}))).refused("has not verified")
}

func TestSSONeverLeadsIntoAnAccountThatSomeoneElseRegistered(t *testing.T) {
	s := startSSO(t, "SSO_SIGNUPS=true")
	squatter, ada := s.signUp("ada"), s.newUser("ada")
	code := s.codeFor(ada.asProviderKnows())
	ada.grant(code).refused("never verified").has(obj{"code": "link", "Email": ada.email})
	ada.grant(with(code, obj{"password": ada.hash})).refused("incorrect")
	squatter.get(ssoLink).has(obj{"linkedDate": nil})

	// Had she registered it herself, she would know the password.
	ada.grant(with(code, obj{"password": squatter.hash})).ok()
	ada.grant(s.codeFor(ada.asProviderKnows())).ok()
}

func TestAUserLinksAndUnlinksSSO(t *testing.T) {
	s := startSSO(t)
	ada, grace, atWork := s.signUp("ada"), s.signUp("grace"), obj{"sub": "employee 7"}
	request := s.linkRequest(ada, atWork)
	ada.post(ssoLink, with(request, obj{"masterPasswordHash": "wrong"})).refused("Invalid master password")
	ada.post(ssoLink, request).ok().has(obj{"issuer": s.provider.URL, "required": false})
	grace.post(ssoLink, with(request, grace.proof(nil))).refused(codeGone)
	grace.post(ssoLink, s.linkRequest(grace, atWork)).refused("linked to another account")
	grace.post(ssoLink, with(s.linkRequest(grace, obj{"sub": "8"}), obj{"codeVerifier": "other"})).refused("code_verifier")
	ada.post(ssoLink, s.linkRequest(ada, obj{"sub": "8"})).refused("linked to another identity")
	assert.Equal(t, ada.id, ada.elsewhere().useSession(ada.grant(s.codeFor(atWork))).id)

	grace.delete(ssoLink, grace.proof(nil)).refused("not linked")
	ada.delete(ssoLink, obj{}).refused("master password")
	ada.delete(ssoLink, ada.proof(nil)).ok().has(obj{"linkedDate": nil})
	ada.grant(s.codeFor(atWork)).refused("has not verified")

	grace.post(ssoLink, s.linkRequest(grace, atWork)).ok()
	grace.delete("/api/accounts", grace.proof(nil)).ok()
	ada.post(ssoLink, s.linkRequest(ada, atWork)).ok()
}

func TestTheOperatorCanRequireSSO(t *testing.T) {
	s := startSSO(t, "SSO_ONLY=true")
	ada := s.newUser("ada")
	s.post("/identity/accounts/register", ada.registration()).ok()
	ada.grant(obj{"password": "wrong"}).refused("incorrect")
	ada.grant(nil).refused("single sign-on").has(obj{"SsoOrganizationIdentifier": "fidovault"})

	ada.useSession(ada.grant(with(s.codeFor(ada.asProviderKnows()), obj{"password": ada.hash})))
	passkey := newPasskey()
	ada.addPasskey(passkey)
	ada.logInWithPasskey(passkey).refused("single sign-on")
	ada.apiKeyGrant(ada.post("/api/accounts/api-key", ada.proof(nil)).ok().text("apiKey")).ok()
	ada.delete(ssoLink, ada.proof(nil)).refused("cannot be unlinked")
	ada.refresh().ok()

	// The provider has made her a new identity, and only the operator can let that in.
	renewed := with(ada.asProviderKnows(), obj{"sub": "hired again"})
	ada.grant(s.codeFor(renewed)).refused("linked to another identity")
	s.fromShell(admin.UnlinkSSO, ada)
	assert.Equal(t, []string{"account-unlinked||" + ada.email}, s.operatorLog())
	ada.grant(with(s.codeFor(renewed), obj{"password": ada.hash})).ok()
}

func TestTheKeyPolicyHoldsAfterSSO(t *testing.T) {
	s := startSSO(t, "SSO_SIGNUPS=true", "POLICY_REQUIRE=fido2")
	ada := s.newUser("ada")
	ada.grant(s.codeFor(ada.asProviderKnows())).failsCheck("enrolment")
	code := s.signOn(forgedLogin{claims: ada.asProviderKnows()},
		obj{"client_id": "web", "redirect_uri": s.URL + "/sso-connector.html"})
	ada.caller = s.withHeader("Authorization", "Bearer "+ada.grant(code).ok().has(obj{"EnrolmentRequired": true}).
		text("access_token"))
	ada.get("/api/sync").failsCheck("enrolment")
	ada.post(setPassword, ada.registration()).ok()
	ada.addKey(new(securityKey))
	ada.grant(s.codeFor(ada.asProviderKnows())).asksForKey()
}

func TestADisabledAccountGetsNoSessionAndKeepsNone(t *testing.T) {
	s := startSSO(t)
	ada, passkey := s.linked("ada"), newPasskey()
	ada.addPasskey(passkey)
	apiKey := ada.post("/api/accounts/api-key", ada.proof(nil)).ok().text("apiKey")
	require.NoError(t, s.exec(`UPDATE "User" SET "Disabled" = '1'`))
	ada.requireLoggedOut()
	for _, answer := range []reply{ada.grant(nil), ada.logInWithPasskey(passkey), ada.apiKeyGrant(apiKey),
		ada.grant(s.codeFor(ada.asProviderKnows()))} {
		answer.refused("is disabled")
	}
	ada.grant(obj{"password": "wrong"}).refused("incorrect")
	ada.apiKeyGrant("wrong").refused("incorrect")

	require.NoError(t, s.exec(`UPDATE "User" SET "Disabled" = '0', "ForcePasswordReset" = '1'`))
	ada.grant(nil).ok().has(obj{"ForcePasswordReset": true})
}

func TestAnOrganizationCanRequireSSO(t *testing.T) {
	s := startSSO(t)
	o := s.signUp("owner").foundTeam()
	ada, passkey := o.join("ada", store.RoleUser), newPasskey()
	exempt := []*teammate{o.owner, o.join("admin", store.RoleAdmin), o.addMember(s.signUp("revoked"), store.RoleUser,
		isRevoked), o.addMember(s.signUp("invited"), store.RoleUser, isInvited)}
	ada.post(ssoLink, s.linkRequest(ada.user, ada.asProviderKnows())).ok()
	ada.delete(ssoLink, ada.proof(nil)).ok()
	assert.Subset(t, o.logged(), []int{int(audit.MemberFirstSSOLogin), int(audit.MemberUnlinkedSSO)})
	ada.addPasskey(passkey)
	apiKey := ada.post("/api/accounts/api-key", ada.proof(nil)).ok().text("apiKey")
	approved := ada.addLoginRequest()
	ada.answerLogin(approved, true).ok()

	o.enforce(access.PolicyRequireSSO, "")
	for _, answer := range []reply{ada.grant(nil), ada.logInWithPasskey(passkey), ada.apiKeyGrant(apiKey),
		ada.deviceGrant(approved, nil)} {
		answer.refused("must log in with single sign-on")
	}
	for _, member := range exempt {
		member.grant(nil).ok()
	}
	ada.post(ssoLink, s.linkRequest(ada.user, ada.asProviderKnows())).ok().has(obj{"required": true})
	ada.grant(s.codeFor(ada.asProviderKnows())).ok()
	ada.delete(ssoLink, ada.proof(nil)).refused("cannot be unlinked")

	s.restart().token(ada.loginForm()).ok() // without a provider, the policy would lock her out
}
