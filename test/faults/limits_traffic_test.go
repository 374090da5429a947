package faults_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"testing"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/server/servertest"
)

const tooMany = http.StatusTooManyRequests

func mailSettings(t *testing.T) (env []string) {
	for name, value := range servertest.StartMailbox(t).Env() {
		env = append(env, name+"="+value)
	}
	return append(env, limiterOn)
}

// providerSettings name a single sign-on provider that only describes itself.
func providerSettings(t *testing.T) []string {
	provider := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		issuer := "http://" + r.Host
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(obj{
			"issuer": issuer, "authorization_endpoint": issuer + "/authorize", "token_endpoint": issuer + "/token",
			"jwks_uri": issuer + "/keys",
		})
	}))
	t.Cleanup(provider.Close)
	return []string{limiterOn, "FIDOVAULT_SSO_ISSUER=" + provider.URL, "FIDOVAULT_SSO_CLIENT_ID=vault"}
}

func TestLimitsOfRates(t *testing.T) {
	limited, mail := []string{limiterOn}, mailSettings(t)
	rate := func(name string, most int, env []string, prepare func(*process, *account) attempt) limit {
		return limit{name: name, most: most, status: tooMany, says: "Too many attempts", env: env, prepare: prepare}
	}
	tryLimits(t, []limit{
		rate("sign-ups", 60, limited, func(p *process, _ *account) attempt {
			return upTo(func(int) reply { return p.from(1).newAccount().register(nil) })
		}),
		rate("passkey challenges", 200, limited, func(p *process, _ *account) attempt {
			return upTo(func(int) reply { return p.get("/identity/accounts/webauthn/assertion-options") })
		}),
		rate("single sign-ons", 300, providerSettings(t), func(p *process, _ *account) attempt {
			return upTo(func(int) reply { return p.get("/identity/sso/prevalidate") })
		}),
		rate("mail asked for by an address", 20, mail, func(p *process, _ *account) attempt {
			return upTo(func(int) reply {
				return p.from(1).post("/api/accounts/password-hint", obj{"email": p.newAccount().email})
			})
		}),
		rate("invitations from an inviter", 500, mail, inOrganization(func(_ *process, o organization) attempt {
			upTo(func(int) reply { return o.invite(99) })(5).ok()
			return after(495, upTo(func(int) reply { return o.invite(1) }))
		})),
		rate("invitations to an address", 10, mail, func(p *process, _ *account) attempt {
			return upTo(func(int) reply { return p.signUp().organization().inviteAll([]string{"ada@example.com"}) })
		}),
		rate("invitations by an account to an address", 5, mail, inOrganization(func(_ *process, o organization) attempt {
			member := o.invited(1)[0]
			return after(1, upTo(func(int) reply { return o.post(o.path+"/users/"+member+"/reinvite", nil) }))
		})),
	})
}

func TestLimitsOfSockets(t *testing.T) {
	const crowded = "Too many live connections"
	waitFor := func(c caller, request string) reply { return c.connect("anonymous-hub?Token=" + request) }
	tryLimits(t, []limit{
		{name: "of an account", most: 100, status: tooMany, says: crowded, prepare: func(_ *process, a *account) attempt {
			session := a.caller // a newer session would get the place of one of these
			return upTo(func(i int) reply { return session.from(i).connect("hub") })
		}},
		{name: "of an address", most: 1000, status: tooMany, says: crowded, prepare: func(p *process, _ *account) attempt {
			accounts := times(11, func(int) *account { return p.signUp() })
			return upTo(func(i int) reply { return accounts[i%len(accounts)].connect("hub") })
		}},
		{name: "of a login request", most: 4, status: tooMany, says: crowded, prepare: func(p *process, _ *account) attempt {
			request := uuid.NewString()
			return upTo(func(i int) reply { return waitFor(p.from(i), request) })
		}},
		{name: "of all login requests", most: 1000, status: http.StatusServiceUnavailable, says: "busy",
			prepare: func(p *process, _ *account) attempt {
				return upTo(func(i int) reply { return waitFor(p.from(i), uuid.NewString()) })
			}},
	})
}

func TestLimitsThatSignTheIdlestOut(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		most  int
		login func(i int) url.Values
	}{
		"sessions of a device":  {20, func(int) url.Values { return nil }},
		"devices of an account": {500, func(i int) url.Values { return url.Values{"deviceIdentifier": {strconv.Itoa(i)}} }},
	} {
		t.Run(name, func(t *testing.T) {
			underCap(t, smallCap, nil, func(p *process) {
				idlest := p.signUp()
				next := *idlest
				next.refreshToken = idlest.grant(c.login(-1)).ok().text("refresh_token")
				logIn := after(2, upTo(func(i int) reply { return idlest.grant(c.login(i)) }))
				logIn(c.most).ok()
				idlest.get("/api/sync").ok()
				logIn(c.most + 1).ok()
				idlest.get("/api/sync").is(http.StatusUnauthorized)
				next.refresh().ok()
			})
		})
	}
}
