package api_test

import (
	"context"
	"time"

	"github.com/stretchr/testify/require"
)

// pastProof is just longer than the default of FIDOVAULT_PROOF_TTL.
const pastProof = 5*time.Minute + time.Second

// opened returns a session of the account on a new device.
func (u *user) opened(logIn func(device *user) reply) *user {
	u.t.Helper()
	device := u.elsewhere()
	return device.useSession(logIn(device))
}

func (u *user) openedByKey(key *securityKey) *user {
	u.t.Helper()
	return u.opened(func(device *user) reply { return device.logInWith(key) })
}

func (u *user) openedByPasskey(key *securityKey) *user {
	u.t.Helper()
	return u.opened(func(device *user) reply { return device.logInWithPasskey(key) })
}

func (u *user) openedByAPIKey(secret string) *user {
	u.t.Helper()
	return u.opened(func(device *user) reply { return device.apiKeyGrant(secret) })
}

func (u *user) openedWith(fields obj) *user {
	u.t.Helper()
	return u.opened(func(device *user) reply { return device.grant(fields) })
}

func (u *user) openedByRemembering(key *securityKey) *user {
	u.t.Helper()
	return u.opened(func(device *user) reply { return device.grant(device.remember(key)) })
}

// approves returns another session on the asker's device, which u has approved.
func (u *user) approves(asker *user, fields obj) *user {
	u.t.Helper()
	approved, id := *asker, asker.addLoginRequest()
	u.answerLogin(id, true).ok()
	return approved.useSession(approved.deviceGrant(id, fields))
}

// touchInSession has a key answer in the user's session.
func (u *user) touchInSession(key *securityKey) reply {
	u.t.Helper()
	signed := u.server.signPasskey(key, u.server.page(), u.post(passkeyRoutes+"/key-verification-options", nil))
	return u.post(passkeyRoutes+"/key-verify", signed.body())
}

func (u *user) askForAPIKey() reply { return u.post(accounts+"/api-key", u.proof(nil)) }

func (u *user) currentAPIKey() string {
	u.t.Helper()
	return u.askForAPIKey().ok().text("apiKey")
}

// needsRecentProof calls a route that accepts recent proof. Past the guard, it has nothing to do.
func (u *user) needsRecentProof(body obj) reply {
	return u.put(accounts+"/update-temp-password", with(body))
}

func (r reply) passedForProof() {
	r.t.Helper()
	r.refused("no temporary password")
}

// requireEnds makes a change that must end some sessions, with their sockets, and leave the others as they are.
func (s *server) requireEnds(change func(), ended []*user, kept ...*user) {
	s.t.Helper()
	var sockets []liveSocket
	for _, session := range ended {
		sockets = append(sockets, s.listenAt("hub?access_token="+session.header.Get("Authorization")[len("Bearer "):]))
	}
	change()
	for i, session := range ended {
		session.requireLoggedOut()
		for closed := false; !closed; {
			_, err := sockets[i].read()
			closed = err != nil
			require.NotErrorIs(s.t, err, context.DeadlineExceeded, "the socket stayed open")
		}
	}
	for _, session := range kept {
		session.sync()
		if session.refreshToken != "" {
			session.refresh().ok()
		}
	}
}
