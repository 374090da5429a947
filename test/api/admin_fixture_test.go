package api_test

import (
	"net/http"
	"strings"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/ops/admin"
	wiring "github.com/fidovault/fidovault/internal/server"
)

const consoleAPI = "/admin/api"

// operator is an admin. Its console caller carries a console session, and its user a vault session.
type operator struct {
	*user
	key     *securityKey
	console caller
}

func (s *server) shell() *admin.Operator {
	return must(wiring.Admin(s.t.Context(), s.Core, false)).Shell(false)
}

func (s *server) fromShell(action admin.Action, u *user) {
	s.t.Helper()
	require.NoError(s.t, s.shell().Do(s.t.Context(), action, uuid.MustParse(u.id)))
}

// signUpAdmin makes an admin with a plain security key, who has entered the console.
func (s *server) signUpAdmin(name string) *operator {
	s.t.Helper()
	u, key := s.signUpWithKey(name)
	s.fromShell(admin.GrantAdmin, u)
	u.touchInSession(key).ok()
	return (&operator{user: u, key: key}).enter()
}

func (o *operator) enter() *operator {
	o.t.Helper()
	o.console = o.server.consoleOf(o.enterConsole(o.key))
	return o
}

func (s *server) consoleOf(entry reply) caller {
	s.t.Helper()
	console := s.withHeader("Authorization", "Bearer "+entry.ok().text("token"))
	console.base += consoleAPI
	return console
}

func (u *user) consoleChallenge() reply {
	return u.server.post(consoleAPI+"/challenge", u.proof(obj{"email": u.email}))
}

func (s *server) answerConsole(key *securityKey, options obj) reply {
	s.t.Helper()
	return s.post(consoleAPI+"/session", obj{"credential": s.sign(key, s.page(), options).JSON()})
}

func (u *user) enterConsole(key *securityKey) reply {
	u.t.Helper()
	return u.server.answerConsole(key, u.consoleChallenge().ok().object(""))
}

func (s *server) passkeyConsoleOptions() obj {
	s.t.Helper()
	return s.post(consoleAPI+"/challenge", obj{}).ok().object("")
}

func (o *operator) action(name string, u *user) reply {
	return o.console.post("/users/"+u.id+"/"+name, nil)
}

// operatorLog returns the newest page as lines of name, actor and detail.
func (s *server) operatorLog() (lines []string) {
	for _, entry := range must(s.shell().Entries(s.t.Context(), nil)).Data {
		lines = append(lines, entry.Name+"|"+entry.Actor+"|"+entry.Detail)
	}
	return lines
}

// console calls each of the console's routes, for the test of their description.
func (d describedCalls) console(s *server) {
	root, bob := s.signUpAdmin("root"), s.signUp("described")
	team := bob.foundTeam()
	options := d.call(s.caller, "POST /admin/api/challenge", root.proof(obj{"email": root.email})).ok().object("")
	entry := d.call(s.caller, "POST /admin/api/session", obj{"credential": s.sign(root.key, s.page(), options).JSON()}).ok()
	console := s.withHeader("Authorization", "Bearer "+entry.text("token"))
	d.call(console, "POST /admin/api/invitations", obj{"email": "new@example.com"}).ok()
	for _, route := range []string{
		"GET /overview", "GET /keys", "POST /doctor", "GET /users", "GET /users/:user", "POST /users/:user/disable",
		"POST /users/:user/enable",
		"POST /users/:user/sign-out", "POST /users/:user/unlock", "POST /users/:user/reset-second-factors", "GET /organizations",
		"DELETE /organizations/:org", "DELETE /users/:user", "GET /log", "GET /log.csv", "DELETE /session",
	} {
		method, path, _ := strings.Cut(route, " ")
		filled := strings.NewReplacer(":user", bob.id, ":org", team.id).Replace(path)
		d.check(method+" "+consoleAPI+path, nil, console.do(method, consoleAPI+filled, nil)).is(http.StatusOK)
	}
}
