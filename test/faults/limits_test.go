package faults_test

import (
	"bytes"
	"cmp"
	"io"
	"net/http"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

const (
	// The memory budgets, in MiB.
	smallCap, largeCap, rotationCap = 160, 512, 1536

	slowVariable = "FIDOVAULT_TEST_SLOW"
)

// attempt asks for n of something: bytes, entries, rows or requests.
type attempt func(n int) reply

// limit is one that the docs state.
type limit struct {
	name string
	most int
	// status is that of the refusal, 400 unless set. says is part of its message.
	status int
	says   string
	env    []string
	// memory is set for the cases that are slow, and need more than smallCap.
	memory  int
	prepare func(p *process, a *account) attempt
}

func skipUnlessSlow(t *testing.T) {
	if os.Getenv(slowVariable) == "" {
		t.Skipf("is slow: set %s=1 to run it", slowVariable)
	}
}

// tryLimits requires of each that the limit itself is served, and that one more is refused and changes nothing.
func tryLimits(t *testing.T, limits []limit) {
	t.Parallel()
	for _, l := range limits {
		t.Run(l.name, func(t *testing.T) {
			if l.memory > 0 {
				skipUnlessSlow(t)
			}
			t.Parallel()
			underCap(t, cmp.Or(l.memory, smallCap), l.env, func(p *process) {
				a := p.signUp()
				try := l.prepare(p, a)
				try(l.most).ok()
				revision := func() string { return string(a.logIn().get("/api/accounts/revision-date").ok().body) }
				before := revision()
				try(l.most + 1).is(cmp.Or(l.status, http.StatusBadRequest)).says(l.says)
				assert.Equal(t, before, revision())
			})
		})
	}
}

// upTo repeats a request until it has succeeded n times in all, or fails.
func upTo(request func(i int) reply) attempt {
	done := 0
	return func(n int) (last reply) {
		for ; done < n; done++ {
			if last = request(done); !last.succeeded() {
				break
			}
		}
		return last
	}
}

// padded is a JSON object that spaces before its end have brought to a size.
func padded(body obj, size int) []byte {
	text := toJSON(body)
	return slices.Concat(text[:len(text)-1], bytes.Repeat([]byte(" "), size-len(text)), []byte("}"))
}

func sized(body obj, size int) io.Reader { return bytes.NewReader(padded(body, size)) }

func ids(entries []entry) []string {
	return times(len(entries), func(i int) string { return entries[i].ID })
}

func named(n int) []obj { return slices.Repeat([]obj{{"name": secret}}, n) }

// fill gives the account n small items.
func (a *account) fill(n int) vault {
	a.t.Helper()
	for ; n > 0; n -= 50_000 {
		a.post(importPath, batch(secret, min(n, 50_000), 0)).ok()
	}
	return a.sync()
}

// after counts what was there before the first attempt.
func after(present int, try attempt) attempt { return func(n int) reply { return try(n - present) } }
