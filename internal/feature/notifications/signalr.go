package notifications

import (
	"bytes"
	"encoding/binary"
	"encoding/json"

	"github.com/google/uuid"
	"github.com/vmihailenco/msgpack/v5"

	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const (
	recordEnd  = "\x1e"
	invocation = 1
)

// ping is the MessagePack array [6], prefixed with its length. Clients ignore the WebSocket protocol's own pings.
var ping = []byte{0x02, 0x91, 0x06}

func answerHandshake(request []byte) (reply []byte, agreed bool) {
	var offer struct {
		Protocol string `json:"protocol"`
	}
	record, _, _ := bytes.Cut(request, []byte(recordEnd))
	if json.Unmarshal(record, &offer) != nil || offer.Protocol != "messagepack" {
		return []byte(`{"error":"This hub speaks only the messagepack protocol."}` + recordEnd), false
	}
	return []byte("{}" + recordEnd), true
}

// encode returns a notification as a SignalR call of the client's handler.
func encode(notification bus.Notification) ([]byte, error) {
	target := "ReceiveMessage"
	argument := map[string]any{"ContextId": nil, "Type": int(notification.Kind), "Payload": payload(notification)}
	if notification.Device != "" {
		argument["ContextId"] = notification.Device
	}
	if notification.Kind == bus.LoginAnswered {
		// The listener has not logged in, and must not learn the identifier of a known device.
		target, argument["ContextId"] = "AuthRequestResponseRecieved", nil // misspelt, as clients expect
	}
	body, err := msgpack.Marshal([]any{invocation, map[string]string{}, nil, target, []any{argument}})
	return append(binary.AppendUvarint(nil, uint64(len(body))), body...), err
}

func payload(notification bus.Notification) map[string]any {
	if notification.ID == uuid.Nil {
		return map[string]any{"UserId": notification.UserID.String(), "Date": notification.Date}
	}
	fields := map[string]any{"Id": notification.ID.String(), "UserId": notification.UserID.String()}
	if notification.Kind != bus.LoginRequested && notification.Kind != bus.LoginAnswered {
		fields["RevisionDate"] = notification.Date
	}
	if kind := notification.Kind; kind == bus.ItemCreated || kind == bus.ItemUpdated || kind == bus.ItemDeleted {
		fields["OrganizationId"], fields["CollectionIds"] = nil, nil
		if notification.OrganizationID != nil {
			fields["OrganizationId"] = notification.OrganizationID.String()
			fields["CollectionIds"] = wire.Map(notification.CollectionIDs, uuid.UUID.String)
		}
	}
	return fields
}
