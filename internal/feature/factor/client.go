package factor

import (
	"errors"
	"io"
	"net/http"
	"net/url"
	"time"
)

const (
	callTimeout = 10 * time.Second
	maxReply    = 256 << 10
)

// Client calls a provider's external service over HTTP.
type Client struct{ client *http.Client }

// NewClient returns a client that follows no redirect, so a request goes only to the host that was checked.
// A nil transport is the default one.
func NewClient(transport http.RoundTripper) Client {
	return Client{&http.Client{
		Transport: transport, Timeout: callTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// Do returns the reply's status and body. Its error is safe to log: it omits the URL, which may hold a valid code.
func (c Client) Do(request *http.Request) (status int, body []byte, err error) {
	request.Header.Set("User-Agent", "fidovault")
	response, err := c.client.Do(request) //nolint:gosec // the host is the operator's setting or one of Duo's
	if failure, ok := errors.AsType[*url.Error](err); ok {
		err = failure.Err
	}
	if err != nil {
		return 0, nil, err
	}
	defer response.Body.Close()
	body, err = io.ReadAll(io.LimitReader(response.Body, maxReply))
	return response.StatusCode, body, err
}
