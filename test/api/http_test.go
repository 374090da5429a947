// Package api_test drives the real server over HTTP, as clients do.
package api_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type obj = map[string]any

// with returns a copy of base with some members replaced, and without those that are set to nil.
func with(base obj, changes ...obj) obj {
	merged := obj{}
	for _, members := range append([]obj{base}, changes...) {
		for name, value := range members {
			merged[name] = value
			if value == nil {
				delete(merged, name)
			}
		}
	}
	return merged
}

// caller sends requests with fixed headers.
type caller struct {
	t      *testing.T
	base   string
	header http.Header
}

func (c caller) withHeader(name, value string) caller {
	c.header = c.header.Clone()
	c.header.Set(name, value)
	return c
}

func (c caller) get(path string) reply              { return c.do(http.MethodGet, path, nil) }
func (c caller) post(path string, body any) reply   { return c.do(http.MethodPost, path, body) }
func (c caller) put(path string, body any) reply    { return c.do(http.MethodPut, path, body) }
func (c caller) delete(path string, body any) reply { return c.do(http.MethodDelete, path, body) }

// token posts a form to the token endpoint.
func (c caller) token(fields obj) reply {
	form := url.Values{}
	for name, value := range fields {
		form.Set(name, value.(string))
	}
	return c.post("/identity/connect/token", form)
}

// do sends url.Values as a form, bytes as they are, and anything else as JSON. It may run on any goroutine,
// so a failure marks the test and gives a reply with status 0.
func (c caller) do(method, path string, body any) reply {
	answer := reply{t: c.t, request: method + " " + path}
	payload, contentType := []byte(nil), "application/json"
	switch body := body.(type) {
	case nil:
	case []byte:
		payload = body
	case url.Values:
		payload, contentType = []byte(body.Encode()), "application/x-www-form-urlencoded"
	default:
		payload = []byte(toJSON(body))
	}
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.base+path, bytes.NewReader(payload))
	if !assert.NoError(c.t, err) {
		return answer
	}
	request.Header = c.header.Clone()
	request.Header.Set("Content-Type", cmp.Or(c.header.Get("Content-Type"), contentType))
	request.Host = c.header.Get("Host")
	response, err := http.DefaultTransport.RoundTrip(request)
	if !assert.NoError(c.t, err) {
		return answer
	}
	defer response.Body.Close()
	answer.status, answer.header = response.StatusCode, response.Header
	answer.body, err = io.ReadAll(response.Body)
	assert.NoError(c.t, err)
	return answer
}

func toJSON(value any) string {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(text)
}

type reply struct {
	t       *testing.T
	request string
	status  int
	header  http.Header
	body    []byte
}

func (r reply) is(status int) reply {
	r.t.Helper()
	require.Equal(r.t, status, r.status, "%s answered %.500s", r.request, r.body)
	return r
}

func (r reply) ok() reply {
	r.t.Helper()
	return r.is(http.StatusOK)
}

// refused requires a 400 whose message for the user contains the text.
func (r reply) refused(text string) reply {
	r.t.Helper()
	message := r.is(http.StatusBadRequest).at("message")
	if strings.HasSuffix(r.request, "/connect/token") {
		message = r.at("ErrorModel.Message")
	}
	require.NotEmpty(r.t, message, "%s answered %s", r.request, r.body)
	require.Contains(r.t, message, text, r.request)
	return r
}

// at returns the value at a dotted path such as "ciphers.0.id", or nil. Letter case counts, as it does on Android.
func (r reply) at(path string) any {
	r.t.Helper()
	require.Contains(r.t, r.header.Get("Content-Type"), "application/json", r.request)
	var value any
	require.NoError(r.t, json.Unmarshal(r.body, &value), r.request)
	return dig(value, path)
}

func dig(value any, path string) any {
	for name := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '.' }) {
		switch parent := value.(type) {
		case obj:
			value = parent[name]
		case []any:
			value = nil
			if index, err := strconv.Atoi(name); err == nil && index < len(parent) {
				value = parent[index]
			}
		default:
			return nil
		}
	}
	return value
}

func typedAt[T any](r reply, path string) T {
	r.t.Helper()
	value, ok := r.at(path).(T)
	require.True(r.t, ok, "%s: %q is not a %T in %.500s", r.request, path, value, r.body)
	return value
}

func (r reply) text(path string) string { r.t.Helper(); return typedAt[string](r, path) }
func (r reply) list(path string) []any  { r.t.Helper(); return typedAt[[]any](r, path) }
func (r reply) object(path string) obj  { r.t.Helper(); return typedAt[obj](r, path) }

// has asserts the values at some paths. Numbers and lists are compared as JSON.
func (r reply) has(want obj) reply {
	r.t.Helper()
	for path, value := range want {
		assert.JSONEq(r.t, toJSON(value), toJSON(r.at(path)), "%s: %s", r.request, path)
	}
	return r
}

// pluck returns one member of each entry of a list.
func (r reply) pluck(path, member string) []any {
	r.t.Helper()
	values := []any{}
	for _, entry := range r.list(path) {
		values = append(values, dig(entry, member))
	}
	return values
}

// race sends requests at the same moment and counts the replies by status.
func race(count int, send func(i int) reply) map[int]int {
	replies, begin := make([]reply, count), make(chan struct{})
	var group sync.WaitGroup
	for i := range count {
		group.Go(func() {
			<-begin
			replies[i] = send(i)
		})
	}
	close(begin)
	group.Wait()
	statuses := map[int]int{}
	for _, reply := range replies {
		statuses[reply.status]++
	}
	return statuses
}

func oneWinnerOf(count int) map[int]int {
	return map[int]int{http.StatusOK: 1, http.StatusBadRequest: count - 1}
}
