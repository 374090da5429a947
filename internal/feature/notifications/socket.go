package notifications

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"
	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/bus"
)

const (
	// pingInterval is half of the silence after which a SignalR client gives up.
	pingInterval  = 15 * time.Second
	stallTimeout  = 15 * time.Second
	checkTimeout  = 10 * time.Second
	loginLifetime = 15 * time.Minute
	queueLength   = 32
	// readLimit is ample: clients send only a handshake and pings.
	readLimit = 1024
)

// socket is the hub's state for one client. The methods that the bus calls never block.
type socket struct {
	// session is nil on the anonymous hub.
	key, session  uuid.UUID
	network       string
	queue         chan []byte
	missed        atomic.Bool
	checkRequests chan struct{}
	ended         chan struct{}
	// inHub ends when the hub no longer holds the socket.
	inHub       context.Context
	markRemoved context.CancelFunc
}

func newSocket(key, session uuid.UUID, network string) *socket {
	inHub, markRemoved := context.WithCancel(context.Background())
	return &socket{
		key: key, session: session, network: network, inHub: inHub, markRemoved: markRemoved,
		queue: make(chan []byte, queueLength), checkRequests: make(chan struct{}, 1), ended: make(chan struct{}),
	}
}

// offer queues a message. If the queue is full, the client is told to sync later instead.
func (s *socket) offer(message []byte) {
	select {
	case s.queue <- message:
	default:
		s.missed.Store(true)
	}
}

// requestCheck asks for a check of the session.
func (s *socket) requestCheck() {
	select {
	case s.checkRequests <- struct{}{}:
	default:
	}
}

// serve talks to one client until either side is done.
func (s *Service) serve(conn *websocket.Conn, client *socket) {
	defer func() { _ = conn.CloseNow() }()
	conn.SetReadLimit(readLimit)
	if !handshake(client.inHub, conn) {
		return
	}
	gone := make(chan struct{})
	go func() {
		defer close(gone)
		for {
			if _, _, err := conn.Read(context.Background()); err != nil {
				return
			}
		}
	}()

	var expired <-chan time.Time
	if client.session == uuid.Nil {
		expired = time.After(loginLifetime)
	} else {
		client.requestCheck() // the session may have ended between the guard and joining the hub
	}
	pings := time.NewTicker(pingInterval)
	defer pings.Stop()
	for err := error(nil); err == nil; {
		select {
		case message := <-client.queue:
			err = write(conn, message)
		case <-pings.C:
			err = write(conn, ping)
		case <-client.checkRequests:
			if s.sessionEnded(client.session) {
				_ = s.notify(conn, client, bus.LoggedOut)
				_ = conn.Close(websocket.StatusNormalClosure, "the session has ended")
				return
			}
		case <-expired:
			_ = conn.Close(websocket.StatusNormalClosure, "the login request has expired")
			return
		case <-s.stopping:
			_ = conn.Close(websocket.StatusGoingAway, "the server is stopping")
			return
		case <-client.inHub.Done():
			return
		case <-gone:
			return
		}
		// A client that missed messages is told to sync. If it were disconnected, it would not return for minutes.
		if err == nil && len(client.queue) == 0 && client.missed.Swap(false) {
			err = s.notify(conn, client, bus.VaultChanged)
		}
	}
}

// sessionEnded returns false if the check fails. A fault must not log anyone out, and the check is repeated later.
func (s *Service) sessionEnded(id uuid.UUID) bool {
	ctx, cancel := context.WithTimeout(context.Background(), checkTimeout)
	defer cancel()
	select {
	case s.checks <- struct{}{}:
		defer func() { <-s.checks }()
	case <-ctx.Done():
		return false
	}
	lives, err := s.Auth.SessionExists(ctx, id)
	if err != nil {
		s.Log.Debug("a socket's session could not be checked", "error", err)
	}
	return err == nil && !lives
}

func (s *Service) notify(conn *websocket.Conn, client *socket, kind bus.Kind) error {
	message, err := encode(bus.Notification{Kind: kind, UserID: client.key, Date: s.DB.Now()})
	if err != nil {
		return err
	}
	return write(conn, message)
}

func handshake(ctx context.Context, conn *websocket.Conn) bool {
	ctx, cancel := context.WithTimeout(ctx, stallTimeout)
	defer cancel()
	_, request, err := conn.Read(ctx)
	if err != nil {
		return false
	}
	reply, agreed := answerHandshake(request)
	return write(conn, reply) == nil && agreed
}

func write(conn *websocket.Conn, message []byte) error {
	ctx, cancel := context.WithTimeout(context.Background(), stallTimeout)
	defer cancel()
	return conn.Write(ctx, websocket.MessageBinary, message)
}
