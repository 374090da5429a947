// Package client talks to a fidovault server. It speaks Bitwarden's protocol, and all encryption happens
// here: the server never sees the master password or an item in the clear.
//
// A [Client] registers and logs in. Logging in gives a [Session], which reads and writes the vault.
// Routes that have no method are reached with [Client.Do] and [Session.Do].
package client

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/google/uuid"
)

const (
	// protocolVersion is the Bitwarden release whose item types this package knows.
	protocolVersion = "2026.6.0"
	deviceTypeSDK   = "21"
	maxReplyBytes   = 1 << 30
)

// Options are the optional settings of a [Client].
type Options struct {
	// HTTPClient defaults to one that gives up after two minutes and follows no redirect, since a
	// redirect would carry the password hash to wherever it points.
	HTTPClient *http.Client
	// DeviceID defaults to a random UUID. Keep it between runs to stay one device in the account's list;
	// a remembered second factor is tied to it.
	DeviceID string
	// DeviceName is shown in the account's list of devices.
	DeviceName string
}

// Client is one device's connection to a server. It is safe for concurrent use.
type Client struct {
	url     string
	options Options
}

// New returns a client for the vault at serverURL, which may have a sub-path. It sends nothing yet.
func New(serverURL string, options Options) (*Client, error) {
	base, err := url.Parse(strings.TrimSpace(serverURL))
	if err != nil || base.Host == "" || (base.Scheme != "https" && base.Scheme != "http") {
		return nil, fmt.Errorf("client: %q is not a URL such as https://vault.example.com", serverURL)
	}
	// An address copied from the web vault ends in something like #/login.
	base.Fragment, base.RawQuery = "", ""

	if options.HTTPClient == nil {
		options.HTTPClient = &http.Client{
			Timeout:       2 * time.Minute,
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		}
	}
	options.DeviceID = cmp.Or(options.DeviceID, uuid.NewString())
	options.DeviceName = cmp.Or(options.DeviceName, "fidovault Go client")
	return &Client{url: strings.TrimRight(base.String(), "/"), options: options}, nil
}

// Do calls any route without logging in; path is such as "/api/config". A body of type [url.Values] is sent
// as a form, any other but nil as JSON. Unless reply is nil, the answer is decoded into it. A status outside
// 2xx gives an [*Error].
func (c *Client) Do(ctx context.Context, method, path string, body, reply any) error {
	return c.send(ctx, "", method, path, body, reply)
}

type object = map[string]any

func (c *Client) send(ctx context.Context, accessToken, method, path string, body, reply any) error {
	payload, contentType, err := encodeBody(body)
	if err != nil {
		return fmt.Errorf("client: encoding the request: %w", err)
	}
	request, err := http.NewRequestWithContext(ctx, method, c.url+"/"+strings.TrimPrefix(path, "/"), bytes.NewReader(payload))
	if err != nil {
		return err
	}
	request.Header.Set("Accept", "application/json")
	request.Header.Set("Bitwarden-Client-Version", protocolVersion)
	request.Header.Set("Device-Type", deviceTypeSDK)
	if contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	if accessToken != "" {
		request.Header.Set("Authorization", "Bearer "+accessToken)
	}

	response, err := c.options.HTTPClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(io.LimitReader(response.Body, maxReplyBytes))
	switch {
	case err != nil:
		return fmt.Errorf("client: reading the answer to %s: %w", path, err)
	case response.StatusCode/100 != 2:
		return newError(response, answer)
	case reply == nil || response.StatusCode == http.StatusNoContent:
		return nil
	}
	if err := json.Unmarshal(answer, reply); err != nil {
		return fmt.Errorf("client: the answer to %s is not what a vault sends: %w", path, err)
	}
	return nil
}

func encodeBody(body any) (payload []byte, contentType string, err error) {
	switch body := body.(type) {
	case nil:
		return nil, "", nil
	case url.Values:
		return []byte(body.Encode()), "application/x-www-form-urlencoded", nil
	default:
		payload, err = json.Marshal(body)
		return payload, "application/json", err
	}
}
