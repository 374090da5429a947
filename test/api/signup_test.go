package api_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/feature/signup"
)

const register = "/identity/accounts/register"

func (u *user) finish(changes ...obj) reply {
	authentication, unlock := u.nested(argon2)
	return u.post(register+"/finish", with(obj{
		"email": u.email, "masterPasswordAuthentication": authentication, "masterPasswordUnlock": unlock,
		"userAsymmetricKeys": keyPair(),
	}, changes...))
}

func (u *user) beginSignUp() reply {
	return u.post(register+"/send-verification-email", obj{"email": u.email, "name": "Ada L.", "receiveMarketingEmails": false})
}

func (s *server) invite(email string) obj {
	s.t.Helper()
	link, err := s.Features.Admin.Shell(false).Invite(s.t.Context(), email, false)
	require.NoError(s.t, err)
	return obj{"invitationToken": s.linkIn(link, "signup").Get("invite")}
}

func TestFirstGenerationSignUp(t *testing.T) {
	s := start(t)
	ada := s.newUser("ada")
	s.post(register, with(ada.registration(), obj{"email": " Ada@Example.COM ", "name": "Ada"})).ok().
		has(obj{"object": "register", "captchaBypassToken": ""})
	ada.logIn().profile().has(obj{"email": "ada@example.com", "name": "Ada", "key": ada.wrapped})
}

func TestSecondGenerationSignUpInEveryShape(t *testing.T) {
	s := start(t)
	pair := keyPair()
	for name, shape := range map[string]func(*user) obj{
		"nested": func(*user) obj { return nil },
		"flat": func(u *user) obj {
			return obj{
				"masterPasswordAuthentication": nil, "masterPasswordUnlock": nil, "masterPasswordHash": u.hash,
				"userSymmetricKey": u.wrapped,
				"kdf":              1, "kdfIterations": 3, "kdfMemory": 64, "kdfParallelism": 4,
			}
		},
		"account-keys": func(*user) obj {
			return obj{"userAsymmetricKeys": nil, "accountKeys": obj{
				"accountPublicKey": pair.PublicKey, "userKeyEncryptedAccountPrivateKey": pair.EncryptedPrivateKey,
			}}
		},
	} {
		u := s.newUser(name)
		token := obj{"emailVerificationToken": u.beginSignUp().ok().text("")}
		u.finish(token, shape(u)).ok().has(obj{"object": "registerFinish"})
		u.grant(nil).ok().has(obj{"Key": u.wrapped, "PrivateKey": pair.EncryptedPrivateKey, "Kdf": 1, "KdfMemory": 64})
		u.logIn().profile().has(obj{"name": "Ada L."})
	}
}

func TestSignUpByMailedLink(t *testing.T) {
	s := start(t, withMail)
	ada := s.newUser("ada+tag")
	assert.Empty(t, ada.beginSignUp().is(http.StatusNoContent).body)
	link := s.linkIn(s.Mailbox.Take(t, ada.email, "").Body, "finish-signup")
	assert.Equal(t, ada.email, link.Get("email"))

	token := obj{"email": ada.email, "emailVerificationToken": link.Get("token")}
	s.post(register+"/verification-email-clicked", token).ok()
	ada.finish(token).ok()
	ada.logIn().profile().has(obj{"emailVerified": true})

	// Only the mailbox learns that the address is taken.
	ada.beginSignUp().is(http.StatusNoContent)
	assert.NotContains(t, s.Mailbox.Take(t, ada.email, "").Body, "token=")
}

func TestSignUpTokenIsBoundAndExpires(t *testing.T) {
	s := start(t)
	ada, bob := s.newUser("ada"), s.newUser("bob")
	token := obj{"emailVerificationToken": ada.beginSignUp().text("")}
	bob.finish(token).refused("")
	ada.finish().refused("")
	ada.finish(obj{"emailVerificationToken": "forged"}).refused("")

	s.Advance(25 * time.Hour)
	s.post(register+"/verification-email-clicked", with(token, obj{"email": ada.email})).refused("expired")
	ada.finish(token).refused("expired")
	ada.grant(nil).refused("incorrect")
	bob.grant(nil).refused("incorrect")
}

func TestAnAddressIsRegisteredOnce(t *testing.T) {
	s := start(t)
	assert.Equal(t, oneWinnerOf(6), race(6, func(int) reply { return s.post(register, s.newUser("bob").registration()) }))

	ada := s.signUp("ada")
	ada.unchangedBy(func() { s.post(register, s.newUser("ADA").registration()).refused("already exists") })
	ada.grant(nil).ok()
}

func TestBadSignUpsAreRefused(t *testing.T) {
	s := start(t)
	ada := s.newUser("ada")
	for _, bad := range []struct {
		change obj
		want   string
	}{
		{obj{"email": "ada"}, "email"},
		{obj{"email": "ada@example.com\r\nBcc: bob@example.com"}, "email"},
		{obj{"name": strings.Repeat("n", 1000)}, "name"},
		{obj{"masterPasswordHint": strings.Repeat("h", 1000)}, "hint"},
		{obj{"masterPasswordHash": nil}, "hash"},
		{obj{"key": nil}, "key"},
		{obj{"key": withoutMAC()}, "MAC"},
		{obj{"keys": obj{"publicKey": "AAAA", "encryptedPrivateKey": enc("key")}}, "publicKey"},
		{obj{"keys": obj{"publicKey": keyPair().PublicKey, "encryptedPrivateKey": "plain"}}, "encryptedPrivateKey"},
		{obj{"kdfIterations": 599_999}, "600,000"},
		{obj{"kdfIterations": 2_000_001}, "2,000,000"},
		{obj{"kdf": 2}, "KDF"},
		{obj{"kdf": 1, "kdfIterations": 3, "kdfMemory": 15, "kdfParallelism": 4}, "16"},
		{obj{"kdf": 1, "kdfIterations": 1, "kdfMemory": 64, "kdfParallelism": 4}, "iterations"},
		{obj{"kdf": 1, "kdfIterations": 3}, "memory"},
	} {
		s.post(register, with(ada.registration(), bad.change)).refused(bad.want)
	}

	token := obj{"emailVerificationToken": ada.beginSignUp().text("")}
	_, unlock := ada.nested(argon2)
	ada.finish(token, obj{"masterPasswordUnlock": with(unlock, obj{"kdf": pbkdf2})}).refused("KDF")
	ada.finish(token, obj{"masterPasswordUnlock": with(unlock, obj{"salt": "bob@example.com"})}).refused("salt")
	ada.finish(token, obj{"masterPasswordUnlock": nil}).refused("together")
	ada.finish(token).ok()
}

func TestSignUpsThatAreNotOpenRefuseEveryWayIn(t *testing.T) {
	t.Parallel()
	for mode, message := range map[string]string{"closed": "closed", "invite": "invitation"} {
		t.Run(mode, func(t *testing.T) {
			// Tokens from before the operator changed the setting must not work after.
			open := start(t)
			token, invitation := obj{"emailVerificationToken": open.newUser("ada").beginSignUp().text("")}, open.invite("")

			s := open.restart("SIGNUPS=" + mode)
			ada := s.newUser("ada")
			s.get("/api/config").has(obj{"settings.disableUserRegistration": true, "fidovault.signups": mode})
			s.post(register, ada.registration()).refused(message)
			ada.beginSignUp().refused(message)
			ada.finish(token).refused(message)
			ada.finish(obj{"invitationToken": "forged"}).refused(message)
			if mode == "closed" {
				ada.finish(invitation).refused(message)
			}
			ada.grant(nil).refused("incorrect")
		})
	}
}

func TestSignUpsDefaultToOpenOnlyOnLocalhost(t *testing.T) {
	start(t).get("/api/config").has(obj{"fidovault.signups": "open", "settings.disableUserRegistration": false})
	launch(t, "URL=https://vault.example.com").get("/api/config").has(obj{"fidovault.signups": "invite"})
}

func TestInvitations(t *testing.T) {
	s := start(t, "SIGNUPS=invite")
	ada, bob := s.newUser("ada"), s.newUser("bob")

	forAda := s.invite("Ada@example.com")
	bob.finish(forAda).refused("invitation")
	ada.finish(forAda, obj{"name": "Ada"}).ok()
	ada.logIn().profile().has(obj{"name": "Ada"})

	// A sign-up that fails leaves the invitation for another try.
	forAnyone := s.invite("")
	s.newUser("ada").finish(forAnyone).refused("already exists")
	s.post(register, with(bob.registration(), forAnyone)).ok()
	s.newUser("carol").finish(forAnyone).refused("invitation")

	contested := s.invite("")
	assert.Equal(t, oneWinnerOf(6), race(6, func(i int) reply { return s.newUser(fmt.Sprint("racer", i)).finish(contested) }))

	old := s.invite("")
	s.Advance(signup.InvitationLifetime + time.Minute)
	s.newUser("dan").finish(old).refused("expired")
}
