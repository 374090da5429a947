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

// Outside calls a provider's service.
type Outside struct{ client *http.Client }

// NewOutside returns a caller that follows no redirect, so a request goes to the host that was checked and no other.
// A nil transport is the default one.
func NewOutside(transport http.RoundTripper) Outside {
	return Outside{&http.Client{
		Transport: transport, Timeout: callTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// Do returns the reply's status and body. Its error is fit for the log: it omits the URL, which may hold an unspent code.
func (o Outside) Do(request *http.Request) (status int, body []byte, err error) {
	request.Header.Set("User-Agent", "fidovault")
	response, err := o.client.Do(request) //nolint:gosec // the host is the operator's setting or one of Duo's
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
