package faults_test

import (
	"encoding/json"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store/storetest"
	"github.com/fidovault/fidovault/internal/base/testenv"
	"github.com/fidovault/fidovault/pkg/authenticator"
)

// cluster is two servers that reach PostgreSQL and Redis through relays.
type cluster struct {
	postgres, redis *relay
	first, second   *process
}

func relayPostgres(t *testing.T) *relay {
	return newRelay(t, storetest.NewMigratedDatabase(t, testenv.Postgres(t)[0]))
}

func startCluster(t *testing.T) cluster {
	c := cluster{postgres: relayPostgres(t), redis: newRelay(t, testenv.Redis(t))}
	env := []string{limiterOn, "FIDOVAULT_DATABASE_URL=" + c.postgres.url, "FIDOVAULT_REDIS_URL=" + c.redis.url}
	c.first = start(t, env...)
	c.second = startIn(t, c.first.dir, env...)
	// Other tests count loopback's guesses in the same Redis.
	c.first.caller = c.first.from(int(time.Now().UnixMicro() & 0xffff))
	return c
}

// keyHolder is an account that needs a security key to log in.
type keyHolder struct {
	*account
	key *authenticator.Authenticator
}

func (a *account) addKey() keyHolder {
	a.t.Helper()
	key, proof := new(authenticator.Authenticator), obj{"masterPasswordHash": a.hash}
	options := a.post("/api/two-factor/get-fido2-regist-challenge", proof).ok().body
	credential := must(key.Create(authenticator.Caller{Origin: publicURL}, options)).JSON()
	a.post("/api/two-factor/fido2-regist", merge(proof, obj{"name": "Key", "authenticatorAttestationRaw": credential})).ok()
	return keyHolder{a, key}
}

// touch returns the fields that answer a new challenge.
func (k keyHolder) touch() url.Values {
	k.t.Helper()
	asked := decode[struct{ TwoFactorProviders2 map[string]json.RawMessage }](k.grant(nil).is(http.StatusBadRequest))
	assertion := must(k.key.Get(authenticator.Caller{Origin: publicURL}, asked.TwoFactorProviders2["7"]))
	return url.Values{"twoFactorProvider": {"7"}, "twoFactorToken": {string(assertion.BitwardenJSON())}}
}

func (a *account) guess() reply {
	return a.grant(url.Values{"password": {"wrong"}, "deviceIdentifier": {"stranger"}})
}

// recovers repeats a request while it meets connections that died in the outage.
func recovers(request func() reply) reply {
	for deadline := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
		answer := request()
		if answer.status < http.StatusInternalServerError || time.Now().After(deadline) {
			return answer
		}
		answer.isFault()
	}
}

func TestPostgreSQLGoesAwayAndComesBack(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	writers := times(4, func(int) *writer { return newWriter(c.first.signUp()) })
	ada := c.first.signUp().addKey()
	app, answer := ada.at(c.second).listen(), ada.touch()

	for _, last := range writeUntilFault(writers, 2000, func(total int64) {
		if total == 20 {
			c.postgres.setAway(true)
		}
	}) {
		last.isFault()
	}
	for _, a := range []*account{ada.account, ada.at(c.second)} {
		_, socket := a.dial("hub")
		for _, during := range []reply{socket, a.get("/api/sync"), a.post(itemsPath, item(nil)), a.refresh(),
			a.grant(nil), a.grant(answer)} {
			require.NotZero(t, during.status, during.String())
			during.isFault()
		}
	}

	c.postgres.setAway(false)
	time.Sleep(1100 * time.Millisecond) // the driver tests a connection that was idle for a second
	for _, w := range writers {
		w.refresh().ok()
		w.check()
	}
	ada.grant(nil).is(http.StatusBadRequest).says("Two factor required")
	ada.at(c.second).grant(ada.touch()).ok()
	app.awaitNewsFrom(ada.account)
}

// awaitReady requires that /ready succeeds all the time, and that it comes to give this answer.
func (c caller) awaitReady(answer string) {
	c.t.Helper()
	for deadline := time.Now().Add(patience); string(c.get("/ready").ok().body) != answer; {
		require.True(c.t, time.Now().Before(deadline), "/ready never said %q", answer)
		time.Sleep(50 * time.Millisecond)
	}
}

func TestRedisGoesAwayAndComesBack(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	ada, bob := c.first.signUp().addKey(), c.first.signUp()
	near, far := ada.listen(), ada.at(c.second).listen()
	for range 9 {
		bob.guess().is(http.StatusBadRequest)
	}

	for range 2 {
		far.awaitNewsFrom(ada.account)
		answer := ada.touch()
		c.redis.setAway(true)
		// A guess that cannot be counted is not checked, so right and wrong get the same answer.
		for _, unchecked := range []reply{bob.guess(), bob.grant(nil), ada.grant(nil), ada.grant(answer),
			c.first.newAccount().register(nil)} {
			unchecked.is(http.StatusServiceUnavailable).isFault()
		}
		c.first.awaitReady("degraded: Redis does not answer")
		ada.refresh().ok()
		added := ada.addItem()
		require.True(t, near.hears(added, patience), "live sync goes on within a server")
		ada.at(c.second).get(itemsPath + "/" + added).ok()
		require.False(t, far.hears(added, 600*time.Millisecond)) // long enough for attempts to reconnect to fail

		c.redis.setAway(false)
		ada.grant(ada.touch()).ok()
		c.first.awaitReady("ready")
	}
	far.awaitNewsFrom(ada.account)
	near.awaitNewsFrom(ada.at(c.second))
	bob.at(c.second).guess().is(http.StatusBadRequest)
	bob.guess().is(http.StatusTooManyRequests)
}

func TestNoLostReplyOfRedisGivesAnotherGuess(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	bob := c.first.signUp()
	for range 10 {
		bob.guess().is(http.StatusBadRequest)
	}
	assert.Greater(t, c.redis.loseEachReply(func(sound bool) {
		if answer := bob.grant(url.Values{"deviceIdentifier": {"stranger"}}); sound ||
			answer.status == http.StatusTooManyRequests {
			answer.is(http.StatusTooManyRequests)
		} else {
			answer.isFault()
		}
	}), 5)
}

// One lost reply is harder than an outage: a check that swallows its error goes on with a working database.
func TestNoLostReplyOfPostgreSQLLetsInLogsOutOrHalfApplies(t *testing.T) {
	t.Parallel()
	postgres := relayPostgres(t)
	p := start(t, "FIDOVAULT_DATABASE_URL="+postgres.url)
	ada, w := p.signUp().addKey(), newWriter(p.signUp())
	app, spent := ada.listen(), ada.touch()
	ada.grant(spent).ok()

	for name, c := range map[string]struct {
		request func() reply
		status  int
	}{
		"a login without the key": {func() reply { return ada.grant(nil) }, http.StatusBadRequest},
		"a replayed key":          {func() reply { return ada.grant(spent) }, http.StatusBadRequest},
		"a made-up remembered token": {func() reply {
			return ada.grant(url.Values{"twoFactorProvider": {"5"},
				"twoFactorToken": {"x"}})
		}, http.StatusBadRequest},
		"a refresh": {ada.refresh, http.StatusOK},
		"a sync":    {func() reply { return ada.get("/api/sync") }, http.StatusOK},
		"an import": {func() reply { return w.write(100) }, http.StatusOK},
	} {
		lost := postgres.loseEachReply(func(sound bool) {
			if sound {
				recovers(c.request).is(c.status)
			} else if answer := c.request(); answer.status != c.status {
				answer.isFault()
			}
		})
		t.Logf("%s: lost %d replies", name, lost)
		assert.Positive(t, lost, name)
	}
	w.check()
	app.awaitNewsFrom(ada.account)

	// A new socket checks its session once more after the handshake.
	conn, _ := ada.dial("hub")
	postgres.setAway(true)
	late := listenOn(t, conn)
	require.False(t, late.hears("nothing", 300*time.Millisecond))
	postgres.setAway(false)
	recovers(ada.refresh).ok()
	late.awaitNewsFrom(ada.account)
}
