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

// ping is the MessagePack array [6] behind its length. Clients do not count a WebSocket's own pings.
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

// encode returns an event as a call of the client's handler.
func encode(event bus.Notification) ([]byte, error) {
	target := "ReceiveMessage"
	argument := map[string]any{"ContextId": nil, "Type": int(event.Kind), "Payload": payload(event)}
	if event.Device != "" {
		argument["ContextId"] = event.Device
	}
	if event.Kind == bus.LoginAnswered {
		// The listener has not logged in, and must not learn the identifier of a known device.
		target, argument["ContextId"] = "AuthRequestResponseRecieved", nil // misspelt, as clients expect
	}
	body, err := msgpack.Marshal([]any{invocation, map[string]string{}, nil, target, []any{argument}})
	return append(binary.AppendUvarint(nil, uint64(len(body))), body...), err
}

func payload(event bus.Notification) map[string]any {
	if event.ID == uuid.Nil {
		return map[string]any{"UserId": event.UserID.String(), "Date": event.Date}
	}
	fields := map[string]any{"Id": event.ID.String(), "UserId": event.UserID.String()}
	if event.Kind != bus.LoginRequested && event.Kind != bus.LoginAnswered {
		fields["RevisionDate"] = event.Date
	}
	if event.Kind == bus.ItemCreated || event.Kind == bus.ItemUpdated || event.Kind == bus.ItemDeleted {
		fields["OrganizationId"], fields["CollectionIds"] = nil, nil
		if event.OrganizationID != nil {
			fields["OrganizationId"], fields["CollectionIds"] = event.OrganizationID.String(), wire.Map(event.CollectionIDs, uuid.UUID.String)
		}
	}
	return fields
}
