package api_test

import (
	"crypto/rand"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/server/servertest"
	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

// The server can open no key and cannot tell a derived hash from any other text, so accounts share one set of
// keys and skip the KDF. client_test.go does it all for real.
var (
	userKey = vaultcrypto.NewKey()
	keyPair = sync.OnceValue(func() vaultcrypto.KeyPair {
		pair, err := vaultcrypto.NewKeyPair(userKey)
		if err != nil {
			panic(err)
		}
		return pair
	})
	pbkdf2 = obj{"kdfType": 0, "iterations": 600_000}
	argon2 = obj{"kdfType": 1, "iterations": 3, "memory": 64, "parallelism": 4}
)

func enc(text string) string { return userKey.Encrypt([]byte(text)) }

// withoutMAC returns ciphertext of the legacy type 0.
func withoutMAC() string {
	text := enc("legacy")
	return "0" + text[1:strings.LastIndex(text, "|")]
}

// server is a running server, and a stranger who calls it.
type server struct {
	*servertest.Server
	caller
}

// withMail is a setting for start that gives the server a mailbox.
const withMail = "mail"

// start runs a server for this test alone, which may then run in parallel. Settings are NAME=value, without the
// FIDOVAULT_ prefix. The limiter is off unless one of them turns it on.
func start(t *testing.T, settings ...string) *server {
	t.Helper()
	t.Parallel()
	return launch(t, settings...)
}

func launch(t *testing.T, settings ...string) *server {
	t.Helper()
	options := servertest.Options{Env: map[string]string{"FIDOVAULT_RATE_LIMIT_ENABLED": "false"}}
	for _, setting := range settings {
		if name, value, ok := strings.Cut(setting, "="); ok {
			options.Env["FIDOVAULT_"+name] = value
		}
		options.Mail = options.Mail || setting == withMail
	}
	running := servertest.Start(t, options)
	public, err := url.Parse(running.URL)
	require.NoError(t, err)
	return &server{running, caller{t, running.Address + public.Path, http.Header{"Host": {public.Host}}}}
}

// restart stops the server and runs another on the same data, with other settings.
func (s *server) restart(settings ...string) *server {
	s.t.Helper()
	require.NoError(s.t, s.Stop())
	return launch(s.t, append(settings, "DATA_DIR="+s.Core.Config.DataDir, "DATABASE_URL="+s.Core.Config.DatabaseURL)...)
}

// user is an account on one device. As a caller it carries the access token of its last login.
type user struct {
	caller
	server                   *server
	id, email, hash, wrapped string
	device, refreshToken     string
}

// newUser makes up an account that the server does not know yet.
func (s *server) newUser(name string) *user {
	return &user{
		caller: s.caller, server: s, email: name + "@example.com", hash: rand.Text(),
		wrapped: vaultcrypto.NewKey().Wrap(userKey), device: uuid.NewString(),
	}
}

func (s *server) signUp(name string) *user {
	s.t.Helper()
	u := s.newUser(name)
	s.post("/identity/accounts/register", u.registration()).ok()
	return u.logIn()
}

// registration is the body of the first generation.
func (u *user) registration() obj {
	return obj{"email": u.email, "masterPasswordHash": u.hash, "key": u.wrapped, "kdf": 0, "kdfIterations": 600_000,
		"keys": keyPair()}
}

// nested returns the two halves in which newer clients send credentials.
func (u *user) nested(kdf obj) (authentication, unlock obj) {
	return obj{"kdf": kdf, "salt": u.email, "masterPasswordAuthenticationHash": u.hash},
		obj{"kdf": kdf, "salt": u.email, "masterKeyWrappedUserKey": u.wrapped}
}

func (u *user) loginForm() obj {
	return obj{
		"grant_type": "password", "username": u.email, "password": u.hash, "scope": "api offline_access",
		"client_id": "cli", "deviceType": "25", "deviceIdentifier": u.device, "deviceName": "linux",
	}
}

// grant tries a password login, with some fields changed.
func (u *user) grant(changes obj) reply { return u.server.token(with(u.loginForm(), changes)) }

func (u *user) logIn() *user {
	u.t.Helper()
	return u.useSession(u.grant(nil))
}

// useSession makes a successful grant the user's session.
func (u *user) useSession(grant reply) *user {
	u.t.Helper()
	u.caller = u.server.withHeader("Authorization", "Bearer "+grant.ok().text("access_token"))
	u.refreshToken, _ = grant.at("refresh_token").(string)
	u.id = u.profile().ok().text("id")
	return u
}

// elsewhere is the same account on a device that has not logged in.
func (u *user) elsewhere() *user {
	other := *u
	other.caller, other.device, other.refreshToken = u.server.caller, uuid.NewString(), ""
	return &other
}

func (u *user) refresh() reply {
	return u.server.token(obj{"grant_type": "refresh_token", "client_id": "cli", "refresh_token": u.refreshToken})
}

func (u *user) apiKeyGrant(secret string) reply {
	return u.grant(obj{
		"grant_type": "client_credentials", "client_id": "user." + u.id, "client_secret": secret, "scope": "api",
		"username": nil, "password": nil,
	})
}

func (u *user) requireLoggedOut() {
	u.t.Helper()
	u.profile().is(http.StatusUnauthorized)
	require.Equal(u.t, "invalid_grant", u.refresh().is(http.StatusBadRequest).text("error"))
}

// proof adds the master password to a body.
func (u *user) proof(body obj) obj { return with(obj{"masterPasswordHash": u.hash}, body) }

func (u *user) profile() reply { return u.get("/api/accounts/profile") }

func (u *user) sync() reply {
	u.t.Helper()
	return u.get("/api/sync").ok()
}

func loginItem(changes obj) obj {
	return with(obj{"type": 1, "name": enc("name"), "login": obj{"username": enc("user"), "password": enc("password")}}, changes)
}

func (u *user) addItem(changes obj) string {
	u.t.Helper()
	return u.post("/api/ciphers", loginItem(changes)).ok().text("id")
}

func (u *user) item(id string) reply { return u.get("/api/ciphers/" + id) }

func (u *user) addFolder() string {
	u.t.Helper()
	return u.post("/api/folders", obj{"name": enc("folder")}).ok().text("id")
}

// unchangedBy asserts that the user's sync is the same after some requests.
func (u *user) unchangedBy(requests func()) {
	u.t.Helper()
	before := u.sync()
	requests()
	require.JSONEq(u.t, string(before.body), string(u.sync().body))
}

// linkIn returns the parameters of the link to a screen of the web vault that a text holds.
func (s *server) linkIn(text, screen string) url.Values {
	s.t.Helper()
	match := regexp.MustCompile(regexp.QuoteMeta(s.URL+"/#/"+screen+"?") + `(\S+)`).FindStringSubmatch(text)
	require.NotNil(s.t, match, "no link to %s in %q", screen, text)
	parameters, err := url.ParseQuery(match[1])
	require.NoError(s.t, err)
	return parameters
}

// exec changes the database behind the server's back.
func (s *server) exec(statement string) error {
	return s.Core.DB.Write(s.t.Context(), func(tx *gorm.DB) error { return tx.Exec(statement).Error })
}
