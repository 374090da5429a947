package api_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
)

// The store repeats a transaction that loses a deadlock, so only PostgreSQL's own count shows one.
func TestRacingChangesToAccountsAndOrganizationsNeverDeadlock(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	red, blue := ada.foundTeam(), bob.foundTeam()
	bobInRed, adaInBlue := red.addMember(bob, store.RoleOwner, isConfirmed), blue.addMember(ada, store.RoleOwner, isConfirmed)
	cyInRed := red.join("cy", store.RoleAdmin)
	cy := cyInRed.user
	cyInBlue := blue.addMember(cy, store.RoleAdmin, isConfirmed)
	toBob, toAda := ada.entrust(bob, 0, 2), bob.entrust(ada, 0, 2)
	change := func(o *team, m *teammate, action string) func() reply {
		return func() reply { return o.owner.put(o.path+"/users/"+m.memberID+action, nil) }
	}
	addGroup := func(u *user, o *team) func() reply {
		return func() reply { return u.post(o.path+"/groups", obj{"name": "Group"}) }
	}
	requests := []func() reply{
		change(red, bobInRed, "/revoke"), change(blue, adaInBlue, "/revoke"), change(red, cyInRed, "/revoke"),
		change(red, bobInRed, "/restore"), change(blue, adaInBlue, "/restore"), change(red, cyInRed, "/restore"),
		change(blue, cyInBlue, "/revoke"), change(blue, cyInBlue, "/restore"),
		addGroup(bob, red), addGroup(ada, blue), addGroup(cy, red), addGroup(cy, blue),
		func() reply { return bob.post(toBob+"/initiate", nil) }, func() reply { return ada.post(toBob+"/reject", nil) },
		func() reply { return ada.post(toAda+"/initiate", nil) }, func() reply { return bob.post(toAda+"/reject", nil) },
	}
	together := func(requests ...func() reply) {
		for status := range race(len(requests), func(i int) reply { return requests[i]() }) {
			require.Less(t, status, http.StatusInternalServerError)
		}
	}
	for round := range 8 {
		leaver := s.signUp(fmt.Sprint("leaver", round))
		doomed := ada.foundTeam()
		doomed.addMember(bob, store.RoleAdmin, isConfirmed)
		doomed.addMember(leaver, store.RoleUser, isConfirmed)
		leaving := red.addMember(leaver, store.RoleUser, isConfirmed)
		together(append(requests, addGroup(bob, doomed), change(red, leaving, "/revoke"),
			func() reply { return ada.delete(doomed.path, ada.proof(nil)) },
			func() reply { return leaver.delete(accounts, leaver.proof(nil)) },
		)...)
	}
	if s.Core.DB.Dialect() != "postgres" {
		return
	}
	var deadlocks int
	db := s.restart().Core.DB // a connection reports its counts when it closes, at the latest
	const query = `SELECT deadlocks FROM pg_stat_database WHERE datname = current_database()`
	require.NoError(t, db.Read(t.Context()).Raw(query).Scan(&deadlocks).Error)
	assert.Zero(t, deadlocks)
}
