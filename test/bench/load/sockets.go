package main

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"net/http"
	"runtime"
	"time"

	"github.com/coder/websocket"
)

// socketsPerAccount is as many as fidovault allows.
const socketsPerAccount = 100

// openSockets measures what an open socket costs, and how soon one hears of an edit among all the others.
func openSockets(count int) func(context.Context, *server, scale) (*task, error) {
	return func(ctx context.Context, on *server, size scale) (*task, error) {
		count := size.of(count)
		accounts, err := newAccounts(ctx, on, (count+socketsPerAccount-1)/socketsPerAccount)
		if err != nil {
			return nil, err
		}
		var sockets []*websocket.Conn
		editor := &vault{accounts[0], map[string]item{}}
		return &task{
			step: func(ctx context.Context, _ int) (time.Duration, error) {
				started := time.Now()
				saved, _, err := editor.save(ctx, item{})
				if err == nil {
					err = await(ctx, sockets[0], saved.ID)
				}
				return time.Since(started), err
			},
			around: func(ctx context.Context, round func() error) (string, error) {
				defer func() {
					for _, socket := range sockets {
						_ = socket.CloseNow()
					}
				}()
				before := on.memory()
				for i := range count {
					socket, err := accounts[i/socketsPerAccount].connect(ctx, i/socketsPerAccount)
					if err != nil {
						return "", fmt.Errorf("socket %d: %w", i+1, err)
					}
					sockets = append(sockets, socket)
				}
				if err := round(); err != nil || before == 0 {
					return "", err
				}
				return fmt.Sprintf("%.1f kB for each socket", float64(on.memory()-before)/float64(count)/1e3), nil
			},
		}, nil
	}
}

// connect opens a socket and shakes hands. Servers limit sockets by address, so on Linux's loopback each group
// comes from an address of its own.
func (a *account) connect(ctx context.Context, group int) (*websocket.Conn, error) {
	dialer, network := new(net.Dialer), "tcp"
	if host := a.server.url.Hostname(); runtime.GOOS == "linux" && (host == "localhost" || host == "127.0.0.1") {
		dialer.LocalAddr, network = &net.TCPAddr{IP: net.IPv4(127, 0, 1, byte(group%250+1))}, "tcp4" //nolint:gosec // below 256
	}
	transport := &http.Transport{DialContext: func(ctx context.Context, _, address string) (net.Conn, error) {
		return dialer.DialContext(ctx, network, address)
	}}
	hub := a.server.url.String() + "/notifications/hub?access_token=" + a.token
	//nolint:bodyclose // Dial closes the body
	socket, _, err := websocket.Dial(ctx, hub,
		&websocket.DialOptions{HTTPClient: &http.Client{Transport: transport}})
	if err != nil {
		return nil, err
	}
	if err := socket.Write(ctx, websocket.MessageText, []byte(`{"protocol":"messagepack","version":1}`+"\x1e")); err != nil {
		return nil, err
	}
	return socket, await(ctx, socket, "{}\x1e")
}

// await reads until a message holds the text.
func await(ctx context.Context, socket *websocket.Conn, text string) error {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	for {
		if _, message, err := socket.Read(ctx); err != nil || bytes.Contains(message, []byte(text)) {
			return err
		}
	}
}
