package faults_test

import (
	"context"
	"encoding/binary"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/require"
	"github.com/vmihailenco/msgpack/v5"

	"github.com/fidovault/fidovault/internal/base/bus"
)

const (
	handshake = `{"protocol":"messagepack","version":1}` + "\x1e"
	agreement = "{}\x1e"
)

// dial opens a socket until the test ends. One that opens counts as 200.
func (c caller) dial(hub string) (*websocket.Conn, reply) {
	c.t.Helper()
	//nolint:bodyclose // Dial closes the body
	conn, response, err := websocket.Dial(c.t.Context(), *c.address+"/notifications/"+hub,
		&websocket.DialOptions{HTTPHeader: c.header})
	require.NotNil(c.t, response, err)
	if err != nil {
		return nil, reply{c.t, response.StatusCode, must(io.ReadAll(response.Body))}
	}
	c.t.Cleanup(func() { _ = conn.CloseNow() })
	return conn, reply{t: c.t, status: http.StatusOK}
}

func shakeHands(t testing.TB, conn *websocket.Conn) {
	t.Helper()
	require.NoError(t, conn.Write(t.Context(), websocket.MessageText, []byte(handshake)))
	_, agreed, err := conn.Read(t.Context())
	require.Equal(t, agreement, string(agreed), err)
}

// connect is dial with the handshake, without which the socket would soon be closed.
func (c caller) connect(hub string) reply {
	c.t.Helper()
	conn, answer := c.dial(hub)
	if answer.succeeded() {
		shakeHands(c.t, conn)
	}
	return answer
}

type event struct {
	Type    bus.Kind
	Payload struct {
		ID string `msgpack:"Id"`
	}
}

// listener is an app's socket, which must neither close nor be told to log out.
type listener struct {
	t      testing.TB
	events chan event
}

func (a *account) listen() listener {
	a.t.Helper()
	conn, answer := a.dial("hub")
	answer.ok()
	return listenOn(a.t, conn)
}

func listenOn(t testing.TB, conn *websocket.Conn) listener {
	t.Helper()
	shakeHands(t, conn)
	l := listener{t, make(chan event, 1000)}
	go func() {
		defer close(l.events)
		for {
			_, data, err := conn.Read(context.Background())
			if err != nil {
				return
			}
			_, prefix := binary.Uvarint(data)
			var call []msgpack.RawMessage
			var arguments []event
			if msgpack.Unmarshal(data[prefix:], &call) == nil && len(call) == 5 && msgpack.Unmarshal(call[4], &arguments) == nil {
				l.events <- arguments[0]
			}
		}
	}()
	return l
}

// hears reports whether news of that item comes in time.
func (l listener) hears(item string, within time.Duration) bool {
	l.t.Helper()
	for timeout := time.After(within); ; {
		select {
		case heard, open := <-l.events:
			require.True(l.t, open, "the socket was closed")
			require.NotEqual(l.t, bus.LoggedOut, heard.Type, "the app was told to log out")
			if heard.Payload.ID == item {
				return true
			}
		case <-timeout:
			return false
		}
	}
}

// awaitNewsFrom has the account write until the listener hears of it. News is not kept for a server that has yet
// to find its way back to Redis.
func (l listener) awaitNewsFrom(a *account) {
	l.t.Helper()
	for wait := 100 * time.Millisecond; !l.hears(a.addItem(), wait); wait *= 2 {
		require.Less(l.t, wait, patience/2, "live sync has not resumed")
	}
}
