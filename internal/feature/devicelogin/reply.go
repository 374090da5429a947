package devicelogin

import (
	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const unknownBrowser = 14

// deviceNames is indexed by the protocol's device type.
var deviceNames = []string{
	"Android", "iOS", "Chrome Extension", "Firefox Extension", "Opera Extension", "Edge Extension",
	"Windows", "macOS", "Linux", "Chrome", "Firefox", "Opera", "Edge", "Internet Explorer", "Unknown Browser",
	"Android", "UWP", "Safari", "Vivaldi", "Vivaldi Extension", "Safari Extension", "SDK", "Server",
	"Windows CLI", "macOS CLI", "Linux CLI", "DuckDuckGo",
}

func deviceName(kind int) string {
	if kind >= len(deviceNames) {
		return "Unknown device"
	}
	return deviceNames[kind]
}

func deviceTypeOf(c *httpx.Context) int {
	kind, known := wire.DeviceTypes.Parse(c.Request.Header.Get("Device-Type"))
	if !known {
		return unknownBrowser
	}
	return kind
}

type reply struct {
	ID               uuid.UUID  `json:"id"`
	PublicKey        string     `json:"publicKey"`
	DeviceID         *uuid.UUID `json:"requestDeviceId,omitempty"`
	DeviceIdentifier string     `json:"requestDeviceIdentifier"`
	DeviceType       int        `json:"requestDeviceTypeValue"`
	DeviceName       string     `json:"requestDeviceType"`
	Address          string     `json:"requestIpAddress"`
	Key              *string    `json:"key"`
	CreationDate     wire.Time  `json:"creationDate"`
	ResponseDate     *wire.Time `json:"responseDate"`
	Approved         bool       `json:"requestApproved"`
	Origin           string     `json:"origin"`
	Object           string     `json:"object"`
}

func (s *Service) toReply(request *store.LoginRequest) reply {
	return reply{
		ID: request.ID, PublicKey: request.PublicKey, Key: wire.Nullable(request.UserKey), Address: request.Address,
		DeviceIdentifier: request.DeviceIdentifier, DeviceType: request.DeviceType,
		DeviceName:   deviceName(request.DeviceType),
		CreationDate: wire.Time(request.CreationDate), ResponseDate: (*wire.Time)(request.ResponseDate),
		Approved: request.UserKey != "", Origin: s.Config.URL.Hostname(), Object: "auth-request",
	}
}
