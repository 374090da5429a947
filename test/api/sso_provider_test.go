package api_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const cliCallback = "http://localhost:8065"

// forger is an OpenID Connect provider that signs whatever a test likes. test/e2e/sso.spec.js uses a real one.
type forger struct {
	*httptest.Server
	key    ed25519.PrivateKey
	issuer string
	down   atomic.Bool
	logins sync.Map // forgedLogin by code
}

// forgedLogin is what the provider will say. Claims change those of a sound ID token.
type forgedLogin struct {
	claims, userInfo obj
	sign             func(claims jwt.MapClaims) string
	request          url.Values
}

func newForger(t *testing.T) *forger {
	f := &forger{}
	_, f.key, _ = ed25519.GenerateKey(nil)
	f.Server = httptest.NewServer(f)
	f.issuer = f.URL
	t.Cleanup(f.Close)
	return f
}

func (f *forger) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var answer obj
	switch r.URL.Path {
	case "/.well-known/openid-configuration":
		answer = obj{
			"issuer": f.issuer, "authorization_endpoint": f.URL + "/auth", "token_endpoint": f.URL + "/token",
			"jwks_uri": f.URL + "/keys", "userinfo_endpoint": f.URL + "/me",
			"id_token_signing_alg_values_supported": []string{"EdDSA"},
		}
	case "/keys":
		answer = obj{"keys": []obj{{"kty": "OKP", "crv": "Ed25519", "x": b64url(f.key.Public().(ed25519.PublicKey))}}}
	case "/token":
		answer = f.tokens(r)
	case "/me":
		login, _ := f.logins.Load(strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "))
		answer = with(obj{"sub": login.(forgedLogin).claims["sub"]}, login.(forgedLogin).userInfo)
	}
	if answer == nil || f.down.Load() {
		http.Error(w, "no", http.StatusBadGateway)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(answer)
}

func (f *forger) tokens(r *http.Request) obj {
	stored, known := f.logins.Load(r.FormValue("code"))
	login, _ := stored.(forgedLogin)
	if _, secret, _ := r.BasicAuth(); !known || secret != "secret" ||
		challengeOf(r.FormValue("code_verifier")) != login.request.Get("code_challenge") {
		return nil
	}
	claims := with(obj{"iss": f.issuer, "aud": "vault", "exp": time.Now().Add(24 * time.Hour).
		Unix(), "nonce": login.request.Get("nonce")}, login.claims)
	if login.sign == nil {
		login.sign = signedBy(jwt.SigningMethodEdDSA, f.key)
	}
	return obj{"access_token": r.FormValue("code"), "token_type": "Bearer", "id_token": login.sign(claims)}
}

func signedBy(method jwt.SigningMethod, key any) func(jwt.MapClaims) string {
	return func(claims jwt.MapClaims) string { return must(jwt.NewWithClaims(method, claims).SignedString(key)) }
}

func challengeOf(verifier string) string {
	sum := sha256.Sum256([]byte(verifier))
	return b64url(sum[:])
}

// ssoServer is a server with a provider.
type ssoServer struct {
	*server
	provider *forger
}

func startSSO(t *testing.T, settings ...string) ssoServer {
	t.Helper()
	t.Parallel()
	return newForger(t).launch(t, settings...)
}

func (f *forger) launch(t *testing.T, settings ...string) ssoServer {
	t.Helper()
	return ssoServer{launch(t,
		append([]string{"SSO_ISSUER=" + f.URL, "SSO_CLIENT_ID=vault", "SSO_CLIENT_SECRET=secret"}, settings...)...), f}
}

// asProviderKnows returns the claims of the person who has the user's address.
func (u *user) asProviderKnows() obj {
	return obj{"sub": "subject of " + u.email, "email": u.email, "email_verified": true}
}

func (r reply) location() *url.URL {
	r.t.Helper()
	return must(url.Parse(r.is(http.StatusFound).header.Get("Location")))
}

// leadsToError requires a redirect to the web vault's page for that failure.
func (s ssoServer) leadsToError(r reply, code string) {
	s.t.Helper()
	assert.Equal(s.t, s.URL+"/#/sso?error="+code, r.location().String())
}

func (s ssoServer) authorize(verifier string, changes obj) reply {
	query := url.Values{}
	for name, value := range with(obj{
		"client_id": "cli", "redirect_uri": cliCallback, "response_type": "code", "state": "a&b_identifier=c",
		"code_challenge": challengeOf(verifier), "code_challenge_method": "S256",
	}, changes) {
		query.Set(name, value.(string))
	}
	return s.get("/identity/connect/authorize?" + query.Encode())
}

// visit logs in at the provider. It returns the browser, with its cookie, and the path that it is sent back to.
func (s ssoServer) visit(authorized reply, login forgedLogin) (browser caller, callback string) {
	s.t.Helper()
	login.request = authorized.location().Query()
	require.Equal(s.t, s.URL+"/sso/callback", login.request.Get("redirect_uri"))
	code, cookie := rand.Text(), must(http.ParseSetCookie(authorized.header.Get("Set-Cookie")))
	s.provider.logins.Store(code, login)
	return s.withHeader("Cookie", cookie.Name+"="+cookie.Value),
		"/sso/callback?code=" + code + "&state=" + login.request.Get("state")
}

// signOn goes through the browser's part, and returns the fields that turn a password grant into this one.
func (s ssoServer) signOn(login forgedLogin, client ...obj) obj {
	s.t.Helper()
	verifier, fields := rand.Text()+rand.Text(), with(obj{"client_id": "cli", "redirect_uri": cliCallback}, client...)
	browser, callback := s.visit(s.authorize(verifier, fields), login)
	back := browser.get(callback).location()
	require.True(s.t, strings.HasPrefix(back.String(), fields["redirect_uri"].(string)+"?"), back)
	require.Equal(s.t, "a&b_identifier=c", back.Query().Get("state"))
	return with(fields, obj{"grant_type": "authorization_code", "code": back.Query().
		Get("code"), "code_verifier": verifier, "username": "", "password": ""})
}

func (s ssoServer) codeFor(claims obj) obj {
	s.t.Helper()
	return s.signOn(forgedLogin{claims: claims})
}

// linkRequest is the body with which the web vault links a person to the user.
func (s ssoServer) linkRequest(u *user, claims obj) obj {
	s.t.Helper()
	code := s.signOn(forgedLogin{claims: claims}, obj{"client_id": "web", "redirect_uri": s.URL + "/sso-connector.html"})
	return u.proof(obj{"code": code["code"], "codeVerifier": code["code_verifier"], "redirectUri": code["redirect_uri"]})
}

// linked makes an account and links it.
func (s ssoServer) linked(name string) *user {
	s.t.Helper()
	u := s.signUp(name)
	u.post("/api/accounts/sso", s.linkRequest(u, u.asProviderKnows())).ok()
	return u
}

// describeSSO holds the routes of single sign-on to docs/openapi.yaml.
func (d describedCalls) describeSSO() {
	s := newForger(d.t).launch(d.t)
	ada := s.signUp("ada")
	d.call(ada.caller, "POST /api/accounts/sso", s.linkRequest(ada, ada.asProviderKnows())).ok()
	d.call(ada.caller, "GET /api/accounts/sso", nil).ok()
	d.call(ada.caller, "DELETE /api/accounts/sso", ada.proof(nil)).ok()
	d.call(s.caller, "GET /sso/callback", nil).is(http.StatusFound)
	d.succeeded["GET /sso/callback"] = true
}
