package api_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/ops/admin"
)

func TestTheConsoleOpensToAnAdminsKeyAlone(t *testing.T) {
	s := start(t)
	root, bob := s.signUpAdmin("root"), s.signUp("bob")
	passkey, bobsPasskey := newPasskey(), newPasskey()
	root.addPasskey(passkey)
	bob.addPasskey(bobsPasskey)
	s.consoleOf(s.answerConsole(passkey, s.passkeyConsoleOptions())).get("/users").ok()
	root.enterConsole(passkey).ok()

	bob.consoleChallenge().failsCheck("admin")
	s.answerConsole(bobsPasskey, s.passkeyConsoleOptions()).failsCheck("admin")
	s.answerConsole(bobsPasskey, with(root.consoleChallenge().ok().object(""), obj{"allowCredentials": nil})).
		failsCheck("credential")

	// Without the password, neither a touch alone nor a key for two-step login will do.
	passkey.UserVerified = false
	s.answerConsole(passkey, ignoringDemands(s.passkeyConsoleOptions())).failsCheck("userVerification")
	root.key.UserVerified = true
	named := obj{"allowCredentials": root.challenge()["allowCredentials"]}
	s.answerConsole(root.key, with(s.passkeyConsoleOptions(), named)).failsCheck("credential")

	signed := obj{"credential": s.sign(root.key, s.page(), root.consoleChallenge().ok().object("")).JSON()}
	assert.Equal(t, oneWinnerOf(3), race(3, func(int) reply { return s.post(consoleAPI+"/session", signed) }))
	s.withHeader("Origin", "https://elsewhere.example").post(consoleAPI+"/challenge", obj{}).failsCheck("origin")

	log := strings.Join(s.operatorLog(), "\n")
	assert.Equal(t, 4, strings.Count(log, "console-entered|root@example.com|"), log)
	assert.Equal(t, 7, strings.Count(log, "console-refused||"), log)
	assert.Contains(t, log, "console-refused||bob@example.com: This account is not an admin")
}

func TestVaultAndConsoleShareNoChallengeAndNoToken(t *testing.T) {
	s := start(t)
	root, passkey := s.signUpAdmin("root"), newPasskey()
	root.addPasskey(passkey)

	s.answerConsole(root.key, root.challenge()).failsCheck("challenge")
	s.answerConsole(passkey, s.get(passkeyLoginOptions).ok().object("options")).failsCheck("challenge")
	s.answerConsole(passkey, root.post(passkeyRoutes+"/verification-options", nil).ok().object("options")).failsCheck("challenge")
	root.answer(s.sign(root.key, s.page(), root.consoleChallenge().ok().object("")).BitwardenJSON()).
		refused("challenge is unknown")
	root.passkeyGrant(signedPasskey{s.sign(passkey, s.page(), s.passkeyConsoleOptions()), "token"}).
		refused("challenge is unknown")

	bearer := root.console.header.Get("Authorization")
	s.withHeader("Authorization", bearer).get("/api/sync").is(http.StatusUnauthorized)
	bob, walked := s.signUpAdmin("bob"), 0
	strangers := []caller{s.caller, root.caller, s.withHeader("Cookie", "token="+bearer),
		s.withHeader("Authorization", strings.Replace(bearer, root.id, bob.id, 1))}
	for _, route := range s.Routes() {
		if route.Guard != admin.Guard {
			continue
		}
		walked++
		for _, stranger := range strangers {
			stranger.do(route.Method, strings.NewReplacer(":user", bob.id, ":org", bob.id).Replace(route.Path), obj{}).
				is(http.StatusUnauthorized)
		}
	}
	assert.Positive(t, walked)
}

func TestAConsoleSessionWorksOnEveryReplicaAndEnds(t *testing.T) {
	s := start(t)
	root, other := s.signUpAdmin("root"), s.signUpAdmin("other")
	replica := launch(t, "DATA_DIR="+s.Core.Config.DataDir, "DATABASE_URL="+s.Core.Config.DatabaseURL)
	replica.withHeader("Authorization", root.console.header.Get("Authorization")).get(consoleAPI + "/overview").ok()

	for name, end := range map[string]func(){
		"leaving": func() { root.console.delete("/session", nil).ok() },
		"time":    func() { s.Advance(31 * time.Minute) },
		"a new stamp": func() {
			root.useSession(root.logInWith(root.key)).post("/api/accounts/security-stamp", root.proof(nil)).ok()
		},
		"revoking": func() { s.fromShell(admin.RevokeAdmin, root.user); s.fromShell(admin.GrantAdmin, root.user) },
		"disabling": func() {
			other.enter().action("disable", root.user).ok()
			root.consoleChallenge().failsCheck("disabled")
			other.action("enable", root.user).ok()
		},
	} {
		root.enter().console.get("/users").ok()
		end()
		assert.Equal(t, http.StatusUnauthorized, root.console.get("/users").status, name)
	}
	root.enter()
	other.enter().console.delete("/users/"+root.id, nil).ok()
	root.console.get("/users").is(http.StatusUnauthorized)
}

func TestTheConsoleSharesTheLimiterAndTheShellLiftsIt(t *testing.T) {
	s := start(t, "RATE_LIMIT_ENABLED=true")
	root := s.signUpAdmin("root")
	guess := func(email string) reply {
		return s.post(consoleAPI+"/challenge", obj{"email": email, "masterPasswordHash": "wrong"})
	}
	options := root.consoleChallenge().ok().object("")
	for range 10 {
		require.Equal(t, string(guess(root.email).refused("incorrect").body), string(guess("nobody@example.com").body))
		s.post(consoleAPI+"/session", obj{"credential": obj{}}).is(http.StatusBadRequest)
	}
	recorded := len(s.operatorLog())
	guess("nobody@example.com").is(http.StatusTooManyRequests)
	root.consoleChallenge().is(http.StatusTooManyRequests)
	root.elsewhere().grant(nil).is(http.StatusTooManyRequests)
	s.answerConsole(root.key, options).is(http.StatusTooManyRequests)
	assert.Len(t, s.operatorLog(), recorded, "those whom the limiter stops cannot fill the log")

	s.fromShell(admin.Unlock, root.user)
	root.enter().elsewhere().logInWith(root.key).ok()
	guess("nobody@example.com").is(http.StatusTooManyRequests)
	for range 10 {
		guess(root.email).refused("incorrect")
	}
	guess(root.email).is(http.StatusTooManyRequests)
}

func TestTheConsoleHoldsKeysToThePolicyAndLocksClones(t *testing.T) {
	s := start(t)
	root, synced := s.signUpAdmin("root"), &securityKey{BackupEligible: true}
	root.addKey(synced)
	clone, allowed := root.key.Clone(), root.challenge()["allowCredentials"]
	root.enter()
	root.enterConsole(clone).failsCheck("counter")
	root.console.get("/keys").is(http.StatusUnauthorized)
	root.console = s.consoleOf(root.enterConsole(synced))
	root.console.get("/keys").ok().has(obj{"compromised.0.email": root.email, "compromised.0.cloned": true, "compromised.1": nil})
	root.console.get("/overview").ok().has(obj{"compromised": 1})

	strict := s.restart("POLICY_ALLOW_SYNCED=false", "URL="+s.URL)
	root.server = strict
	strict.answerConsole(synced, with(root.consoleChallenge().ok().object(""), obj{"allowCredentials": allowed})).
		failsCheck("policy")
}

func TestTheConsoleServesItsOwnPageUnderASubPath(t *testing.T) {
	s := start(t, "URL=http://localhost:{port}/vault")
	assert.Equal(t, "/vault/admin/", s.get("/admin").is(http.StatusFound).header.Get("Location"))
	page := s.get("/admin/").ok()
	assert.Contains(t, string(page.body), "js/admin/main.js")
	assert.Equal(t, s.get("/").ok().header.Get("Content-Security-Policy"), page.header.Get("Content-Security-Policy"))
	s.get("/admin/js/ui/dom.js").ok()
	s.get("/admin/webauthn-connector.html").is(http.StatusNotFound)
}

func TestTheConsoleDoesNotPassToWhoeverSetsAnAdminsPassword(t *testing.T) {
	s := start(t)
	heir, password := s.signUp("heir"), obj{"newMasterPasswordHash": "new", "key": enc("new")}
	acme := heir.foundTeam()
	acme.enforce(access.PolicyAccountRecovery, "")
	departed, recovered := s.signUpAdmin("departed"), s.signUpAdmin("recovered")
	member := acme.addMember(recovered.user, store.RoleUser, isConfirmed)
	acme.enrol(member)

	heir.post(departed.entrust(heir, 1, 4)+"/password", password).ok()
	heir.put(acme.path+"/users/"+member.memberID+"/reset-password", password).ok()
	for _, former := range []*operator{departed, recovered} {
		former.hash = "new"
		former.consoleChallenge().failsCheck("admin")
		assert.Contains(t, s.operatorLog(), "admin-revoked|"+heir.email+"|"+former.email)
	}
}
