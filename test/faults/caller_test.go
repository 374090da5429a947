package faults_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

type obj = map[string]any

var httpClient = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 16, ExpectContinueTimeout: patience}}

// caller sends requests to a server that may die at any moment, so a broken connection is an answer too.
type caller struct {
	t       testing.TB
	address *string
	header  http.Header
}

// reply has status 0 if no whole answer came, and then the cause as its body.
type reply struct {
	t      testing.TB
	status int
	body   []byte
}

func (c caller) with(name, value string) caller {
	c.header = c.header.Clone()
	c.header.Set(name, value)
	return c
}

// from is the same caller at one of 65,536 addresses, as a trusted proxy would tell it.
func (c caller) from(n int) caller {
	return c.with("X-Forwarded-For", fmt.Sprintf("198.18.%d.%d", n>>8, n&0xff))
}

func (c caller) get(path string) reply            { return c.do(http.MethodGet, path, nil) }
func (c caller) post(path string, body any) reply { return c.do(http.MethodPost, path, body) }
func (c caller) put(path string, body any) reply  { return c.do(http.MethodPut, path, body) }

// open returns once the answer's header has come. A body is sent as it is if it is a reader, and else as JSON.
func (c caller) open(method, path string, body any) (*http.Response, error) {
	content, raw := body.(io.Reader)
	if body != nil && !raw {
		content = bytes.NewReader(toJSON(body))
	}
	request := must(http.NewRequestWithContext(c.t.Context(), method, *c.address+path, content))
	request.Header = c.header.Clone()
	if _, held := body.(*heldBody); held {
		request.ContentLength = heldLength
	}
	if request.ContentLength > 64<<10 {
		request.Header.Set("Expect", "100-continue") // or an early refusal could be lost with the connection
	}
	return httpClient.Do(request)
}

func (c caller) do(method, path string, body any) reply {
	response, err := c.open(method, path, body)
	if err != nil {
		return reply{c.t, 0, []byte(err.Error())}
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		return reply{c.t, 0, []byte(err.Error())}
	}
	return reply{c.t, response.StatusCode, content}
}

func (c caller) token(form url.Values) reply {
	return c.post("/identity/connect/token", strings.NewReader(form.Encode()))
}

func (r reply) String() string { return fmt.Sprintf("%d %.300s", r.status, r.body) }

func (r reply) succeeded() bool { return r.status == http.StatusOK }

func (r reply) is(status int) reply {
	r.t.Helper()
	require.Equal(r.t, status, r.status, r.String())
	return r
}

func (r reply) ok() reply {
	r.t.Helper()
	return r.is(http.StatusOK)
}

func (r reply) says(text string) {
	r.t.Helper()
	require.Contains(r.t, string(r.body), text)
}

// isFault requires an answer after which a client keeps its session and tries again.
func (r reply) isFault() {
	r.t.Helper()
	require.True(r.t, r.status == 0 || r.status >= http.StatusInternalServerError, r.String())
	require.NotContains(r.t, string(r.body), "invalid_grant")
}

func (r reply) text(name string) string {
	r.t.Helper()
	text, found := decode[obj](r)[name].(string)
	require.True(r.t, found, "no %s in %s", name, r)
	return text
}

func decode[T any](r reply) (value T) {
	r.t.Helper()
	require.NoError(r.t, json.Unmarshal(r.body, &value), r.String())
	return value
}

const heldLength = 1 << 20

// heldBody is a body that stalls after its start. As the client waits for "100 Continue", it is read only once
// a handler has been given its turn.
type heldBody struct {
	start    io.Reader
	accepted chan struct{}
	released <-chan struct{}
}

// hold begins a request that never ends, and returns once the server works on it.
func (c caller) hold(path string, start []byte) {
	c.t.Helper()
	body, answer := &heldBody{bytes.NewReader(start), make(chan struct{}, 1), c.t.Context().Done()}, make(chan reply, 1)
	go func() { answer <- c.post(path, body) }()
	select {
	case <-body.accepted:
	case early := <-answer:
		require.Fail(c.t, "the request was not accepted", early.String())
	}
}

func (b *heldBody) Read(buffer []byte) (int, error) {
	if count, _ := b.start.Read(buffer); count > 0 {
		return count, nil
	}
	b.accepted <- struct{}{}
	<-b.released
	return 0, io.ErrUnexpectedEOF
}

func toJSON(value any) []byte { return must(json.Marshal(value)) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// times makes a list of n entries.
func times[T any](n int, entry func(i int) T) []T {
	list := make([]T, n)
	for i := range list {
		list[i] = entry(i)
	}
	return list
}
