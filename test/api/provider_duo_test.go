package api_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

var duoApplication = obj{"host": duoHost, "clientId": duoClientID, "clientSecret": duoSecret}

func duoToken(back *url.URL) string {
	return back.Query().Get("code") + "|" + back.Query().Get("state")
}

func (u *user) addDuo() *user {
	u.t.Helper()
	u.put(twoFactor+"/duo", u.proof(duoApplication)).ok()
	return u
}

func (u *user) duoPrompt() string {
	u.t.Helper()
	return u.grant(nil).is(http.StatusBadRequest).has(obj{"TwoFactorProviders2.2.Host": duoHost}).
		text("TwoFactorProviders2.2.AuthUrl")
}

func (u *user) logInWithDuo(token string) reply { return u.grant(secondFactor("2", token)) }

func TestDuoIsSetUpOnlyWithWorkingDetails(t *testing.T) {
	s := startWithServices(t)
	u := s.signUp("alice")
	save := func(changes obj) reply { return u.put(twoFactor+"/duo", u.proof(with(duoApplication, changes))) }
	for _, host := range []string{
		"", "example.com", s.duo.Listener.Addr().String(), duoHost + ".example.com", duoHost + ":8443", duoHost + "@example.com",
		"example.com/" + duoHost, "api-example.com#.duosecurity.com", "api-a.b.duosecurity.com", "http://" + duoHost,
	} {
		save(obj{"host": host}).refused("one of Duo's")
	}
	save(obj{"host": "api-typo.duosecurity.com"}).refused("Check the hostname")
	save(obj{"clientId": "short"}).refused("20 characters")
	save(obj{"clientSecret": "short"}).refused("40 characters")
	save(obj{"clientSecret": strings.ToUpper(duoSecret)}).refused("invalid_client")
	u.grant(nil).ok()

	pasted := obj{"host": " https://" + strings.ToUpper(duoHost) + "/", "integrationKey": duoClientID + " ",
		"secretKey": duoSecret + "\n"}
	u.post(twoFactor+"/duo", u.proof(pasted)).ok()
	u.post(twoFactor+"/get-duo", u.proof(nil)).ok().has(obj{
		"enabled": true, "host": duoHost, "integrationKey": duoClientID, "duo.clientId": duoClientID,
		"duo.clientSecret": strings.Repeat("*", 40),
	})
}

func TestDuoReturnsToTheClientThatBegan(t *testing.T) {
	s := startWithServices(t, "URL=http://localhost:{port}/vault")
	u := s.signUp("alice").addDuo()
	for name, client := range map[string]string{"web": "web", "browser": "browser", "Desktop": "desktop",
		"mobile": "mobile", "x&y": "web"} {
		address := s.withHeader("Bitwarden-Client-Name", name).token(u.loginForm()).text("TwoFactorProviders2.2.AuthUrl")
		back := s.duo.prompt(t, address, forgery{})
		assert.Contains(t, back.String(), s.URL+"/duo-redirect-connector.html?client="+client+"&")
		u.logInWithDuo(duoToken(back)).ok()
	}
}

func TestDuoApprovalWorksOnceForItsOwnLogin(t *testing.T) {
	s := startWithServices(t)
	u, other := s.signUp("alice").addDuo(), s.signUp("bob").addDuo()
	approve := func(address string) (code, state string) {
		code, state, _ = strings.Cut(duoToken(s.duo.prompt(t, address, forgery{})), "|")
		return code, state
	}
	address := u.duoPrompt()
	_, state := approve(address)
	othersCode, othersState := approve(other.duoPrompt())
	u.logInWithDuo(othersCode + "|" + othersState).refused("Start the login again")
	u.logInWithDuo(othersCode + "|" + state).refused("did not approve")
	codeOfAnotherLogin, _ := approve(u.duoPrompt())
	u.logInWithDuo(codeOfAnotherLogin + "|" + state).refused("did not approve")
	u.logInWithDuo("made-up|" + state).refused("did not approve")
	u.logInWithDuo("no state").refused("Start the login again")

	var codes [4]string
	for i := range codes {
		codes[i], _ = approve(address)
	}
	assert.Equal(t, oneWinnerOf(len(codes)), race(len(codes), func(i int) reply {
		return u.logInWithDuo(codes[i] + "|" + state)
	}))

	code, state := approve(u.duoPrompt())
	s.Advance(16 * time.Minute)
	u.logInWithDuo(code + "|" + state).refused("Start the login again")
}

func TestDuosVerdictIsVerified(t *testing.T) {
	s := startWithServices(t)
	u := s.signUp("alice").addDuo()
	address := u.duoPrompt()
	try := func(forged forgery) reply { return u.logInWithDuo(duoToken(s.duo.prompt(t, address, forged))) }
	for _, claims := range []obj{
		{"auth_result": obj{"result": "deny"}}, {"auth_result": nil}, {"preferred_username": "bob@example.com"}, {"nonce": nil},
	} {
		try(forgery{claims: claims}).refused("did not approve")
	}
	for _, forged := range []forgery{
		{secret: "another secret"}, {algorithm: "none"},
		{claims: obj{"aud": "DIANOTHERAPPLICATION"}}, {claims: obj{"iss": "https://example.com/oauth/v1/token"}},
		{claims: obj{"exp": s.Now().Unix() - 120}}, {claims: obj{"exp": nil}}, {claims: obj{"iat": s.Now().Unix() + 600}},
	} {
		try(forged).is(http.StatusServiceUnavailable)
	}
	try(forgery{}).ok()
}
