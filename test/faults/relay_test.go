package faults_test

import (
	"io"
	"net"
	"net/url"
	"sync"
	"testing"
)

// relay stands between a server and its database or Redis, and drops connections.
type relay struct {
	// url is the service's own, with the relay's address.
	url string

	mu    sync.Mutex
	away  bool
	conns []net.Conn
	// fuse counts down the service's replies. The one that reaches zero is lost with its connection.
	fuse int
}

func newRelay(t *testing.T, serviceURL string) *relay {
	listener := must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	address := must(url.Parse(serviceURL))
	target := address.Host
	address.Host = listener.Addr().String()
	r := &relay{url: address.String()}
	t.Cleanup(func() {
		_ = listener.Close()
		r.setAway(true)
	})
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go r.carry(t, client, target)
		}
	}()
	return r
}

func (r *relay) carry(t *testing.T, client net.Conn, target string) {
	defer client.Close()
	if !r.accept(client) {
		return
	}
	service, err := new(net.Dialer).DialContext(t.Context(), "tcp", target)
	if err != nil {
		return
	}
	go func() {
		defer service.Close()
		_, _ = io.Copy(service, client)
	}()
	for buffer := make([]byte, 64<<10); ; {
		count, err := service.Read(buffer)
		if err != nil || r.burn() {
			return
		}
		if _, err := client.Write(buffer[:count]); err != nil {
			return
		}
	}
}

func (r *relay) accept(conn net.Conn) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.conns = append(r.conns, conn)
	return !r.away
}

// setAway drops every connection, and new ones for as long as the service is away.
func (r *relay) setAway(away bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, conn := range r.conns {
		_ = conn.Close()
	}
	r.away, r.conns = away, nil
}

func (r *relay) burn() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.fuse--
	return r.fuse == 0
}

func (r *relay) setFuse(replies int) (left int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	left, r.fuse = r.fuse, replies
	return left
}

// loseEachReply repeats an attempt, losing the service's first reply, then its second, and so on until the attempt
// needs no more. It returns how many it lost. A sound run before each fills the pool and the statement cache again,
// so that the replies are the same each time.
func (r *relay) loseEachReply(attempt func(sound bool)) int {
	for nth := 1; ; nth++ {
		attempt(true)
		r.setFuse(nth)
		attempt(false)
		if r.setFuse(0) > 0 {
			return nth - 1
		}
	}
}
