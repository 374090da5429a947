package api_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
)

// rule says who may send some requests. Everyone else must be refused.
type rule struct {
	who people
	// requests are written as "PUT|POST /path?query". In them and in the body, $name stands for a slot,
	// and a path that begins with ~ continues that of the organization.
	requests []string
	body     string
	// status is what the allowed get.
	status int
	// reason is a refusal that counts as one for access, though it has no such code.
	reason string
	// dropsForeign marks a route that passes over an id that it does not know, where others refuse.
	dropsForeign bool
	// ownAccount marks a route that takes no id and acts on its caller.
	ownAccount bool
}

const (
	noBody   = ""
	fileBody = "a file"
)

func allow(who people, body string, requests ...string) rule {
	return rule{who: who, body: body, requests: requests, status: http.StatusOK}
}

func own(body string, requests ...string) rule {
	return rule{who: loggedIn, body: body, requests: requests, status: http.StatusOK, ownAccount: true}
}

func (r rule) answering(status int) rule     { r.status = status; return r }
func (r rule) orRefusing(reason string) rule { r.reason = reason; return r }
func (r rule) droppingForeign() rule         { r.dropsForeign = true; return r }

// probe is one of a rule's requests.
type probe struct {
	rule
	method, path string
}

func probesOf(rules ...rule) (probes []probe) {
	for _, r := range rules {
		for _, request := range r.requests {
			methods, path, _ := strings.Cut(request, " ")
			for method := range strings.SplitSeq(methods, "|") {
				probes = append(probes, probe{r, method, strings.Replace(path, "~", "/api/organizations/$org", 1)})
			}
		}
	}
	return probes
}

var (
	slotName  = regexp.MustCompile(`\$\w+`)
	parameter = regexp.MustCompile(`[$:]\w+`)
)

// shapeOf writes a request and the route that serves it alike.
func shapeOf(method, path string) string {
	path, _, _ = strings.Cut(path, "?")
	return method + " " + parameter.ReplaceAllString(path, "*")
}

func TestAccessMatrix(t *testing.T) {
	t.Parallel()
	for name, rules := range map[string][]rule{"accounts": accountRules, "items": itemRules, "organization": organizationRules} {
		t.Run(name, func(t *testing.T) { buildWorld(t, nil).run(rules) })
	}
	t.Run("other settings", func(t *testing.T) {
		flipped := store.Columns{"AdminsReachAll": false, "LimitCollectionCreation": false,
			"LimitCollectionDeletion": false, "LimitItemDeletion": true}
		buildWorld(t, flipped, withMail).run(flippedRules)
	})
}

func (w *world) run(rules []rule) {
	for _, p := range probesOf(rules...) {
		allowed := slices.DeleteFunc(slices.Clone(w.players), func(by player) bool { return by.is&p.who == 0 })
		require.NotEmpty(w.t, allowed, "%s %s", p.method, p.path)
		w.checkRefused(p)
		w.checkAllowed(p, allowed)
		if !p.ownAccount && p.who != theConsole {
			w.checkForeignIDs(p, allowed)
		}
	}
	assert.Empty(w.t, w.restore(), "restoring the world left something behind")
}

func (w *world) checkRefused(p probe) {
	for _, by := range w.players {
		if by.is&p.who != 0 {
			continue
		}
		got := w.send(p, by, nil)
		w.checkSecrets(got, 0)
		switch wrongDoor := by.is == anonymous || (by.is == theConsole) != (p.who == theConsole); {
		case wrongDoor:
			w.expect(got.status == http.StatusUnauthorized, got, "want 401")
		case by.is&allMembers == 0 && got.code() == "forbidden":
			w.expect(false, got, "an outsider must not learn that it exists")
		default:
			w.expect(p.deniesAccess(got), got, "want a refusal for access")
		}
	}
	for i := 0; i < len(w.badTokens) && p.who != everyone; i++ {
		got := w.send(p, player{w.badTokens[i], 0, fmt.Sprint("bad token ", i), w.twoHats.own}, nil)
		w.expect(got.status == http.StatusUnauthorized, got, "want 401")
	}
	assert.Empty(w.t, w.restore(), "a refused %s %s changed the database", p.method, p.path)
}

func (p probe) deniesAccess(got reply) bool {
	return got.status == http.StatusNotFound || got.status == http.StatusBadRequest &&
		(got.code() == "forbidden" || got.code() == "invitation" || p.reason != "" &&
			strings.Contains(string(got.body), p.reason))
}

func (r reply) code() string {
	var refusal struct{ Code string }
	_ = json.Unmarshal(r.body, &refusal) // a reply that is no refusal has no code
	return refusal.Code
}

func (w *world) checkAllowed(p probe, allowed []player) {
	reads := p.method == http.MethodGet
	if p.ownAccount {
		p.path += "?userId=" + w.foreign("user") + "&id=" + w.foreign("personalItem")
	}
	for _, by := range allowed {
		// No role bears on a change to one's own account, so the member who has one of everything stands for all.
		if p.ownAccount && !reads && by.is != aMember {
			continue
		}
		got := w.send(p, by, nil)
		w.expect(got.status == p.status && got.code() != "forbidden", got, fmt.Sprint("want ", p.status))
		w.checkSecrets(got, by.is)
		if !reads {
			w.restoreSparingOther(p)
		}
	}
	if reads {
		w.restoreSparingOther(p)
	}
}

// checkForeignIDs swaps each id of the request in turn for the other tenant's.
func (w *world) checkForeignIDs(p probe, allowed []player) {
	names := slotName.FindAllString(p.path+" "+p.body, -1)
	isShared := func(name string) bool { return w.other.shared[name[1:]] != "" }
	tiedTogether := len(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !isShared(name) })) > 1
	for i, name := range names {
		if w.foreign(name[1:]) == "" {
			continue
		}
		senders := slices.DeleteFunc(slices.Clone(allowed), func(by player) bool { return by.is == anotherOwner })
		if p.who&anOwner != 0 && tiedTogether && isShared(name) && !p.dropsForeign {
			senders = append(senders, w.twoHats)
		}
		for _, by := range senders {
			got := w.send(p, by, &i)
			refused := got.status == http.StatusBadRequest || got.status == http.StatusNotFound
			w.expect(refused || p.dropsForeign && got.status == http.StatusOK, got, "with a foreign "+name)
			w.checkSecrets(got, by.is)
		}
	}
	if differing := w.restoreSparingOther(p); !p.dropsForeign {
		assert.Empty(w.t, differing, "%s %s with a foreign id changed the database", p.method, p.path)
	}
}

// restoreSparingOther is restore, for requests that must neither change nor refer to anything of the other tenant.
func (w *world) restoreSparingOther(p probe) []string {
	differing := w.restore()
	rows := strings.Join(differing, "\n")
	for _, id := range w.foreignIDs() {
		if strings.Contains(rows, id) {
			w.t.Errorf("%s %s touched the other tenant's %s in:\n%s", p.method, p.path, id, rows)
		}
	}
	return differing
}

const organizationName = "the organization's name"

func (w *world) checkSecrets(got reply, reader people) {
	// anotherOwner is to the other tenant what anOwner is at home.
	abroad := reader & theConsole
	if reader == anotherOwner {
		abroad = anOwner
	}
	body := string(got.body)
	for n, as := range map[*tenant]people{w.home: reader, w.other: abroad} {
		for _, secret := range n.secrets {
			if secret.what == organizationName && strings.HasPrefix(got.request, "GET "+ownMemberships+" ") {
				secret.who |= anApplicant | aRevokedOwner // they must know what they can leave
			}
			if secret.who&as == 0 && strings.Contains(body, secret.text) {
				w.expect(false, got, "reveals "+secret.what+" of "+n.owner.email)
			}
		}
	}
}

func (w *world) expect(holds bool, got reply, complaint string) {
	if !holds {
		w.t.Errorf("%s: %s: got %d %.160s", got.request, complaint, got.status, got.body)
	}
}

// send fills the slots from home, but for the one at the position swapped.
func (w *world) send(p probe, by player, swapped *int) (got reply) {
	position := -1
	fill := func(name string) string {
		if position++; swapped != nil && *swapped == position {
			return w.foreign(name[1:])
		}
		value := cmp.Or(by.own[name[1:]], w.home.shared[name[1:]], w.home.personal[name[1:]], w.constants[name[1:]])
		require.NotEmpty(w.t, value, "no slot %s", name)
		return value
	}
	path := slotName.ReplaceAllStringFunc(p.path, fill)
	if p.body == fileBody {
		got = by.upload(path, walkFile)
	} else {
		got = by.do(p.method, path, []byte(slotName.ReplaceAllStringFunc(p.body, fill)))
	}
	route, _, _ := strings.Cut(p.path, "?")
	got.request = p.method + " " + route + " by " + by.name
	return got
}
