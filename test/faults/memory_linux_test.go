package faults_test

import (
	"bytes"
	"cmp"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// hardLimitVariable is the MiB of memory above which the kernel refuses the server more, which ends it.
const hardLimitVariable = "FIDOVAULT_TEST_HARD_LIMIT"

func init() {
	if mebibytes, err := strconv.ParseUint(os.Getenv(hardLimitVariable), 10, 32); err == nil {
		most := syscall.Rlimit{Cur: mebibytes << 20, Max: mebibytes << 20}
		if err := syscall.Setrlimit(syscall.RLIMIT_DATA, &most); err != nil {
			panic(err)
		}
	}
}

// underHardLimit is underCap with a limit that the server cannot survive, and without GOMEMLIMIT to help it.
func underHardLimit(t *testing.T, mebibytes int, test func(p *process)) {
	t.Helper()
	if build, _ := debug.ReadBuildInfo(); slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector needs more memory than the limit")
	}
	p := start(t, fmt.Sprintf("%s=%d", hardLimitVariable, mebibytes), "GOMAXPROCS=4")
	test(p)
	p.signUp().sync()
	status := must(os.ReadFile(fmt.Sprintf("/proc/%d/status", p.command.Process.Pid)))
	peak := must(strconv.Atoi(string(peakLine.FindSubmatch(status)[1]))) >> 10
	t.Logf("peak memory: %d MiB", peak)
	assert.LessOrEqual(t, peak, mebibytes, "peak memory in MiB")
}

// pack returns a body of that size with tiny values in the slot, and with the password that a guard may ask for.
// Each entry holds two values.
func (s slot) pack(password string, size, entries int) []byte {
	body := []byte(s.Before)
	if rest, isObject := strings.CutPrefix(s.Before, `{"`); isObject {
		body = []byte(`{"masterPasswordHash":"` + password + `","` + rest)
	}
	const entry = `{"a":0},`
	room := size - len(body) - len(s.After)
	if s.Named {
		for i := range min(entries, room/16) {
			body = fmt.Appendf(body, `"%x":{},`, i)
		}
	} else {
		body = append(body, bytes.Repeat([]byte(entry), min(entries, room/len(entry)))...)
	}
	body = append(body[:len(body)-1], s.After...)
	// The padding comes last, so that it does not make an item too large to be decoded.
	return append(body, bytes.Repeat([]byte(" "), size-len(body))...)
}

// mostEntries is as many as the limit on values lets into a body of that size.
func mostEntries(size int) int { return size/32 - 16 }

var parameter = regexp.MustCompile(`[:*]\w+`)

// target is a route, with a new account that owns what its path names.
type target struct {
	*account
	method, path string
}

func (p *process) aimAt(route httpx.Route) target {
	a := p.signUp()
	path := route.Path
	if strings.Contains(path, "organization") {
		id := a.organization().id
		path = strings.Replace(path, ":org", id, 1) + "?organizationId=" + id
	}
	return target{a, route.Method, parameter.ReplaceAllString(path, uuid.NewString())}
}

func (to target) describe() []slot {
	answer := to.with(describeHeader, "1").do(to.method, to.path, obj{"masterPasswordHash": to.hash})
	if answer.status != http.StatusTeapot {
		return nil
	}
	return decode[[]slot](answer)
}

// send accepts any answer but a failure. A route that reads no body may hang up before it has all of it.
func (to target) send(p *process, body []byte) {
	answer := to.do(to.method, to.path, bytes.NewReader(body))
	assert.NotEqual(p.t, http.StatusInternalServerError, answer.status, "%s %s: %.100s", to.method, to.path, body)
	if answer.status == 0 {
		assert.True(p.t, p.get("/alive").succeeded(), "%s %s ended the server: %.100s", to.method, to.path, body)
	}
}

func atOnce(n int, work func(i int)) {
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() { work(i) })
	}
	group.Wait()
}

// The routes and their fields come from the server, so new ones are covered without a change here.
func TestEveryRouteSurvivesItsLargestBodyOfTinyValues(t *testing.T) {
	t.Parallel()
	// The full size of the few large routes takes seconds for each request, so only the slow run sends it, and only
	// in the fields that keep their values.
	const largeEnough = 2 << 20
	largest, hardLimit := largeEnough, 384
	if os.Getenv(slowVariable) != "" {
		largest, hardLimit = 1<<30, 2048
	}
	underHardLimit(t, hardLimit, func(p *process) {
		tried, fields := map[string]bool{}, 0
		for _, route := range decode[[]httpx.Route](p.get(routesPath).ok()) {
			if route.Method == http.MethodGet || route.Method == http.MethodHead {
				continue
			}
			to, size := p.aimAt(route), min(int(cmp.Or(route.MaxBody, httpx.MaxBody)), largest)
			slots := to.describe()
			// Routes with the same request type and limit are decoded alike.
			if kind := fmt.Sprint(slots, size); !tried[kind] {
				tried[kind], fields = true, fields+len(slots)
				for together := range slices.Chunk(slots, 16) {
					atOnce(len(together), func(i int) {
						to.send(p, together[i].pack(to.hash, min(size, largeEnough), mostEntries(httpx.MaxBody)))
					})
				}
				for _, field := range slots {
					if size > largeEnough && strings.HasSuffix(field.Before, `"future":[`) {
						to.send(p, field.pack(to.hash, size, mostEntries(size)))
					}
				}
			}
			first := append(slots, slot{Before: `{"future":[`, After: "]}"})[0]
			to.send(p, first.pack(to.hash, size, size))
			require.False(t, t.Failed())
		}
		t.Logf("%d fields in %d request types", fields, len(tried))
		require.Greater(t, fields, 200, "the request types were not found")
	})
}

func TestManyPackedBodiesAtOnce(t *testing.T) {
	t.Parallel()
	const size = httpx.MaxBody
	underHardLimit(t, 448, func(p *process) {
		keys := slot{Before: `{"accountKeys":{"signatureKeyPair":[`, After: "]}}"}
		for _, body := range [][]byte{keys.pack("", size, size), keys.pack("", size, mostEntries(size))} {
			atOnce(48, func(i int) { target{&account{caller: p.from(i)}, http.MethodPost, registerPath}.send(p, body) })
		}
		accounts := times(24, func(int) *account { return p.signUp() })
		tree := slot{Before: `{"type":2,"name":"` + secret + `","future":[`, After: "]}"}.pack("", size, mostEntries(size))
		atOnce(len(accounts), func(i int) { target{accounts[i], http.MethodPost, itemsPath}.send(p, tree) })
	})
}

func TestARotationWithoutThePasswordTakesNoMemory(t *testing.T) {
	t.Parallel()
	underHardLimit(t, 256, func(p *process) {
		a, items := p.signUp(), slot{Before: `{"accountData":{"ciphers":[`, After: "]}}"}
		a.post(rotationPath, bytes.NewReader(items.pack("wrong", 256<<20, 1e6))).is(http.StatusBadRequest).says("password")
	})
}
