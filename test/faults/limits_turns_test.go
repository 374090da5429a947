package faults_test

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// longestWait is how long a request waits for its turn before it is refused.
const longestWait = 10 * time.Second

func (r reply) saysBusy() {
	r.t.Helper()
	r.is(http.StatusServiceUnavailable).says("busy")
}

// overfill sends one request more than a queue has room for, and requires that this one alone is refused at once.
// It returns where the answers to the others will come.
func overfill(t testing.TB, room int, request func() int) <-chan int {
	t.Helper()
	statuses, began := make(chan int, room+1), time.Now()
	for range room + 1 {
		go func() { statuses <- request() }()
	}
	require.Equal(t, http.StatusServiceUnavailable, <-statuses)
	require.Less(t, time.Since(began), longestWait, "the refused request had a place in the queue")
	time.Sleep(200 * time.Millisecond)
	require.Empty(t, statuses)
	return statuses
}

func TestLimitsOfWorkAtOnce(t *testing.T) {
	t.Parallel()
	holdImport := func(a *account) { a.hold(importPath, []byte("{")) }
	holdUploads := func(a *account) {
		for range 4 {
			a.holdUpload(a.reserveFile(heldLength), nil)
		}
	}
	uploadOne := func(a *account) reply { return a.upload(a.reserveFile(1), []byte{1}) }

	// These mostly wait, so they run together however few cores there are.
	var group sync.WaitGroup
	defer group.Wait()
	for name, test := range map[string]func(p *process){
		"a stalled import takes no turn of its account": func(p *process) {
			a := p.signUp()
			holdImport(a)
			p.signUp().post(importPath, batch(secret, 1, 0)).ok()
			a.post(rotationPath, a.rotation(vault{}, secret, secret)).ok()
		},
		"stalled imports take no turn of others": func(p *process) {
			for range 3 {
				holdImport(p.signUp())
			}
			p.signUp().post(importPath, batch(secret, 1, 0)).ok()
		},
		"imports that are being stored": func(p *process) {
			a := p.signUp()
			p.exec(`CREATE TRIGGER "Hold" BEFORE INSERT ON "Cipher" BEGIN SELECT stall(); END`)
			p.kill()
			p.run(stallVariable + "=1")
			overfill(p.t, 1+4, func() int { return a.post(importPath, batch(secret, 1, 0)).status })
		},
		"uploads of an account": func(p *process) {
			a := p.signUp()
			holdUploads(a)
			uploadOne(p.signUp()).ok()
			uploadOne(a).saysBusy()
		},
		"stalled uploads take no turn of others": func(p *process) {
			for range 8 {
				holdUploads(p.signUp())
			}
			uploadOne(p.signUp()).ok()
		},
		"syncs of an account": overfillSyncs,
		"password hashes": func(p *process) {
			a := p.signUp()
			p.exec(`UPDATE "User" SET "PasswordRounds" = 2000000000`)
			began := time.Now()
			logins := overfill(p.t, 1+24, func() int { return a.grant(nil).status })
			// Other work gets the last 8 places, and then the place of a login.
			signUps := make(chan int, 8+1)
			for range cap(signUps) {
				go func() { signUps <- p.newAccount().register(nil).status }()
			}
			require.Equal(p.t, http.StatusServiceUnavailable, <-logins)
			require.Less(p.t, time.Since(began), longestWait)
			require.Empty(p.t, signUps)
			a.get("/api/sync").ok()
		},
	} {
		group.Go(func() { t.Run(name, func(t *testing.T) { underCap(t, smallCap, []string{"GOMAXPROCS=1"}, test) }) })
	}
}

func overfillSyncs(p *process) {
	a := p.signUp()
	a.post(importPath, batch(secret, 6, 1e6)).ok() // more than the connection's buffers take
	begin := func() (status int, hangUp func()) {
		response, err := a.open(http.MethodGet, "/api/sync", nil) //nolint:bodyclose // hangUp does
		if err != nil {
			return 0, func() {}
		}
		return response.StatusCode, func() { _ = response.Body.Close() }
	}
	unread := times(64, func(int) func() {
		status, hangUp := begin()
		require.Equal(p.t, http.StatusOK, status)
		return hangUp
	})
	a.get("/api/sync").saysBusy()
	p.signUp().sync()
	for _, hangUp := range unread {
		hangUp()
	}
	assert.Eventually(p.t, func() bool { return a.get("/api/sync").succeeded() }, patience, patience/1000)
}

func TestLimitOfAStalledTransfer(t *testing.T) {
	skipUnlessSlow(t)
	t.Parallel()
	underCap(t, smallCap, nil, func(p *process) {
		a, body := p.signUp(), toJSON(item(nil))
		begin := func() net.Conn {
			conn := must(new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(*p.address, "http://")))
			t.Cleanup(func() { _ = conn.Close() })
			require.NoError(t, conn.SetDeadline(time.Now().Add(patience)))
			must(fmt.Fprintf(conn, "POST %s HTTP/1.1\r\nHost: localhost\r\nAuthorization: %s\r\nContent-Length: %d\r\n\r\n%s",
				itemsPath, a.header.Get("Authorization"), len(body), body[:1]))
			return conn
		}
		statusLine := func(conn net.Conn) string { return must(bufio.NewReader(conn).ReadString('\n')) }

		slow, dead := begin(), begin()
		time.Sleep(25 * time.Second)
		must(slow.Write(body[1:]))
		must(dead.Write(body[1:2])) // a trickle buys no time
		require.NoError(t, dead.SetDeadline(time.Now().Add(20*time.Second)))
		assert.Contains(t, statusLine(slow), "200")
		assert.Contains(t, statusLine(dead), "400")
	})
}
