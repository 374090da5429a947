package api_test

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	limiterOn   = "RATE_LIMIT_ENABLED=true"
	behindProxy = "TRUSTED_PROXIES=127.0.0.1"
	// allowance is how many wrong guesses one address or one known device gets at one account.
	allowance = 10
)

func (s *server) from(address string) caller { return s.withHeader("X-Forwarded-For", address) }

// guess is a login with a wrong password from a new device.
func (u *user) guess() obj { return with(u.elsewhere().loginForm(), obj{"password": "wrong"}) }

// triesUntilLimited counts the refusals before the first 429.
func triesUntilLimited(t *testing.T, try func(i int) reply) int {
	t.Helper()
	for i := range 200 {
		answer := try(i)
		if answer.status == http.StatusTooManyRequests {
			return i
		}
		answer.is(http.StatusBadRequest)
	}
	require.Fail(t, "200 guesses were not limited")
	return 0
}

func TestGuessingIsLimitedUntilRetryAfter(t *testing.T) {
	s := start(t, limiterOn)
	ada := s.signUp("ada")
	assert.Equal(t, allowance, triesUntilLimited(t, func(int) reply { return s.token(ada.guess()) }))

	// The right password is refused too, or the guessing could go on.
	limited := ada.elsewhere().grant(nil).is(http.StatusTooManyRequests)
	assert.Contains(t, limited.text("ErrorModel.Message"), "Too many")
	seconds, err := strconv.Atoi(limited.header.Get("Retry-After"))
	require.NoError(t, err)
	s.Advance(time.Duration(seconds) * time.Second)
	ada.elsewhere().grant(nil).ok()
}

func TestParallelGuessesDoNotOverrunTheLimit(t *testing.T) {
	s := start(t, limiterOn)
	ada := s.signUp("ada")
	statuses := race(40, func(int) reply { return s.token(ada.guess()) })
	assert.Equal(t, map[int]int{http.StatusBadRequest: allowance, http.StatusTooManyRequests: 40 - allowance}, statuses)
}

func TestLoginsThatSucceedCostNothingAndResetNothing(t *testing.T) {
	s := start(t, limiterOn)
	ada := s.signUp("ada")
	for range 6 * allowance {
		ada.elsewhere().grant(nil).ok()
	}
	assert.Equal(t, allowance, triesUntilLimited(t, func(i int) reply {
		if i < allowance {
			ada.elsewhere().grant(nil).ok()
		}
		return s.token(ada.guess())
	}))
}

func TestAStrangerCannotLockTheOwnerOut(t *testing.T) {
	s := start(t, limiterOn, behindProxy)
	ada := s.signUp("ada")
	var tries int
	for host := range 12 {
		tries = triesUntilLimited(t, func(int) reply { return s.from(fmt.Sprint("192.0.2.", host)).token(ada.guess()) })
	}
	assert.Less(t, tries, allowance, "an account under attack gives each address fewer tries")

	s.from("198.51.100.1").token(ada.elsewhere().loginForm()).ok()
	s.from("192.0.2.1").token(ada.loginForm()).ok() // her own device, on the stranger's network
	ada.withHeader("X-Forwarded-For", "192.0.2.1").post(accounts+"/verify-password", ada.proof(nil)).ok()
	ada.refresh().ok()
}

func TestOneAddressCannotTryEveryAccount(t *testing.T) {
	s := start(t, limiterOn, behindProxy)
	assert.Equal(t, 5*allowance, triesUntilLimited(t, func(i int) reply {
		return s.from("192.0.2.1").token(s.newUser(fmt.Sprint("user", i)).guess())
	}))
	s.from("192.0.2.2").token(s.newUser("user").guess()).refused("incorrect")
}

func TestAClientCannotChooseItsAddress(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct{ proxies, header, format string }{
		"no proxy is configured":     {"", "X-Forwarded-For", "192.0.2.%d"},
		"another proxy is":           {"TRUSTED_PROXIES=10.0.0.0/8", "X-Forwarded-For", "192.0.2.%d"},
		"entries before the proxy's": {behindProxy, "X-Forwarded-For", "192.0.2.%d, 198.51.100.1"},
		"X-Real-IP":                  {behindProxy, "X-Real-IP", "192.0.2.%d"},
		"Forwarded":                  {behindProxy, "Forwarded", "for=192.0.2.%d"},
		"one IPv6 network":           {behindProxy, "X-Forwarded-For", "2001:db8::%d"},
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t, limiterOn, test.proxies)
			ada := s.signUp("ada")
			assert.Equal(t, allowance, triesUntilLimited(t, func(i int) reply {
				return s.withHeader(test.header, fmt.Sprintf(test.format, i+1)).token(ada.guess())
			}))
		})
	}
}

func TestEveryPasswordRouteSharesTheLimit(t *testing.T) {
	s := start(t, limiterOn)
	ada, _ := s.signUpWithKey("ada")
	send := func(route string, body obj) reply {
		method, path, _ := strings.Cut(route, " ")
		return ada.do(method, path, body)
	}
	assert.Equal(t, allowance, triesUntilLimited(t, func(i int) reply {
		return send(passwordRoutes[i], obj{"masterPasswordHash": "wrong"})
	}))
	for _, route := range passwordRoutes {
		send(route, ada.proof(nil)).is(http.StatusTooManyRequests)
	}
	ada.sync()

	public := []string{twoFactor + "/get-fido2-auth-challenge", twoFactor + "/recover"}
	assert.Equal(t, allowance, triesUntilLimited(t, func(i int) reply {
		return s.post(public[i%2], obj{"email": ada.email, "masterPasswordHash": "wrong"})
	}))
	s.token(ada.guess()).is(http.StatusTooManyRequests)
}

func TestCodesAndKeysAreLimitedToo(t *testing.T) {
	t.Parallel()
	for name, try := range map[string]func(*user) reply{
		"recovery code": func(u *user) reply { return u.elsewhere().grant(secondFactor("8", "WRONG")) },
		"assertion":     func(u *user) reply { return u.elsewhere().grant(secondFactor("7", "{}")) },
		"API key":       func(u *user) reply { return u.elsewhere().apiKeyGrant("wrong") },
		"email code": func(u *user) reply {
			return u.post(accounts+"/email", u.flatChange(u, obj{"newEmail": "new@example.com", "token": "wrong"}))
		},
	} {
		t.Run(name, func(t *testing.T) {
			ada, _ := start(t, limiterOn, withMail).signUpWithKey("ada")
			assert.Equal(t, allowance, triesUntilLimited(t, func(int) reply { return try(ada) }))
		})
	}
}

func TestKnownAndUnknownEmailsLookAlike(t *testing.T) {
	s := start(t, limiterOn, withMail)
	ada, _ := s.signUpWithKey("ada")
	nobody := s.newUser("nobody")
	alike := func(send func(*user) reply) {
		t.Helper()
		known, unknown := send(ada), send(nobody)
		assert.Equal(t, known.status, unknown.status, known.request)
		assert.Equal(t, string(known.body), string(unknown.body), known.request)
	}
	for _, path := range []string{
		twoFactor + "/get-fido2-auth-challenge", twoFactor + "/recover", accounts + "/password-hint",
		accounts + "/delete-recover",
		register + "/send-verification-email", register + "/verification-email-clicked",
	} {
		alike(func(u *user) reply { return s.post(path, obj{"email": u.email, "masterPasswordHash": "wrong"}) })
	}
	for range allowance + 1 { // up to the limit and past it
		alike(func(u *user) reply { return s.token(u.guess()) })
	}
}

func TestPreloginInventsSteadySettingsForAnUnknownEmail(t *testing.T) {
	s := start(t)
	kinds := map[any]bool{}
	for i := range 100 {
		email := fmt.Sprint("nobody", i, "@example.com")
		first := s.post("/identity/accounts/prelogin", obj{"email": email}).ok().has(obj{"salt": email})
		again := s.post("/identity/accounts/prelogin", obj{"email": strings.ToUpper(email)})
		assert.Equal(t, first.body, again.body)
		kinds[first.at("kdf")] = true
	}
	assert.Len(t, kinds, 2, "with PBKDF2 alone, Argon2id would give an account away")
}
