package api_test

import (
	"cmp"
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

func requestsOf(requests ...string) []probe { return probesOf(rule{requests: requests}) }

// accessProbes has, for each guarded route, the first request of the access matrix.
var accessProbes = func() map[string]probe {
	probes := map[string]probe{}
	for _, p := range slices.Backward(probesOf(slices.Concat(accountRules, itemRules, organizationRules, flippedRules)...)) {
		probes[shapeOf(p.method, p.path)] = p
	}
	return probes
}()

// withBodies gives requests the path and body that the access matrix has for them.
func withBodies(requests []string) (probes []probe) {
	for _, p := range requestsOf(requests...) {
		probes = append(probes, accessProbes[shapeOf(p.method, p.path)])
	}
	return probes
}

func TestEveryRouteHasAnIntruderExpectation(t *testing.T) {
	const public, console = "public", "console"
	expected := map[string]string{}
	expect := func(level string, requests ...string) {
		for _, p := range requestsOf(requests...) {
			shape := shapeOf(p.method, p.path)
			// A route whose level depends on the request states the highest. sensitiveRoutes lists that one last.
			rises := expected[shape] == "proof" && level == "key"
			assert.True(t, rises || cmp.Or(expected[shape], level) == level, "%s has two expectations", shape)
			expected[shape] = level
		}
	}
	expect(public, slices.Concat(openRoutes, foreignGates, []string{"POST /identity/connect/token"})...)
	for _, g := range gates {
		expect(public, g.request)
	}
	expect(console, consoleRoutes...)
	expect("session", sessionRoutes...)
	for _, d := range sensitiveRoutes {
		expect(d.level, d.requests...)
	}
	for _, route := range slices.DeleteFunc(slices.Clone(start(t).Routes()), isWebFile) {
		shape, stated := shapeOf(route.Method, route.Path), cmp.Or(route.Level, console)
		if route.Guard == httpx.Public.Name {
			stated = public
		}
		if level, found := expected[shape]; !found {
			t.Errorf("%s has no expectation in the intruder matrix (it states %s)", pattern(route), stated)
		} else if level != stated {
			t.Errorf("%s must be at the level %s, but states %s", pattern(route), level, stated)
		}
		delete(expected, shape)
	}
	assert.Empty(t, expected, "the intruder matrix expects routes that are not served")
}

func TestIntruderMatrix(t *testing.T) {
	t.Parallel()
	for _, p := range protections {
		t.Run(p.name, func(t *testing.T) {
			g := buildTarget(t, p)
			g.leaveTraces()
			g.keep()
			g.checkEntrances()
			g.checkGates()
			g.checkOpenRoutes()
			g.checkGuardedRoutes()
		})
	}
}

// traceTables record that someone tried. They are not part of the account.
var traceTables = []string{"Fido2Challenge", "Token", "Activity", "Event", "SsoFlow", "LoginRequest"}

// expectOnlyTraces passes over the accomplice's rows, which change when the accomplice's passkey is tried.
func (g *target) expectOnlyTraces(refused string) {
	for _, row := range g.undoChanges(traceTables...) {
		assert.Contains(g.t, row, g.accomplice.id, "%s was refused, but changed the database", refused)
	}
}

func (g *target) checkEntrances() {
	for _, e := range entrances {
		var admitted []holdings
		for _, has := range distinctFor(e.needs) {
			if e.opensFor(has, g.protection) {
				admitted = append(admitted, has)
				continue
			}
			h := g.holderOf(has)
			got := e.try(h)
			g.expect(!h.enter(got) && got.status <= http.StatusBadRequest, got, e.name+" must not admit "+has.String())
		}
		g.expectOnlyTraces("a login by " + e.name)
		for _, has := range admitted {
			h := g.holderOf(has)
			got := e.try(h)
			g.expect(h.enter(got), got, e.name+" must admit "+has.String())
			g.undoChanges()
		}
	}
}

func (g *target) checkGates() {
	for _, gate := range gates {
		mailed, p := "", requestsOf(gate.request)[0]
		if gate.prepare != nil {
			mailed = gate.prepare(g)
		}
		earlier := g.keep()
		isOpen := gate.closed == nil || !gate.closed(g.protection)
		send := func(has holdings) reply { return g.do(p.method, p.path, gate.body(g.holderOf(has), mailed)) }
		for _, has := range distinctFor(gate.needs) {
			if !has.include(gate.needs) || !isOpen {
				got := send(has)
				g.expect(got.status == http.StatusBadRequest, got, "want a refusal for "+has.String())
			}
		}
		g.expectOnlyTraces(gate.request)
		if isOpen {
			got := send(gate.needs)
			g.expect(got.status == http.StatusOK, got, "want 200 for "+gate.needs.String())
			if p.path == askForMail && got.status == http.StatusOK {
				g.codeMailedTo(g.owner.email, "login code")
			}
		}
		g.returnTo(earlier)
	}
}

// checkOpenRoutes sends all that any holder has at once, which no smaller set can outdo.
func (g *target) checkOpenRoutes() {
	body := with(g.owner.registration(), obj{"key": enc("another key"), "deviceIdentifier": g.owner.device, "token": g.apiKey,
		"publicKey": keyPair().PublicKey, "accessCode": loginAccessCode, "recoveryCode": g.recoveryCode})
	for _, p := range requestsOf(foreignGates...) {
		got := g.oldSession.do(p.method, g.fill(p.path), body)
		g.expect(got.status >= http.StatusBadRequest && got.status < http.StatusInternalServerError, got, "want a refusal")
	}
	open := requestsOf(openRoutes...)
	for _, route := range g.Routes() {
		if isWebFile(route) && route.Method == http.MethodHead {
			open = append(open, probe{method: route.Method, path: route.Path})
		}
	}
	for _, p := range open {
		got := g.oldSession.do(p.method, g.fill(p.path), body)
		g.expect(got.status < http.StatusInternalServerError && !g.showsSecret(got, g.owner.wrapped), got, "want no secret")
	}
	assert.Empty(g.t, g.undoChanges(traceTables...), "a public route changed the account")
}

func (g *target) showsSecret(got reply, more ...string) bool {
	return slices.ContainsFunc(append(more, g.apiKey, g.recoveryCode), func(secret string) bool {
		return secret != "" && strings.Contains(string(got.body), secret)
	})
}

// visitor stands for all holders who come through one entrance and agree in whether they know the password.
// Nothing else that they hold has a place in a request to a guarded route.
type visitor struct {
	*holder
	entrance
	keysRequired, enrolsOnly bool
}

// visitors leaves out the recovery code.
func (g *target) visitors() []visitor {
	all := []visitor{{holder: g.holderOf(thePassword)}}
	for _, e := range entrances {
		if e.name == byRecoveryCode || e.isRedundant(g.protection) {
			continue
		}
		for _, has := range slices.Compact([]holdings{e.needs &^ outOfReach, e.needs&^outOfReach | thePassword}) {
			// The password in a fresh session is the owner's own case.
			if e.opensFor(has, g.protection) && has != thePassword|aFreshSession {
				all = append(all, g.visitor(e, has))
			}
		}
	}
	return all
}

func (g *target) visitor(e entrance, has holdings) visitor {
	h := g.holderOf(has)
	require.True(g.t, h.enter(e.try(h)), "%s does not admit %s", e.name, has)
	return visitor{holder: h, entrance: e, keysRequired: g.requiresKeys()}
}

// refusal is the design in one function. It returns the code with which a visitor must be refused, or "".
func (v visitor) refusal(d demand, p probe) string {
	// A GET has no body to carry the password.
	proven := v.has.include(thePassword) && p.method != http.MethodGet || d.recent && v.proven
	switch {
	case v.name == "":
		return "logged out"
	case v.enrolsOnly && !mayEnrol(p.path):
		return "enrolment"
	case v.name == byAPIKey && p.method == http.MethodPut && strings.HasPrefix(p.path, "/api/auth-requests/"):
		return "api-key" // it may not approve a login
	case d.level == "session" || d.ifBound && (!v.byOrganization || !v.keysRequired):
		return ""
	case !proven:
		return "proof"
	case v.keysRequired && d.level == "key" && !v.byKey:
		return "key"
	case v.keysRequired && v.name == byAPIKey && !d.onlyReads:
		return "key" // two typed secrets must not beat a key
	}
	return ""
}

func refusalOf(got reply) string {
	if got.status == http.StatusUnauthorized {
		return "logged out"
	}
	if code := got.code(); slices.Contains([]string{"proof", "key", "enrolment", "api-key"}, code) {
		return code
	}
	return ""
}

// trial is one request to a guarded route, with its slots filled.
type trial struct {
	demand demand
	probe
	members any
}

func (g *target) trialOf(d demand, p probe, more obj) trial {
	r := trial{demand: d, probe: p}
	r.path, r.body = g.fill(p.path), cmp.Or(d.body, accessProbes[shapeOf(p.method, p.path)].body)
	if r.body != fileBody {
		require.NoError(g.t, json.Unmarshal([]byte(g.fill(cmp.Or(r.body, "{}"))), &r.members))
	}
	if members, isObject := r.members.(obj); isObject {
		r.members = with(members, more, obj{"masterPasswordHash": nil})
	}
	return r
}

func (h *holder) try(r trial) reply {
	members, isObject := r.members.(obj)
	switch {
	case r.body == fileBody:
		return h.as.upload(r.path, walkFile)
	case r.method == http.MethodGet:
		return h.as.get(r.path)
	case isObject:
		return h.as.do(r.method, r.path, h.withPassword(members))
	}
	return h.as.do(r.method, r.path, r.members)
}

func (g *target) checkGuardedRoutes() {
	visitors := g.visitors()
	g.keep()
	var trials []trial
	for _, d := range sensitiveRoutes {
		for _, p := range requestsOf(d.requests...) {
			trials = append(trials, g.checkSensitive(d, p, visitors))
		}
	}
	g.checkSessionRoutes(visitors)
	g.checkConsoleRoutes(visitors)
	if g.noFactor {
		return
	}
	// The recovery code removes the keys, and with them the admin right and the membership that required them.
	v := g.visitor(entranceNamed(byRecoveryCode), thePassword|theRecoveryCode)
	v.keysRequired, v.enrolsOnly = false, g.require != ""
	g.keep()
	for _, r := range trials {
		g.checkLevel(r, []visitor{v})
	}
	g.checkSessionRoutes([]visitor{v})
	g.checkConsoleRoutes([]visitor{v})
}

func (g *target) checkSensitive(d demand, p probe, visitors []visitor) trial {
	var more obj
	if d.prepare != nil {
		more = d.prepare(g)
		defer g.returnTo(g.keep())
	}
	r := g.trialOf(d, p, more)
	g.checkLevel(r, visitors)
	got := (&holder{g, thePassword, g.owner}).try(r)
	excused := d.excuse != nil && d.excuse(g.protection) != "" && refusalOf(got) == ""
	g.expect(got.status < http.StatusMultipleChoices || excused, got, "want success for the owner")
	g.undoChanges()
	return r
}

func (g *target) checkLevel(r trial, visitors []visitor) {
	var admitted []visitor
	for _, v := range visitors {
		want := v.refusal(r.demand, r.probe)
		if want == "" {
			admitted = append(admitted, v)
			continue
		}
		got := v.holder.try(r)
		g.expect(refusalOf(got) == want, got, v.String()+" must be refused for "+want)
		if want == "proof" && r.method != http.MethodGet {
			guesser := *v.as
			guesser.hash = "a guess"
			got = (&holder{g, v.has, &guesser}).try(r)
			g.expect(strings.Contains(string(got.body), "Invalid master password"), got,
				v.String()+" must not pass with a guess")
		}
	}
	if len(admitted) < len(visitors) {
		// A right password is noted in the session, even if the key is then missing.
		assert.Empty(g.t, g.undoChanges("Session"), "a refused %s %s changed the account", r.method, r.path)
	}
	for _, v := range admitted {
		got := v.holder.try(r)
		g.expectAdmitted(v, r, got)
		g.undoChanges()
	}
}

func (v visitor) String() string {
	return v.has.String() + " by " + cmp.Or(v.name, "no login")
}

func (g *target) expectAdmitted(v visitor, r trial, got reply) {
	passed := refusalOf(got) == "" || v.enrolsOnly && mayEnrol(r.path) && refusalOf(got) == "enrolment"
	g.expect(passed && got.status < http.StatusInternalServerError, got, v.String()+" must pass the guard")
}

// checkSessionRoutes shows that the first level is enough for these routes, and that none of them needs more.
func (g *target) checkSessionRoutes(visitors []visitor) {
	before, d := g.safeguards(), demand{level: "session"}
	for _, p := range withBodies(sessionRoutes) {
		r, changed := g.trialOf(d, p, nil), false
		for _, v := range visitors {
			if v.has.include(thePassword) && v.name != "" && !v.needs.include(thePassword) {
				continue // the same session comes without the password too
			}
			got := v.holder.try(r)
			if want := v.refusal(d, p); want != "" {
				g.expect(refusalOf(got) == want, got, v.String()+" must be refused for "+want)
				continue
			}
			g.expectAdmitted(v, r, got)
			g.expect(!g.showsSecret(got), got, "shows a secret to "+v.String())
			changed = changed || p.method != http.MethodGet && got.status < http.StatusMultipleChoices
		}
		if changed {
			assert.Empty(g.t, g.safeguards().breaches(before), "%s %s needs more than a session", p.method, p.path)
			g.undoChanges()
		}
	}
}

func (g *target) checkConsoleRoutes(visitors []visitor) {
	for _, p := range withBodies(consoleRoutes) {
		for _, v := range visitors {
			got := v.holder.try(g.trialOf(demand{}, p, nil))
			g.expect(got.status == http.StatusUnauthorized, got, v.String()+" must not enter the console")
		}
	}
	assert.Empty(g.t, g.undoChanges("Session"), "a refused request to the console changed the database")
}
