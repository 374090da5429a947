// Package notifications tells connected clients of changes, over WebSockets that speak SignalR.
package notifications

import (
	"context"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"
	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
)

const (
	// closeGrace is how long clients have to acknowledge a shutdown.
	closeGrace = 2 * time.Second
	// parallelChecks keeps a check of every socket from taking all database connections.
	parallelChecks = 2
)

// Service is /notifications. Each hub has its own limits, so strangers cannot crowd out users.
type Service struct {
	*core.Core
	// users is keyed by account, and logins by login request.
	users, logins *hub
	checks        chan struct{}
	stopping      chan struct{}
	stop          sync.Once
}

// New returns the service, subscribed to the bus.
func New(base *core.Core) *Service {
	s := &Service{
		Core:   base,
		users:  newHub(limits{perKey: 100, perNetwork: 1000, total: 20_000}),
		logins: newHub(limits{perKey: 4, perNetwork: 20, total: 1000}),
		checks: make(chan struct{}, parallelChecks), stopping: make(chan struct{}),
	}
	base.Bus.Subscribe(s.dispatch)
	return s
}

// Mount registers the routes.
func (s *Service) Mount(r *httpx.Router) {
	r.Handle(withQueryToken(s.Auth.LoggedIn()), s.connectUser, "GET /notifications/hub")
	r.Handle(httpx.Public, s.connectLogin, "GET /notifications/anonymous-hub")
}

// CheckSessions makes every socket check its session, in case the notification that it ended was lost.
func (s *Service) CheckSessions(context.Context) error {
	for _, connected := range s.users.all() {
		connected.requestCheck()
	}
	return nil
}

// OpenSockets returns how many sockets are open.
func (s *Service) OpenSockets() int { return s.users.size() + s.logins.size() }

// Close ends all sockets. The HTTP server cannot, because it no longer tracks upgraded connections.
func (s *Service) Close() {
	s.stop.Do(func() { close(s.stopping) })
	grace := time.After(closeGrace)
	for _, connected := range append(s.users.all(), s.logins.all()...) {
		select {
		case <-connected.ended:
		case <-grace:
			return
		}
	}
}

// withQueryToken lets a guard take its token from the URL, as a browser cannot set a WebSocket's headers.
func withQueryToken(guard httpx.Guard) httpx.Guard {
	return httpx.Guard{Name: guard.Name, Level: guard.Level, Check: func(c *httpx.Context) error {
		if token := c.Query("access_token"); token != "" {
			c.Request.Header.Set("Authorization", "Bearer "+token)
		}
		return guard.Check(c)
	}}
}

func (s *Service) connectUser(c *httpx.Context) error {
	return s.connect(c, s.users, auth.User(c).ID, auth.CallerOf(c).SessionID)
}

// connectLogin accepts any id, so that it does not reveal which login requests exist.
func (s *Service) connectLogin(c *httpx.Context) error {
	id, err := uuid.Parse(c.Query("Token"))
	if err != nil {
		return httpx.Invalid("Token must be the id of a login request.")
	}
	return s.connect(c, s.logins, id, uuid.Nil)
}

// connect returns once the socket is open, which frees all that the request held.
func (s *Service) connect(c *httpx.Context, to *hub, key, session uuid.UUID) error {
	if !strings.EqualFold(c.Request.Header.Get("Upgrade"), "websocket") {
		return httpx.Invalid("This route is a WebSocket. A proxy must pass on the Upgrade and Connection headers.")
	}
	connected := newSocket(key, session, limit.Network(c.Addr))
	if err := to.join(connected); err != nil {
		return err
	}
	// Apps and extensions have origins of every kind. The check is not needed, because no cookie is used.
	conn, err := websocket.Accept(c.Writer(), c.Request, &websocket.AcceptOptions{InsecureSkipVerify: true})
	if err != nil {
		to.leave(connected)
		s.Log.Debug("a WebSocket was refused", "error", err) // Accept has answered
		return nil
	}
	go func() {
		defer to.leave(connected)
		s.serve(conn, connected)
	}()
	return nil
}

func (s *Service) dispatch(notification bus.Notification) {
	if notification.Kind == bus.LoggedOut || notification.Kind == bus.SessionEnded {
		for _, connected := range s.users.socketsOf(notification.UserID) {
			connected.requestCheck()
		}
		return
	}
	sockets := s.users.socketsOf(notification.UserID)
	if notification.Kind == bus.LoginAnswered {
		sockets = s.logins.socketsOf(notification.ID)
	}
	if len(sockets) == 0 || notification.Kind < 0 {
		return
	}
	message, err := encode(notification)
	if err != nil {
		s.Log.Error("a notification could not be encoded", "error", err)
		return
	}
	for _, connected := range sockets {
		connected.offer(message)
	}
}
