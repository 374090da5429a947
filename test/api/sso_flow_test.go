package api_test

import (
	"crypto/ed25519"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
)

const codeGone = "expired or was already used"

func TestSSOCodesGoOnlyToEachClientsOwnAddress(t *testing.T) {
	s := startSSO(t, "URL=https://vault.example.com/team")
	connector := s.URL + "/sso-connector.html"
	allowed := map[string][]string{
		"web": {connector}, "browser": {connector}, "mobile": {"bitwarden://sso-callback"}, "other": nil, "": nil,
		"cli":     {cliCallback, "http://localhost:8070"},
		"desktop": {"bitwarden://sso-callback", cliCallback, "http://localhost:8070"},
	}
	for client, own := range allowed {
		var accepted []string
		for _, address := range []string{
			connector, "bitwarden://sso-callback", cliCallback, "http://localhost:8070", "http://localhost:8064",
			"http://localhost:8071", "",
			cliCallback + "@evil.example", cliCallback + "/", cliCallback + "\n", connector + "?x=1",
			"https://vault.example.com/sso-connector.html",
		} {
			answer := s.authorize("verifier", obj{"client_id": client, "redirect_uri": address})
			if strings.HasPrefix(answer.location().String(), s.provider.URL) {
				accepted = append(accepted, address)
			} else {
				s.leadsToError(answer, "redirect")
			}
		}
		assert.Equal(t, own, accepted, client)
	}
	for _, change := range []obj{
		{"code_challenge": nil}, {"code_challenge_method": "plain"}, {"response_type": "token"}, {"state": nil},
		{"state": strings.Repeat("a", 1001)},
	} {
		s.leadsToError(s.authorize("verifier", change), "request")
	}
	assert.Regexp(t, `^__Host-\S+; Path=/; Max-Age=900; HttpOnly; Secure; SameSite=Lax$`, s.authorize("verifier", nil).
		header.Get("Set-Cookie"))
}

func TestSSOStateWorksOnceAndInItsOwnBrowser(t *testing.T) {
	s := startSSO(t)
	login := forgedLogin{claims: obj{"sub": "1"}}
	browser, callback := s.visit(s.authorize("verifier", nil), login)
	other, late := s.visit(s.authorize("verifier", nil), login)
	name, _, _ := strings.Cut(browser.header.Get("Cookie"), "=")
	_, othersSecret, _ := strings.Cut(other.header.Get("Cookie"), "=")
	for _, stranger := range []caller{s.caller, other, s.withHeader("Cookie", name+"="+othersSecret)} {
		s.leadsToError(stranger.get(callback), "expired")
	}
	assert.NotEmpty(t, browser.get(callback).location().Query().Get("code"))
	s.leadsToError(browser.get(callback), "expired")

	browser, callback = s.visit(s.authorize("verifier", nil), login)
	s.leadsToError(browser.get(callback+"&error=access_denied"), "denied")

	s.Advance(15 * time.Minute)
	s.leadsToError(other.get(late), "expired")
	require.NoError(t, s.RunJobs(t.Context()))
	var flows int64
	require.NoError(t, s.Core.DB.Read(t.Context()).Model(&store.SsoFlow{}).Count(&flows).Error)
	assert.Zero(t, flows)
}

func TestSSORefusesWhatTheProviderDidNotProve(t *testing.T) {
	s := startSSO(t)
	sound := obj{"sub": "1", "email": "ada@example.com", "email_verified": true}
	_, otherKey, _ := ed25519.GenerateKey(nil)
	for _, login := range []forgedLogin{
		{claims: with(sound, obj{"iss": "https://other.example"})},
		{claims: with(sound, obj{"aud": "other"})},
		{claims: with(sound, obj{"aud": []string{"vault", "other"}, "azp": "other"})},
		{claims: with(sound, obj{"exp": time.Now().Add(-time.Minute).Unix()})},
		{claims: with(sound, obj{"nonce": "of another login"})},
		{claims: with(sound, obj{"nonce": ""})},
		{claims: with(sound, obj{"sub": ""})},
		{claims: sound, sign: signedBy(jwt.SigningMethodEdDSA, otherKey)},
		{claims: sound, sign: signedBy(jwt.SigningMethodHS256, []byte("secret"))},
		{claims: sound, sign: signedBy(jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType)},
		{claims: sound, sign: func(jwt.MapClaims) string { return "" }},
		{claims: obj{"sub": "1"}, userInfo: with(sound, obj{"sub": "2"})},
	} {
		browser, callback := s.visit(s.authorize("verifier", nil), login)
		s.leadsToError(browser.get(callback), "provider")
	}

	// A code from someone else's login at the provider fails on our own PKCE.
	_, stolen := s.visit(s.authorize("verifier", nil), forgedLogin{claims: sound})
	browser, callback := s.visit(s.authorize("verifier", nil), forgedLogin{claims: sound})
	stolenCode, _, _ := strings.Cut(stolen, "&")
	_, state, _ := strings.Cut(callback, "&")
	s.leadsToError(browser.get(stolenCode+"&"+state), "provider")
}

func TestAnSSOCodeWorksOnceForItsOwnClient(t *testing.T) {
	s := startSSO(t)
	ada := s.linked("ada")
	for _, change := range []obj{{"code_verifier": "other"}, {"code_verifier": ""}, {"client_id": "desktop"},
		{"redirect_uri": "http://localhost:8066"}} {
		code := s.codeFor(ada.asProviderKnows())
		ada.grant(with(code, change)).refused("another client")
		ada.grant(code).refused(codeGone)
	}
	code := s.codeFor(ada.asProviderKnows())
	assert.Equal(t, oneWinnerOf(4), race(4, func(int) reply { return ada.grant(code) }))
	assert.NotContains(t, s.Logs(), code["code"])

	code = s.codeFor(ada.asProviderKnows())
	s.Advance(3 * time.Minute)
	ada.grant(code).refused(codeGone)
}

func TestAnSSOCodeOutlastsTheSecondStepAndNothingElse(t *testing.T) {
	s := startSSO(t)
	ada := s.linked("ada")
	key := ada.addKey(new(securityKey))
	signed := func(code obj) obj {
		return with(code, secondFactor("7", string(s.sign(key, s.page(), ada.grant(code).asksForKey()).BitwardenJSON())))
	}
	code := s.codeFor(ada.asProviderKnows())
	ada.grant(code).has(obj{"Email": ada.email, "access_token": nil})
	s.Advance(5 * time.Minute)
	ada.grant(with(code, secondFactor("7", "{}"))).is(http.StatusBadRequest)
	answer := signed(code)
	ada.elsewhere().grant(answer).refused(codeGone)
	ada.useSession(ada.grant(answer))
	ada.grant(code).refused(codeGone)

	code = s.codeFor(ada.asProviderKnows())
	for range 2 { // asking again buys no time
		ada.grant(code).asksForKey()
		s.Advance(5 * time.Minute)
	}
	ada.grant(code).refused(codeGone)

	code = s.codeFor(ada.asProviderKnows())
	ada.grant(code).asksForKey()
	ada.post("/api/accounts/security-stamp", ada.proof(nil)).ok()
	ada.grant(code).refused(codeGone)
}

func TestAMailedCodeFollowsSSOWithoutThePassword(t *testing.T) {
	s := startSSO(t, withMail)
	ada := s.linked("ada")
	ada.addEmailMethod(codeMailbox)
	code := s.codeFor(ada.asProviderKnows())
	asked := ada.grant(code).is(http.StatusBadRequest)
	s.post(askForMail, obj{"email": asked.text("Email"), "ssoEmail2faSessionToken": asked.text("SsoEmail2faSessionToken")}).ok()
	ada.grant(with(code, secondFactor("1", s.codeMailedTo(codeMailbox, "login code")))).ok()
}

func TestSSOStepsMayEachReachAnotherReplica(t *testing.T) {
	const sameURL = "URL=http://localhost:8080"
	s := startSSO(t, sameURL)
	replica := s.provider.launch(t, sameURL, "DATA_DIR="+s.Core.Config.DataDir, "DATABASE_URL="+s.Core.Config.DatabaseURL)
	ada := s.linked("ada")
	browser, callback := replica.visit(s.authorize("verifier", nil), forgedLogin{claims: ada.asProviderKnows()})
	code := obj{"grant_type": "authorization_code", "code": browser.get(callback).location().Query().
		Get("code"), "code_verifier": "verifier", "redirect_uri": cliCallback}
	ada.grant(code).ok()
	replica.token(with(ada.loginForm(), code)).refused(codeGone)
}

func TestSSOIsLimited(t *testing.T) {
	s := startSSO(t, "RATE_LIMIT_ENABLED=true")
	ada := s.newUser("ada")
	assert.Equal(t, 50, triesUntilLimited(t, func(i int) reply {
		return ada.grant(obj{"grant_type": "authorization_code", "code": toJSON(i)})
	}))
	for range 300 {
		s.get("/identity/sso/prevalidate").ok()
	}
	s.get("/identity/sso/prevalidate").is(http.StatusTooManyRequests)
	s.leadsToError(s.authorize("verifier", nil), "limited")
}

func TestAProviderThatIsDownStopsOnlySSO(t *testing.T) {
	t.Parallel()
	provider := newForger(t)
	provider.down.Store(true)
	provider.issuer += "/" // as some providers have it, and few operators type it
	s := provider.launch(t)
	s.signUp("ada")
	s.get("/identity/sso/prevalidate?domainHint=x").refused("cannot be reached")
	s.leadsToError(s.authorize("verifier", nil), "unavailable")

	provider.down.Store(false)
	assert.NotEmpty(t, s.get("/identity/sso/prevalidate?domainHint=x").ok().text("token"))
	s.linked("grace")
}

func TestWithoutAProviderEveryStepOfSSOIsRefused(t *testing.T) {
	s := ssoServer{server: start(t)}
	s.get("/api/config").has(obj{"fidovault.sso": false})
	s.leadsToError(s.authorize("verifier", nil), "off")
	s.leadsToError(s.get("/sso/callback?state=x&code=y"), "expired")
	s.newUser("ada").grant(obj{"grant_type": "authorization_code"}).refused("does not offer single sign-on")
}
