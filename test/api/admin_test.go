package api_test

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/ops/admin"
)

func TestAnAdminManagesAnAccountAndEachActionIsLogged(t *testing.T) {
	s := start(t, withMail)
	root, bob := s.signUpAdmin("root"), s.signUp("bob")
	bystander, _ := s.signUpWithKey("eve")

	socket := s.listenAt(bob.hubPath())
	root.action("sign-out", bob).ok()
	socket.expectLogout()
	bob.requireLoggedOut()

	socket = s.listenAt(bob.logIn().hubPath())
	root.action("disable", bob).ok()
	socket.expectLogout()
	bob.grant(nil).refused("disabled")
	s.Mailbox.Take(t, bob.email, "was disabled")
	root.action("enable", bob).ok()
	bob.requireLoggedOut()

	bob.logIn().addKey(new(securityKey))
	root.console.get("/users/" + bob.id).ok().
		has(obj{"email": bob.email, "keys.0.name": "key", "keys.0.passkey": false, "disabled": false})
	root.action("reset-second-factors", bob).ok()
	bob.requireLoggedOut()
	bob.logIn()
	bystander.grant(nil).asksForKey()
	s.Mailbox.Take(t, bob.email, "second factors were removed")

	root.console.delete("/users/"+bob.id, nil).ok()
	bob.requireLoggedOut()
	root.action("enable", bob).is(http.StatusNotFound)
	root.console.get("/users/not-an-id").is(http.StatusNotFound)

	root.console.post("/invitations", obj{"email": root.email}).refused("already has an account")
	root.console.post("/invitations", obj{"email": "no address"}).refused("not valid")
	link := root.console.post("/invitations", obj{"email": " New@Example.com", "mail": true}).ok().text("link")
	assert.Equal(t, "new@example.com", s.linkIn(link, "signup").Get("email"))
	s.Mailbox.Take(t, "new@example.com", "invited")

	const byRoot = "|root@example.com|bob@example.com"
	assert.Equal(t, []string{
		"account-invited|root@example.com|new@example.com", "account-deleted" + byRoot, "account-factors-reset" + byRoot,
		"account-enabled" + byRoot, "account-disabled" + byRoot, "account-signed-out" + byRoot,
		"console-entered|root@example.com|key", "admin-granted||root@example.com",
	}, s.operatorLog())
}

func TestNothingHappensThatCannotBeLogged(t *testing.T) {
	s := start(t)
	root, bob := s.signUpAdmin("root"), s.signUp("bob")
	team := bob.foundTeam()
	require.NoError(t, s.exec(`DROP TABLE "Event"`))
	root.action("disable", bob).is(http.StatusInternalServerError)
	root.console.post("/invitations", obj{}).is(http.StatusInternalServerError)
	root.console.delete("/organizations/"+team.id, nil).is(http.StatusInternalServerError)
	root.enterConsole(root.key).is(http.StatusInternalServerError)
	root.console.get("/users/" + bob.id).ok().has(obj{"disabled": false, "memberships.0.role": "owner"})
}

func TestTheLastAdminIsNotLockedOut(t *testing.T) {
	s := start(t)
	root := s.signUpAdmin("root")
	root.action("disable", root.user).failsCheck("self")
	root.action("reset-second-factors", root.user).failsCheck("self")
	root.console.delete("/users/"+root.id, nil).failsCheck("self")

	s.fromShell(admin.GrantAdmin, s.signUp("keyless"))
	for _, action := range []admin.Action{admin.Disable, admin.Delete, admin.RevokeAdmin} {
		require.ErrorContains(t, s.shell().Do(t.Context(), action, uuid.MustParse(root.id)), "last admin")
	}

	rivals := []*operator{root, s.signUpAdmin("rival")}
	statuses := race(2, func(i int) reply { return rivals[i].action("disable", rivals[1-i].user) })
	assert.Equal(t, map[int]int{http.StatusOK: 1, http.StatusUnauthorized: 1}, statuses)
}

func TestAnAdminListsAndDeletesOrganizations(t *testing.T) {
	s := start(t, withMail)
	root, ada := s.signUpAdmin("root"), s.signUp("ada")
	root.console.get("/organizations").ok().has(obj{"data": []obj{}})
	team, other := ada.foundTeam(), root.foundTeam()
	other.set(store.Columns{"Name": "Other"})
	member := team.join("bob", store.RoleUser)
	team.addMember(s.signUp("former"), store.RoleOwner, isRevoked)
	team.addCollection()

	root.console.get("/organizations").ok().has(obj{
		"data.0.name": "Other", "data.1.id": team.id, "data.1.members": 3, "data.1.collections": 2, "data.1.items": 0,
		"data.1.owners": []string{ada.email},
	})
	assert.Equal(t, []any{team.id}, root.console.get("/organizations?search=tEa").ok().pluck("data", "id"))
	root.console.get("/organizations?continuationToken=x").refused("continuation token")

	root.console.delete("/users/"+ada.id, nil).failsCheck("last-owner")
	ada.profile().ok()
	root.console.delete("/organizations/"+team.id, nil).ok()
	root.console.delete("/organizations/"+team.id, nil).is(http.StatusNotFound)
	s.Mailbox.Take(t, ada.email, "organization was deleted")
	root.console.get("/users/" + member.id).ok().has(obj{"memberships": []obj{}})
	assert.Equal(t, []any{other.id}, root.console.get("/organizations").ok().pluck("data", "id"))
	assert.Equal(t, "organization-deleted|root@example.com|Team", s.operatorLog()[0])
}

func TestTheKeyReportNamesWhoFallsShort(t *testing.T) {
	s := start(t)
	root, plain := s.signUpAdmin("root"), s.signUp("plain")
	synced := s.signUp("synced")
	synced.addPasskey(&securityKey{UserVerified: true, BackupEligible: true})
	member, _ := s.signUpWithKey("member")
	team := root.foundTeam()
	team.addMember(member, store.RoleUser, isConfirmed)
	team.enforce(access.PolicyFIDO2, "")
	root.console.get("/keys").ok().has(obj{"shortfalls": []obj{}, "compromised": []obj{}, "counts": obj{
		"all": 4, "admin": 1, "disabled": 0, "security-key": 2, "passkey": 1, "synced": 1, "no-key": 1,
		"password-only": 1, "compromised": 0,
	}})
	assert.Equal(t, []any{plain.email}, root.console.get("/users?filter=no-key").ok().pluck("data", "email"))

	root.action("reset-second-factors", member).ok()
	root.console.get("/keys").ok().
		has(obj{"shortfalls.0.email": member.email, "shortfalls.0.organization": "Team", "shortfalls.0.revoked": true})

	root.server = s.restart("POLICY_REQUIRE=fido2", "POLICY_ALLOW_SYNCED=false")
	report := root.enter().console.get("/keys").ok()
	assert.Equal(t, []any{member.email, plain.email, synced.email, member.email}, report.pluck("shortfalls", "email"))
	assert.Contains(t, root.console.get("/users/"+synced.id).ok().text("keys.0.policyProblem"), "synced")
}

func TestAnAdminSearchesAndPagesThroughLongLists(t *testing.T) {
	s := start(t)
	root := s.signUpAdmin("root")
	model := must(s.Core.DB.UserByEmail(t.Context(), root.email))
	var users []store.User
	var organizations []store.Organization
	for i := range 120 {
		user := *model
		user.ID, user.Email, user.Name, user.Admin = uuid.New(), fmt.Sprintf("user%03d@example.com", i),
			fmt.Sprint("Émile ", i), false
		users = append(users, user)
		organizations = append(organizations, store.Organization{ID: uuid.New(), Name: "Same",
			CreationDate: user.CreationDate, RevisionDate: user.CreationDate})
	}
	users[7].Name = "100% [sure]_!"
	require.NoError(t, s.Core.DB.Write(t.Context(), func(tx *gorm.DB) error {
		require.NoError(t, store.Insert(tx, organizations))
		return store.Insert(tx, users)
	}))
	all := func(path, member string) (values []any) {
		for token := any(""); token != nil; {
			page := root.console.get(path + "&continuationToken=" + url.QueryEscape(token.(string))).ok()
			values, token = append(values, page.pluck("data", member)...), page.at("continuationToken")
		}
		return values
	}
	distinct := func(values []any) int {
		seen := map[any]bool{}
		for _, value := range values {
			seen[value] = true
		}
		require.Len(t, values, len(seen))
		return len(seen)
	}
	assert.Equal(t, 120, distinct(all("/organizations?", "id")))
	for text, want := range map[string]int{"": 121, " USER": 120, "Émile": 119, "mile 11": 11, "%": 1, "_": 1,
		"[sure]_!": 1, "nobody": 0} {
		assert.Equal(t, want, distinct(all("/users?search="+url.QueryEscape(text), "id")), text)
	}
	assert.Empty(t, all("/users?filter=admin&search=mile", "id"))
	root.console.get("/users?filter=tall").refused("The filters are")
	root.console.get("/users?search=%00").refused("control characters")

	for i := range 110 {
		root.console.post("/invitations", obj{"email": fmt.Sprintf("=%d@example.com", i)}).ok()
	}
	assert.Equal(t, 110, distinct(all("/log?type=9100", "detail")))
	rows := must(csv.NewReader(strings.NewReader(string(root.console.get("/log.csv?type=9100").ok().body))).ReadAll())
	require.Len(t, rows, 111)
	assert.Contains(t, rows[1], "'=109@example.com", "a spreadsheet must not run it")
	assert.Equal(t, "log-exported|root@example.com|", s.operatorLog()[0])
}

func TestTheOperatorsLogHoldsNoOrganizationsEntries(t *testing.T) {
	s := start(t)
	root := s.signUpAdmin("root")
	team := root.foundTeam()
	member := team.join("bob", store.RoleUser)
	root.console.delete("/users/"+member.id, nil).ok()
	assert.NotEmpty(t, team.logged())
	assert.Len(t, s.operatorLog(), 3)
}

func TestTheConsoleRunsTheDoctor(t *testing.T) {
	s := start(t)
	codes := s.signUpAdmin("root").console.post("/doctor", nil).ok().pluck("findings", "code")
	assert.Subset(t, codes, []any{"services", "database", "server-key"})
	assert.Equal(t, "doctor-run|root@example.com|", s.operatorLog()[0])
}
