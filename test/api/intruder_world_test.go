package api_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/ops/admin"
	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

// protection is a policy, and what the owner has set up under it. Unless it has no factor, the account has security keys
// and mailed codes. It always has passkeys.
type protection struct {
	name string
	// column is the heading under which the threat model describes it.
	column string
	// require is the operator's policy.
	require                         string
	noFactor, byOrganization, admin bool
}

var protections = []protection{
	{name: "no second factor", column: "No second factor", noFactor: true},
	{name: "no policy", column: "Second factor"},
	{name: "second-factor", column: "Second factor", require: "second-factor"},
	{name: "fido2", column: "FIDO2 required", require: "fido2"},
	{name: "organization", column: "FIDO2 required", byOrganization: true},
	{name: "admin", column: "Admin", admin: true},
	{name: "admin with only passkeys", column: "Admin with only passkeys", admin: true, noFactor: true},
}

func (p protection) requiresKeys() bool { return p.require == "fido2" || p.byOrganization || p.admin }
func (p protection) acceptsCodes() bool {
	return !p.noFactor && p.require != "fido2" && !p.byOrganization
}

const (
	ownersPassword = "the owner's master password"
	// proofTTL is longer than the default, so that a fresh session stays fresh on a slow machine.
	proofTTL = 20 * time.Minute
)

var ownersMasterKey = sync.OnceValue(func() vaultcrypto.MasterKey {
	return must(vaultcrypto.DeriveMasterKey(ownersPassword, "owner@example.com", vaultcrypto.DefaultKDF()))
})

// target is the world of the intruder tests: an account that owns an organization and one of everything personal.
type target struct {
	*world
	protection
	sso                  ssoServer
	owner                *user
	key, passkey         *securityKey
	apiKey, recoveryCode string
	// colleague is enrolled in the account recovery of the owner's organization.
	colleague *teammate
	// The accomplice owns club, which has account recovery. The owner is a member, and is not enrolled.
	accomplice    *user
	accompliceKey *securityKey
	club          *team
	// employer has the FIDO2 policy, if the protection comes from an organization.
	employer *team
	slots    slots
	// What the owner's logins have left behind.
	oldSession, freshSession *user
	remembered               obj
}

// buildTarget furnishes the account on a server without mail or policy, and then restarts the server with both.
func buildTarget(t *testing.T, p protection) *target {
	t.Parallel()
	s := launch(t)
	// Counters stay 0, so that restoring the database does not look like a clone.
	steady := func() *securityKey { return &securityKey{UserVerified: true, ZeroCounter: true} }
	g := &target{protection: p, key: steady(), passkey: steady(), accompliceKey: steady()}
	home := s.buildTenant("home", s.signUp("co-owner"))
	g.furnishOwner(home)
	g.accomplice = s.signUp("accomplice")
	g.accomplice.addPasskey(g.accompliceKey)
	employer, _ := s.signUpWithKey("employer")
	g.club, g.employer = g.accomplice.foundTeam(), employer.foundTeam()
	g.club.enforce(access.PolicyAccountRecovery, "")
	g.slots["club"], g.slots["clubMember"] = g.club.id, g.club.addMember(g.owner, store.RoleUser, isConfirmed).memberID
	g.employer.addMember(g.owner, store.RoleAdmin, isConfirmed)
	g.slots["employer"] = g.employer.id
	require.NoError(t, s.exec(`UPDATE "User" SET "EmailVerified" = '1'`))

	provider := newForger(t)
	restart := func(require string) {
		g.sso = ssoServer{s.restart(withMail, "POLICY_REQUIRE="+cmp.Or(require, "none"), "FIDO2_CHALLENGE_TTL=30m",
			"PROOF_TTL="+proofTTL.String(),
			"SSO_ISSUER="+provider.URL, "SSO_CLIENT_ID=vault", "SSO_CLIENT_SECRET=secret"), provider}
		s = g.sso.server
		g.owner, g.accomplice = g.owner.at(s), g.accomplice.at(s)
		home.server, g.club.server, g.employer.server = s, s, s
	}
	restart("")
	if p.noFactor {
		g.owner.post(twoFactor+"/disable", g.owner.proof(obj{"type": 7})).ok()
	} else {
		g.owner.addKey(g.key)
		g.owner.addEmailMethod(g.owner.email)
	}
	if p.require != "" {
		restart(p.require)
	}
	if p.byOrganization {
		g.employer.enforce(access.PolicyFIDO2, `{"allowApiKey":true}`)
	}
	if p.admin {
		s.fromShell(admin.GrantAdmin, g.owner)
	}
	g.world = &world{server: s, home: home, tables: must(s.Core.DB.Tables()), restoresProof: true}
	g.owner.useSession(g.ownersLogin(nil))
	g.apiKey = g.owner.post(accounts+"/api-key", g.owner.proof(nil)).ok().text("apiKey")
	if !p.noFactor {
		g.recoveryCode = g.owner.recoveryCode()
	}
	// Fewer rows make each comparison of the database cheaper.
	altering(`DELETE FROM "Event"`, `DELETE FROM "Activity"`, `DELETE FROM "Session" WHERE "UserId" <> '$myID'`,
		`DELETE FROM "Device" WHERE "UserId" <> '$myID'`)(g)
	g.keep()
	return g
}

// furnishOwner takes the tenant's member, who has one of everything, and gives them real keys and the role of an owner.
func (g *target) furnishOwner(home *tenant) {
	s, owner := home.server, home.member.user
	next := *owner
	next.email, next.hash = "owner@example.com", ownersMasterKey().PasswordHash(ownersPassword)
	next.wrapped = ownersMasterKey().Stretch().Wrap(userKey)
	owner.addPasskey(g.passkey)
	owner.post(accounts+"/email", owner.flatChange(&next, obj{"newEmail": next.email, "token": "none"})).ok()
	g.owner = next.useSession(next.logInWithPasskey(g.passkey))
	home.member.user = g.owner
	home.grantBoth(home.member, canManage)
	require.NoError(s.t, s.exec(fmt.Sprintf(`UPDATE "Membership" SET "Role" = %d WHERE "Id" = '%s'`,
		store.RoleOwner, home.member.memberID)))
	g.colleague = home.join("colleague", store.RoleUser)
	home.enrol(g.colleague)
	ownerAt := func(name string, state memberState) string {
		return home.addMember(s.signUp(name), store.RoleOwner, state).memberID
	}

	g.slots = slots{
		"enc": enc("text"), "rsa": sharedKey(), "publicKey": keyPair().PublicKey, "policy": "2", "soon": inHours(48),
		"password": "never sent", "myEmail": g.owner.email, "myDevice": g.owner.device, "token": "made-up",
		"recovery": fmt.Sprint(access.PolicyAccountRecovery), "fido2": fmt.Sprint(access.PolicyFIDO2),
	}
	maps.Copy(g.slots, home.shared)
	maps.Copy(g.slots, home.personal)
	maps.Copy(g.slots, slots{
		"member": g.colleague.memberID, "user": g.colleague.id,
		"acceptedOwner": ownerAt("applicant", isAccepted), "revokedOwner": ownerAt("revoked", isRevoked),
	})
	for _, c := range emergencyContacts {
		grantor, contact := g.owner, s.signUp(strings.ToLower(c.slot))
		if c.status == 4 {
			grantor, contact = contact, grantor
		}
		g.slots[c.slot] = strings.TrimPrefix(grantor.entrust(contact, c.kind, c.status), emergencyRoot)
	}
}

// ownersLogin gives the master password and the security key. An account without a second factor uses its passkey.
func (g *target) ownersLogin(fields obj) reply { return g.loginOn(g.owner, fields) }

func (g *target) loginOn(device *user, fields obj) reply {
	if g.noFactor {
		return device.logInWithPasskey(g.passkey)
	}
	return device.grant(with(secondFactor("7", string(device.assertion(g.key))), fields))
}

// leaveTraces makes the logins that an intruder may steal from. Keys open all of them, which is the worst case.
func (g *target) leaveTraces() {
	g.oldSession, g.freshSession = g.owner.elsewhere(), g.owner.elsewhere()
	grant := g.loginOn(g.oldSession, obj{"twoFactorRemember": "1"})
	g.oldSession.useSession(grant)
	token, _ := grant.at("TwoFactorToken").(string)
	g.remembered = with(secondFactor("5", cmp.Or(token, "none")), obj{"deviceIdentifier": g.oldSession.device})
	g.Advance(proofTTL + time.Second)
	g.freshSession.useSession(g.loginOn(g.freshSession, nil))
	g.slots["loginRequest"] = g.owner.useSession(g.ownersLogin(nil)).addLoginRequest()
}

// identity is a person at the provider, whose ID token is valid however far the server's clock has moved.
func (g *target) identity(subject string) obj {
	return obj{"sub": subject, "exp": g.Now().Add(time.Hour).Unix()}
}

func (g *target) fill(text string) string {
	return slotName.ReplaceAllStringFunc(text, func(name string) string {
		require.NotEmpty(g.t, g.slots[name[1:]], "no slot %s", name)
		return g.slots[name[1:]]
	})
}

// keep makes the present contents those that undoChanges brings back, and returns the earlier ones.
func (g *target) keep() (earlier contents) {
	g.awaitMail()
	earlier, g.initial = g.initial, g.read()
	return earlier
}

func (g *target) returnTo(earlier contents) {
	g.initial = earlier
	g.undoChanges()
}

// undoChanges restores the database, and returns the rows that differed, except those of some tables.
func (g *target) undoChanges(except ...string) []string {
	g.awaitMail()
	return slices.DeleteFunc(g.restore(), func(row string) bool {
		table, _, _ := strings.Cut(row, "[")
		return slices.Contains(except, table)
	})
}

// awaitMail keeps the outbox from changing while the database is read.
func (g *target) awaitMail() { g.Core.Mail.Flush(g.t.Context()) }

func rowsWhere[Row any](g *target, condition string, values ...any) (rows []Row) {
	require.NoError(g.t, g.Core.DB.Read(g.t.Context()).Where(condition, values...).Find(&rows).Error)
	return rows
}

// safeguards is all that decides who gets into the owner's account and the colleague's.
type safeguards struct {
	// credentials must stay as they are.
	credentials []string
	// trust is what lets another person in. Any session may take it away, but none may add to it.
	trust []string
}

func (g *target) safeguards() (s safeguards) {
	const ofOwner = `"UserId" = ?`
	add := func(list *[]string, parts ...any) { *list = append(*list, fmt.Sprintln(parts...)) }
	for _, u := range rowsWhere[store.User](g, `"Id" IN ?`, []string{g.owner.id, g.colleague.id}) {
		add(&s.credentials, "password", u.Email, b64url(u.PasswordHash), u.KDFIterations, u.UserKey, u.Disabled)
		add(&s.credentials, "key pair", u.Email, b64url([]byte(u.PrivateKey))[:40], u.PublicKey[:80])
		add(&s.credentials, "secrets", u.Email, u.SealedAPIKey, u.SealedRecoveryCode, u.VerifyDevices)
	}
	for _, key := range rowsWhere[store.Fido2Key](g, ofOwner, g.owner.id) {
		add(&s.credentials, "key", key.ID, key.Compromised, key.EncryptedUserKey)
	}
	for _, factor := range rowsWhere[store.SecondFactor](g, ofOwner, g.owner.id) {
		add(&s.credentials, "second factor", factor.ID, factor.Type)
	}
	for _, link := range rowsWhere[store.SsoLink](g, ofOwner, g.owner.id) {
		add(&s.credentials, "sign-on link", link.Subject)
	}
	for _, c := range rowsWhere[store.EmergencyAccess](g, ofOwner, g.owner.id) {
		add(&s.trust, "emergency contact", c.ID, c.Type, c.WaitDays, c.UserKey)
		if c.Status == 4 {
			add(&s.trust, "emergency access", c.ID)
		}
	}
	for _, m := range rowsWhere[store.Membership](g, `"UserId" = ? OR "OrganizationId" = ?`, g.owner.id, g.home.id) {
		if m.RecoveryKey != "" {
			add(&s.trust, "recovery key", m.ID, m.RecoveryKey)
		}
		recovers := access.PermissionsOf(&m)&access.ManageResetPassword != 0
		if recovers && m.OrganizationID.String() == g.home.id && m.Status == store.MemberConfirmed && !m.Revoked {
			add(&s.trust, "member who may recover accounts", m.ID)
		}
	}
	return s
}

// breaches returns what has changed since before, and that a mere session must not change.
func (s safeguards) breaches(before safeguards) []string {
	without := func(these, those []string) []string {
		return slices.DeleteFunc(slices.Clone(these), func(one string) bool { return slices.Contains(those, one) })
	}
	return slices.Concat(without(s.credentials, before.credentials), without(before.credentials, s.credentials),
		without(s.trust, before.trust))
}
