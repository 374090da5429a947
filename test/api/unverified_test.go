package api_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

const requireVerified = "REQUIRE_VERIFIED_EMAIL=true"

func (u *user) verified() *user {
	u.t.Helper()
	u.post(accounts+"/verify-email", nil).ok()
	u.openVerificationLink()
	return u
}

func (u *user) openVerificationLink() {
	u.t.Helper()
	link := u.server.linkIn(u.server.Mailbox.Take(u.t, u.email, "Verify your").Body, "verify-email")
	u.server.post(accounts+"/verify-email-token", obj{"userId": link.Get("userId"), "token": link.Get("token")}).ok()
}

func (u *user) signUpByLink() {
	u.t.Helper()
	u.beginSignUp().is(http.StatusNoContent)
	link := u.server.linkIn(u.server.Mailbox.Take(u.t, u.email, "Finish creating").Body, "finish-signup")
	u.finish(obj{"emailVerificationToken": link.Get("token")}).ok()
}

func TestTheMailboxTakesItsAddressFromAnUnverifiedAccount(t *testing.T) {
	t.Parallel()
	for name, claim := range map[string]func(s *server, owner *user){
		"sign-up": func(_ *server, owner *user) { owner.signUpByLink() },
		"invitation": func(s *server, owner *user) {
			_, err := s.shell().Invite(s.t.Context(), owner.email, true)
			require.NoError(s.t, err)
			link := s.linkIn(s.Mailbox.Take(s.t, owner.email, "invited").Body, "signup")
			owner.finish(obj{"invitationToken": link.Get("invite")}).ok()
		},
		"email change": func(s *server, owner *user) {
			old := s.signUp("old")
			change := obj{"newEmail": owner.email, "token": old.emailCode(owner.email)}
			old.post(accounts+"/email", old.flatChange(owner, change)).ok()
		},
		"deletion link": func(s *server, owner *user) {
			s.post(accounts+"/delete-recover-token", owner.mailedLink("/delete-recover", "verify-recover-delete")).ok()
			owner.signUpByLink()
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t, withMail)
			first := s.signUp("ada")
			item, owner := first.addItem(nil), first.rekeyed()
			claim(s, owner)

			first.requireLoggedOut()
			first.grant(nil).refused("incorrect")
			owner.logIn().profile().has(obj{"email": "ada@example.com", "emailVerified": true})
			owner.item(item).is(http.StatusNotFound)

			first.email += ".unverified-1.invalid"
			assert.Contains(t, s.Mailbox.Take(t, owner.email, "lost this address").Body, first.email)
			first.elsewhere().logIn().item(item).ok()
			for _, sent := range s.Mailbox.All() {
				assert.NotEqual(t, first.email, sent.To)
			}

			moved := first.logIn().rekeyed()
			moved.email = "mine@example.com"
			change := obj{"newEmail": moved.email, "token": first.emailCode(moved.email)}
			first.post(accounts+"/email", first.flatChange(moved, change)).ok()
			moved.logIn().item(item).ok()
		})
	}
}

func TestAnInvitationStaysWithTheMailboxAndNotWithASquatter(t *testing.T) {
	s := start(t, withMail)
	acme, squatter := s.signUp("ada").foundTeam(), s.signUp("bob")
	squatter.addKey(new(securityKey))
	acme.invite(squatter.email, nil)
	link, bob := acme.mailedLink(squatter.email), s.newUser("bob")
	bob.registerThrough(link).ok()
	squatter.accept(link, nil).is(http.StatusUnauthorized)
	bob.logIn().accept(link, nil).ok()
}

func TestOnlyTheMailboxTakesAnAddressAndOnlyAnUnverifiedOne(t *testing.T) {
	s := start(t, withMail)
	ada := s.signUp("ada")
	other := ada.rekeyed()
	s.post(register, other.registration()).ok()
	other.finish(s.invite(ada.email)).refused("already exists")
	s.post(register, with(other.registration(), obj{"email": ada.email + ".unverified-1.invalid"})).refused("not valid")

	other.beginSignUp()
	link := s.linkIn(s.Mailbox.Take(t, ada.email, "Finish creating").Body, "finish-signup")
	ada.verified()
	other.finish(obj{"emailVerificationToken": link.Get("token")}).refused("already exists")
	ada.profile().has(obj{"email": ada.email})
}

func TestAnAccountThatWasSetAsideKeepsItsSalt(t *testing.T) {
	t.Parallel()
	derive := func(email string) vaultcrypto.MasterKey {
		key, err := vaultcrypto.DeriveMasterKey("password", email, vaultcrypto.KDF{Iterations: 5_000})
		require.NoError(t, err)
		return key
	}
	assert.Equal(t, derive("ada@example.com"), derive("Ada@example.com.unverified-12.invalid"))
}

func TestAVerifiedAddressCanBeRequiredForLogin(t *testing.T) {
	before := start(t)
	bob := before.signUp("bob")
	secret := bob.post(accounts+"/api-key", bob.proof(nil)).ok().text("apiKey")
	s := before.restart(withMail, requireVerified, limiterOn)
	bob.server, bob.caller = s, s.caller
	bob.apiKeyGrant(secret).refused("Verify your email")
	bob.openVerificationLink()
	bob.apiKeyGrant(secret).ok()

	ada := s.newUser("ada")
	s.post(register, ada.registration()).ok()
	ada.grant(obj{"password": "wrong"}).refused("incorrect")
	assert.Empty(t, s.Mailbox.All())
	for range 12 {
		ada.grant(nil).refused("Verify your email")
	}
	assert.Len(t, s.Mailbox.All(), 10)

	// A squatter gains no account by being set aside.
	ada.rekeyed().signUpByLink()
	ada.grant(obj{"username": ada.email + ".unverified-1.invalid"}).refused("never verified")

	_, err := config.Load(nil, []string{"FIDOVAULT_" + requireVerified})
	require.ErrorContains(t, err, "FIDOVAULT_SMTP_HOST")
}

func TestAnOrganizationsInvitationWarnsBeforeItSetsAnAccountAside(t *testing.T) {
	s := start(t, withMail)
	acme := s.signUp("ada").foundTeam()
	for invitee, warned := range map[*user]bool{
		s.signUp("bob"): true, s.signUp("cy").verified(): false, s.newUser("dee"): false,
	} {
		acme.invite(invitee.email, nil)
		body := s.Mailbox.Take(t, invitee.email, "invited").Body
		assert.Equal(t, warned, strings.Contains(body, "never verified"), invitee.email)
	}
}
