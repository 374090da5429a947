package api_test

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// invite has the owner invite an address as a plain user, unless the terms differ, and returns the membership's id.
func (o *team) invite(email string, terms obj) string {
	o.server.t.Helper()
	return o.owner.post(o.path+"/users/invite", with(obj{"emails": []string{email}, "type": 2}, terms)).ok().text("data.0.id")
}

func (o *team) linkFor(memberID string) url.Values {
	o.server.t.Helper()
	return o.server.linkIn(o.owner.post(o.path+"/users/"+memberID+"/invitation-link", nil).ok().
		text("link"), "accept-organization")
}

func (o *team) mailedLink(email string) url.Values {
	o.server.t.Helper()
	return o.server.linkIn(o.server.Mailbox.Take(o.server.t, email, "invited to an organization").Body, "accept-organization")
}

func (u *user) accept(link url.Values, changes obj) reply {
	path := "/api/organizations/" + link.Get("organizationId") + "/users/" + link.Get("organizationUserId") + "/accept"
	return u.post(path, with(obj{"token": link.Get("token")}, changes))
}

func (u *user) registerThrough(link url.Values) reply {
	return u.server.post("/identity/accounts/register/finish",
		with(u.registration(), obj{"orgInviteToken": link.Get("token"), "organizationUserId": link.Get("organizationUserId")}))
}

// firstAccount signs up on a server that needs invitations.
func (s *server) firstAccount(name string) *user {
	u, link := s.newUser(name), s.linkIn(must(s.Features.Admin.Shell(false).Invite(s.t.Context(), "", false)), "signup")
	s.post("/identity/accounts/register", with(u.registration(), obj{"invitationToken": link.Get("invite")})).ok()
	return u.logIn()
}

func TestAMemberIsInvitedByMailAcceptsAndIsConfirmed(t *testing.T) {
	s := start(t, withMail)
	acme, bob := s.signUp("ada").foundTeam(), s.signUp("bob")
	ada, users, group := acme.owner, acme.path+"/users", acme.addGroup()
	id := acme.invite(" Bob@Example.com ", obj{"collections": []obj{canView.to(acme.collectionID)}, "groups": []string{group}})
	ada.get(users + "/" + id).ok().
		has(obj{"status": 0, "userId": nil, "collections": []obj{canView.to(acme.collectionID)}, "groups": []string{group}})
	ada.post(users+"/"+id+"/invitation-link", nil).refused("by mail")
	ada.post(users+"/"+id+"/confirm", obj{"key": sharedKey()}).refused("has accepted")

	replaced := acme.mailedLink(bob.email)
	ada.post(users+"/reinvite", obj{"ids": []string{id}}).ok().has(obj{"data.0.id": id, "data.0.error": ""})
	link := acme.mailedLink(bob.email)
	assert.Equal(t, []string{"Team", bob.email, "true"},
		[]string{link.Get("organizationName"), link.Get("email"), link.Get("orgUserHasExistingUser")})
	bob.accept(replaced, nil).refused("invitation has expired")
	bob.accept(link, obj{"token": ""}).refused("invitation has expired")
	s.signUp("eve").accept(link, nil).refused("another address")
	assert.Equal(t, oneWinnerOf(4), race(4, func(int) reply { return bob.accept(link, nil) }))
	assert.Contains(t, s.Mailbox.Take(t, ada.email, "waits for confirmation").Body, bob.email)

	bob.profile().has(obj{"organizations": []any{}})
	bob.get(acme.path + "/collections").is(http.StatusNotFound)
	ada.post(users+"/"+id+"/reinvite", nil).refused("no longer open")
	ada.post(users+"/public-keys", obj{"ids": []string{id, ada.memberID}}).ok().
		has(obj{"data.0.userId": bob.id, "data.0.key": keyPair().PublicKey, "data.1": nil})

	ada.get("/api/users/" + bob.id + "/public-key").ok().has(obj{"publicKey": keyPair().PublicKey})
	acme.join("cy", store.RoleUser).get("/api/users/" + bob.id + "/public-key").is(http.StatusNotFound)

	key := sharedKey()
	ada.post(users+"/"+id+"/confirm", obj{"key": enc("not RSA")}).refused("encrypted with RSA")
	bob.mustSyncAfter(func() { ada.post(users+"/confirm", obj{"keys": []obj{{"id": id, "key": key}}}).ok() })
	ada.post(users+"/"+id+"/confirm", obj{"key": sharedKey()}).refused("waits for confirmation")
	bob.profile().has(obj{"organizations.0.key": key, "organizations.0.type": 2})
	bob.get("/api/collections").has(obj{"data.0.id": acme.collectionID, "data.0.readOnly": true})
	s.Mailbox.Take(t, bob.email, "confirmed")
	assert.Subset(t, acme.logged(), []int{int(audit.MemberInvited), 1599, int(audit.MemberConfirmed)})
}

func TestAListOfInvitationsIsWholeOrNothing(t *testing.T) {
	acme := start(t).signUp("ada").foundTeam()
	invite := func(emails ...string) reply {
		return acme.owner.post(acme.path+"/users/invite", obj{"emails": emails, "type": "2"})
	}
	invite("bob@example.com", "cy at example.com").refused(`"cy at example.com" is not a valid`)
	invite("bob@example.com", "ADA@example.com").refused("ada@example.com is already a member")
	invite(" ").refused("from 1 to 100")
	assert.Len(t, invite("bob@example.com", "", "Bob@example.com ", "cy@example.com").ok().list("data"), 2)
	assert.Len(t, acme.owner.get(acme.path+"/users").list("data"), 3)
}

func TestAnInvitationEnds(t *testing.T) {
	s := start(t)
	acme, bob := s.signUp("ada").foundTeam(), s.signUp("bob+work")
	id := acme.invite(bob.email, nil)
	link, member := acme.linkFor(id), acme.path+"/users/"+id
	assert.Equal(t, bob.email, link.Get("email"))
	acme.owner.post(member+"/reinvite", nil).refused("sends no mail")

	acme.owner.put(member+"/revoke", nil).ok()
	bob.accept(link, nil).refused("invitation")
	acme.owner.put(member+"/restore", nil).ok()
	s.Advance(7*24*time.Hour + time.Minute)
	bob.logIn().accept(link, nil).refused("expired")

	acme.owner.logIn()
	link = acme.linkFor(id)
	acme.owner.delete(member, nil).ok()
	acme.invite(bob.email, nil)
	bob.accept(link, nil).refused("invitation")
}

func TestAnInviteeRegistersThroughTheLink(t *testing.T) {
	verified := func(u *user) bool { return must(u.server.Core.DB.UserByEmail(t.Context(), u.email)).EmailVerified }
	s := start(t, "SIGNUPS=invite")
	acme, bob := s.firstAccount("ada").foundTeam(), s.newUser("bob")
	link, spare := acme.linkFor(acme.invite(bob.email, nil)), acme.linkFor(acme.invite("cy@example.com", nil))
	assert.Equal(t, "false", link.Get("orgUserHasExistingUser"))
	s.newUser("eve").registerThrough(link).refused("another address")
	bob.registerThrough(link).ok()
	assert.False(t, verified(bob), "the inviter has seen the link")
	bob.logIn().delete("/api/accounts", bob.proof(nil)).ok()
	bob.registerThrough(link).refused("already used")

	s.restart("SIGNUPS=closed").newUser("cy").registerThrough(spare).refused("closed")

	s = launch(t, withMail, "SIGNUPS=invite")
	acme, bob = s.firstAccount("ada").foundTeam(), s.newUser("bob")
	acme.invite(bob.email, nil)
	link = acme.mailedLink(bob.email)
	bob.registerThrough(link).ok()
	assert.True(t, verified(bob))
	bob.logIn().accept(link, nil).ok()
}

func TestPoliciesAreAskedBeforeSomeoneJoins(t *testing.T) {
	s := start(t)
	acme, bob := s.signUp("ada").foundTeam(), s.signUp("bob")
	waiting, revoked := acme.addMember(s.signUp("cy"), store.RoleUser, isAccepted),
		acme.addMember(s.signUp("di"), store.RoleUser, isRevoked)
	admin, link := acme.join("ed", store.RoleAdmin), acme.linkFor(acme.invite(bob.email, nil))
	acme.enforce(access.PolicyTwoStep, "")

	bob.accept(link, nil).refused("must first")
	acme.owner.post(acme.path+"/users/"+waiting.memberID+"/confirm", obj{"key": sharedKey()}).refused("cy@example.com")
	acme.owner.put(acme.path+"/users/"+revoked.memberID+"/restore", nil).refused("must first")
	acme.owner.put(acme.path+"/users/"+admin.memberID, obj{"type": 2}).refused("must first")
	bob.addKey(new(securityKey))
	bob.accept(link, nil).ok()

	acme.enforce(access.PolicySingleOrganization, "")
	bob.createOrganization(nil).refused("no other")
	bob.post(acme.path+"/leave", nil).ok()
	bob.createOrganization(nil).ok()
}
