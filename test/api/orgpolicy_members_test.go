package api_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
)

// revokedNames returns the addresses of the revoked members.
func (o *team) revokedNames() (emails []string) {
	members := o.server.Core.DB.Read(o.server.t.Context()).Model(&store.Membership{}).
		Where(`"OrganizationId" = ? AND "Revoked" = ?`, o.id, true)
	require.NoError(o.server.t, members.Order(`"Email"`).Pluck("Email", &emails).Error)
	return emails
}

func (o *team) takeBack(m *teammate) reply {
	return o.owner.put(o.path+"/users/"+m.memberID+"/restore", nil)
}

// keyedTeam has an owner with a security key.
func (s *server) keyedTeam() (*team, *securityKey) {
	owner, key := s.signUpWithKey("owner")
	return owner.foundTeam(), key
}

func TestRequiringTwoStepRevokesThoseWithoutIt(t *testing.T) {
	s := start(t, withMail)
	o := s.signUp("owner").foundTeam()
	bare, guarded, passkeyOnly := o.join("bare", store.RoleUser), o.join("guarded", store.RoleUser),
		o.join("passkey", store.RoleUser)
	custom := o.join("custom", store.RoleCustom, access.ManagePolicies)
	o.join("admin", store.RoleAdmin)
	guarded.addAuthenticatorApp()
	passkeyOnly.addPasskey(newPasskey())

	o.owner.get(o.path + "/policies/shortfalls").ok().
		has(obj{"data.1": obj{"email": bare.email, "organizationUserId": bare.memberID, "type": 0, "revoked": false}})
	o.switchOn(custom, access.PolicyTwoStep, nil).refused("You must set up two-step login")
	assert.Empty(t, o.revokedNames())

	o.switchOn(o.owner, access.PolicyTwoStep, nil).ok()
	assert.Equal(t, []string{bare.email, custom.email, passkeyOnly.email}, o.revokedNames())
	assert.Contains(t, s.Mailbox.Take(t, bare.email, "revoked").Body, "set up two-step login")
	o.owner.get(o.path + "/events?subject=" + bare.memberID).has(obj{"data.0.type": 1520, "data.0.actingUserId": o.owner.id})

	o.takeBack(bare).refused("This member must first set up two-step login")
	bare.addKey(new(securityKey))
	o.takeBack(bare).ok()

	newcomer := s.signUp("newcomer")
	o.invite(newcomer.email, nil)
	link := o.mailedLink(newcomer.email)
	newcomer.accept(link, nil).refused("You must first set up two-step login")
	newcomer.addAuthenticatorApp()
	newcomer.accept(link, nil).ok()
}

func TestLosingTheLastFactorRevokes(t *testing.T) {
	s := start(t, withMail)
	o := s.signUp("owner").foundTeam()
	o.switchOn(o.owner, access.PolicyTwoStep, nil).ok()
	for name, lose := range map[string]func(m *teammate){
		"disable": func(m *teammate) {
			m.delete(twoFactor+"/webauthn/all", m.proof(nil)).is(http.StatusNoContent)
			assert.NotContains(t, o.revokedNames(), m.email)
			m.put(twoFactor+"/disable", m.proof(obj{"type": 0})).ok()
		},
		"provider": func(m *teammate) {
			m.put(twoFactor+"/disable", m.proof(obj{"type": 7})).ok()
			m.delete(twoFactor+"/authenticator", m.proof(nil)).ok()
		},
		"key": func(m *teammate) {
			m.delete(twoFactor+"/authenticator", m.proof(nil)).ok()
			m.delete(twoFactor+"/fido2", m.proof(obj{"id": m.keys().text("fido2Keys.0.id")})).ok()
		},
		"recovery": func(m *teammate) { m.grant(secondFactor("8", m.recoveryCode())).ok() },
	} {
		u, _ := s.signUpWithKey(name)
		u.addAuthenticatorApp()
		lose(o.addMember(u, store.RoleUser, isConfirmed))
		assert.Contains(t, o.revokedNames(), u.email)
		s.Mailbox.Take(t, u.email, "revoked")
	}
	o.owner.get(o.path + "/events?type=1004").has(obj{"data.0.actorEmail": "recovery@example.com"})
}

func TestASingleOrganizationKeepsItsMembersFromOthers(t *testing.T) {
	s := start(t)
	o, other := s.signUp("owner").foundTeam(), s.signUp("other").foundTeam()
	loyal, both := o.join("loyal", store.RoleUser), o.join("both", store.RoleUser)
	other.addMember(both.user, store.RoleUser, isAccepted)
	other.addMember(o.owner.user, store.RoleUser, isConfirmed)

	o.switchOn(o.owner, access.PolicySingleOrganization, nil).ok()
	assert.Equal(t, []string{both.email}, o.revokedNames())
	assert.Empty(t, other.revokedNames())
	o.takeBack(both).refused("leave all other organizations")
	loyal.createOrganization(nil).refused("cannot create an organization")
	loyal.accept(other.linkFor(other.invite(loyal.email, nil)), nil).refused("must first leave another organization")
	other.owner.accept(o.linkFor(o.invite(other.owner.email, nil)), nil).refused("leave all other organizations")
	o.owner.createOrganization(nil).ok()
}

func TestOnlySomeoneWithAKeyAndTheRankRequiresFIDO2(t *testing.T) {
	s := start(t)
	o := s.signUp("owner").foundTeam()
	admin := o.join("admin", store.RoleAdmin)
	admin.addKey(new(securityKey))
	o.owner.addAuthenticatorApp()
	o.switchOn(o.owner, access.PolicyFIDO2, nil).refused("You must add a security key")
	o.switchOn(admin, access.PolicyFIDO2, nil).refused("owner@example.com outranks you")

	o.owner.addKey(new(securityKey))
	require.NoError(t, s.exec(`UPDATE "Fido2Key" SET "RpId" = 'old.example.com' WHERE "UserId" = '`+o.owner.id+`'`))
	o.switchOn(o.owner, access.PolicyFIDO2, nil).refused("You must add a security key")
	o.owner.addKey(new(securityKey))
	o.switchOn(o.owner, access.PolicyFIDO2, nil).ok()

	assert.Empty(t, o.owner.sync().list("policies"))
	assert.NotContains(t, o.owner.get(o.path+"/policies").ok().pluck("data", "type"), 1000.0)
	assert.Contains(t, o.owner.get(o.path+"/policies?own=true").ok().pluck("data", "type"), 1000.0)
}

func TestWhereAnOrganizationRequiresFIDO2NothingWeakerLogsIn(t *testing.T) {
	s := start(t)
	o, ownersKey := s.keyedTeam()
	ada, bob, cy := o.join("ada", store.RoleUser), o.join("bob", store.RoleAdmin), o.join("cy", store.RoleUser)
	key, app, passkey := ada.addKey(new(securityKey)), ada.addAuthenticatorApp(), newPasskey()
	bobsApp := bob.addAuthenticatorApp()
	cy.addPasskey(passkey)
	apiKey := ada.post(accounts+"/api-key", ada.proof(nil)).ok().text("apiKey")
	byCode := secondFactor("5", ada.grant(with(ada.nextCode(app), obj{"twoFactorRemember": "1"})).ok().text("TwoFactorToken"))

	o.switchOn(o.owner, access.PolicyFIDO2, nil).ok()
	assert.Equal(t, []string{bob.email}, o.revokedNames())
	ada.requireLoggedOut()
	ada.requireAskedFor("7")
	ada.grant(byCode).asksForKey()
	ada.grant(ada.nextCode(app)).refused("does not accept")
	ada.apiKeyGrant(apiKey).refused("does not allow API keys")
	ada.grant(ada.remember(key)).ok()
	laptop := ada.addLoginRequest()
	ada.answerLogin(laptop, true).ok()
	ada.deviceGrant(laptop, ada.nextCode(app)).refused("does not accept")
	cy.logInWithPasskey(passkey).ok()
	cy.logInWith(passkey).ok() // the password alone was challenged

	o.switchOn(o.owner, access.PolicyFIDO2, obj{"allowApiKey": true}).failsCheck("key")
	o.owner.touchInSession(ownersKey).ok()
	o.switchOn(o.owner, access.PolicyFIDO2, obj{"allowApiKey": true}).ok()
	script := ada.elsewhere()
	script.useSession(script.apiKeyGrant(apiKey))
	o.switchOn(o.owner, access.PolicyFIDO2, nil).ok()
	script.profile().is(http.StatusUnauthorized)
	ada.profile().ok()

	// A session that was won with a code while revoked does not come back in.
	bob.useSession(bob.grant(bob.nextCode(bobsApp))).addKey(new(securityKey))
	o.takeBack(bob).ok()
	bob.requireLoggedOut()

	clone := key.Clone()
	ada.logInWith(key).ok()
	ada.logInWith(clone).refused("compromised")
	assert.Equal(t, []string{ada.email}, o.revokedNames())
}

func TestRequiringFIDO2NeverLocksTheLastOwnerOut(t *testing.T) {
	s := start(t, withMail)
	o, key := s.keyedTeam()
	owner, app := o.owner, o.owner.addAuthenticatorApp()
	o.switchOn(owner, access.PolicyFIDO2, nil).ok()
	owner.touchInSession(key).ok()
	owner.put(twoFactor+"/disable", owner.proof(obj{"type": 7})).refused("last owner of Team")

	clone, code := key.Clone(), owner.recoveryCode()
	owner.logInWith(key).ok()
	owner.logInWith(clone).refused("compromised")
	s.Mailbox.Take(t, owner.email, "does not meet")
	owner.grant(owner.nextCode(app)).refused("does not accept")
	owner.useSession(owner.grant(secondFactor("8", code))).get(o.path + "/policies").ok()
	require.NoError(t, s.RunJobs(t.Context()))
	short, err := s.Features.Policies.Violations(s.Core.DB.Read(t.Context()))
	require.NoError(t, err)
	require.Len(t, short, 1)
	assert.Equal(t, []any{owner.email, "Team", "Members must use FIDO2", false},
		[]any{short[0].Email, short[0].OrganizationName, short[0].PolicyName(), short[0].Revoked})

	second, _ := s.signUpWithKey("second")
	o.addMember(second, store.RoleOwner, isConfirmed)
	require.NoError(t, s.RunJobs(t.Context()))
	assert.Equal(t, []string{owner.email}, o.revokedNames())
}
