package api_test

import (
	"context"
	"encoding/binary"
	"net/http"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/vmihailenco/msgpack/v5"

	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/testenv"
)

type liveSocket struct {
	t    *testing.T
	conn *websocket.Conn
}

// dialHub opens a socket and leaves the handshake to the test.
func (s *server) dialHub(path string) (liveSocket, int) {
	conn, response, err := websocket.Dial(s.t.Context(), s.Address+"/notifications/"+path, nil) //nolint:bodyclose // Dial does
	require.NotNil(s.t, response, err)
	if err == nil {
		s.t.Cleanup(func() { _ = conn.CloseNow() })
	}
	return liveSocket{s.t, conn}, response.StatusCode
}

func (s *server) listenAt(path string) liveSocket {
	socket, status := s.dialHub(path)
	require.Equal(s.t, http.StatusSwitchingProtocols, status)
	return socket.shakeHands()
}

func (u *user) hubPath() string { return "hub?access_token=" + u.refresh().ok().text("access_token") }

func (l liveSocket) shakeHands() liveSocket {
	require.NoError(l.t,
		l.conn.Write(l.t.Context(), websocket.MessageText, []byte(`{"protocol":"messagepack","version":1}`+"\x1e")))
	reply, err := l.read()
	require.NoError(l.t, err)
	require.Equal(l.t, "{}\x1e", string(reply))
	return l
}

func (l liveSocket) read() ([]byte, error) {
	ctx, cancel := context.WithTimeout(l.t.Context(), 10*time.Second)
	defer cancel()
	_, data, err := l.conn.Read(ctx)
	return data, err
}

// expect returns the argument of the next call, which must be of that kind.
func (l liveSocket) expect(kind bus.Kind) any {
	l.t.Helper()
	data, err := l.read()
	require.NoError(l.t, err)
	_, prefix := binary.Uvarint(data)
	var message []any
	require.NoError(l.t, msgpack.Unmarshal(data[prefix:], &message))
	if len(message) == 1 { // a ping
		return l.expect(kind)
	}
	require.EqualValues(l.t, kind, dig(message, "4.0.Type"))
	return dig(message, "4.0")
}

func (l liveSocket) expectLogout() {
	l.t.Helper()
	l.expect(bus.LoggedOut)
	_, err := l.read()
	require.Equal(l.t, websocket.StatusNormalClosure, websocket.CloseStatus(err))
}

func TestNotificationsReachOnlyTheirUser(t *testing.T) {
	s := start(t)
	ada, bob := s.signUp("ada"), s.signUp("bob")
	adas, bobs := s.listenAt(ada.hubPath()), s.listenAt(bob.hubPath())
	id := ada.addItem(nil)
	event := adas.expect(bus.ItemCreated)
	require.Equal(t, []any{id, ada.device}, []any{dig(event, "Payload.Id"), dig(event, "ContextId")})
	bob.addFolder()
	bobs.expect(bus.FolderCreated)

	_, status := s.dialHub("hub?access_token=wrong")
	require.Equal(t, http.StatusUnauthorized, status)
	ada.get("/notifications/hub").refused("WebSocket")
	require.NotContains(t, s.Logs(), "access_token")
}

func TestLiveSocketEndsWithItsSession(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	phone := ada.elsewhere().logIn()
	kept, ended := s.listenAt(ada.hubPath()), s.listenAt(phone.hubPath())
	ada.delete("/api/devices/"+ada.get("/api/devices/identifier/"+phone.device).text("id"), nil).ok()
	ended.expectLogout()
	ada.addFolder()
	kept.expect(bus.FolderCreated)

	require.NoError(t, s.exec(`DELETE FROM "Session"`))
	require.NoError(t, s.RunJobs(t.Context()))
	kept.expectLogout()
}

func TestLiveDatabaseFaultLogsNobodyOut(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	socket, id := s.listenAt(ada.hubPath()), uuid.MustParse(ada.id)
	require.NoError(t, s.Stop()) // closes the database and leaves the socket
	s.Core.Bus.Publish(bus.Notification{Kind: bus.SessionEnded, UserID: id})
	require.EventuallyWithT(t, func(c *assert.CollectT) { assert.Contains(c, s.Logs(), "could not be checked") },
		10*time.Second, 10*time.Millisecond)
	s.Core.Bus.Publish(bus.Notification{Kind: bus.SettingsChanged, UserID: id})
	socket.expect(bus.SettingsChanged)
}

func TestLiveSlowClientDelaysNobodyAndCatchesUp(t *testing.T) {
	s := start(t)
	ada := s.signUp("ada")
	slow, _ := s.dialHub(ada.hubPath())
	quick := s.listenAt(ada.hubPath())
	for range 100 {
		s.Core.Bus.Publish(bus.Notification{Kind: bus.ItemUpdated, UserID: uuid.MustParse(ada.id), ID: uuid.New()})
		quick.expect(bus.ItemUpdated)
	}
	slow.shakeHands()
	for range 32 {
		slow.expect(bus.ItemUpdated)
	}
	slow.expect(bus.VaultChanged)
}

func TestLiveAnonymousHubHearsItsAnswerWithinLimits(t *testing.T) {
	s := start(t)
	id := uuid.New()
	socket := s.listenAt("anonymous-hub?Token=" + id.String())
	s.Core.Bus.Publish(bus.Notification{Kind: bus.LoginAnswered, ID: uuid.New()})
	s.Core.Bus.Publish(bus.Notification{Kind: bus.LoginAnswered, ID: id, Device: "known"})
	event := socket.expect(bus.LoginAnswered)
	require.Equal(t, []any{id.String(), nil}, []any{dig(event, "Payload.Id"), dig(event, "ContextId")})

	for range 19 {
		s.listenAt("anonymous-hub?Token=" + uuid.NewString())
	}
	_, status := s.dialHub("anonymous-hub?Token=" + uuid.NewString())
	require.Equal(t, http.StatusTooManyRequests, status)
	s.listenAt(s.signUp("ada").hubPath())
}

func TestLiveEditReachesAnotherProcess(t *testing.T) {
	redis := testenv.Redis(t)
	first := start(t, "REDIS_URL="+redis)
	second := launch(t, "REDIS_URL="+redis, "URL="+first.URL, "DATA_DIR="+first.Core.Config.DataDir,
		"DATABASE_URL="+first.Core.Config.DatabaseURL)
	ada := first.signUp("ada")
	socket := second.listenAt(ada.hubPath())
	id := ada.addItem(nil)
	require.Equal(t, id, dig(socket.expect(bus.ItemCreated), "Payload.Id"))
}
