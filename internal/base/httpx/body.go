package httpx

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"reflect"
	"strings"
	"time"
	"unicode/utf8"
)

// MaxBody is the size limit of a request, unless its route states another.
const MaxBody = 1 << 20

const maxForm = 64 << 10

// Bind decodes the JSON body into target. Keys match in any case, as clients mix them.
func (c *Context) Bind(target any) error {
	if inspect := c.router.Inspect; inspect != nil {
		if err := inspect(c, target); err != nil {
			return err
		}
	}
	body, err := c.load()
	if err != nil {
		return err
	}
	c.body.start = nil // the handler may run for long, and needs only target
	return decodeBody(body, target)
}

// Peek is Bind for a guard: the handler can still bind the body. An empty body leaves target as it is.
// Of a body above MaxBody it shows no lists and no inner objects, so that refusing one takes no memory.
func (c *Context) Peek(target any) error {
	if err := c.Receive(); err != nil {
		return err
	}
	read := c.load
	if c.body.size > MaxBody {
		read = c.body.outline
	}
	body, err := read()
	if err != nil || len(bytes.TrimSpace(body)) == 0 {
		return err
	}
	return decodeBody(body, target)
}

func decodeBody(body []byte, target any) error {
	if !utf8.Valid(body) {
		return Invalid("The request is not UTF-8 text.")
	}
	return DecodeJSON(bytes.TrimPrefix(body, []byte("\uFEFF")), target)
}

// DecodeJSON is json.Unmarshal with errors that are fit to show to the sender.
func DecodeJSON(data []byte, target any) error {
	if len(bytes.TrimSpace(data)) == 0 {
		return Invalid("The request has no body; JSON is expected.")
	}
	err := json.Unmarshal(data, target)
	if err == nil {
		return nil
	}
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		field := "The request"
		if mismatch.Field != "" {
			field = "The field " + mismatch.Field[strings.LastIndex(mismatch.Field, ".")+1:]
		}
		return Invalid("%s must be %s.", field, describe(mismatch.Type))
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return Invalid("The request is not valid JSON (at byte %d).", syntax.Offset)
	}
	return Invalid("The request holds a malformed value: %v.", err)
}

func describe(kind reflect.Type) string {
	switch kind.Kind() {
	case reflect.String, reflect.Array:
		return "text"
	case reflect.Bool:
		return "true or false"
	case reflect.Slice:
		return "a list"
	case reflect.Struct, reflect.Map:
		return "an object"
	default:
		return "a whole number"
	}
}

// Form is a form body whose field names match in any case.
type Form map[string]string

// Get returns a field's value, or "".
func (f Form) Get(name string) string { return f[strings.ToLower(name)] }

// Form reads a form-encoded body.
func (c *Context) Form() (Form, error) {
	c.maxBody = min(c.maxBody, maxForm)
	body, err := c.load()
	if err != nil {
		return nil, err
	}
	values, err := url.ParseQuery(string(body))
	if err != nil {
		return nil, Invalid("The request is not a valid form.")
	}
	form := make(Form, len(values))
	for name, value := range values {
		form[strings.ToLower(name)] = value[0]
	}
	return form, nil
}

// Body returns the request's body, which must keep arriving.
func (c *Context) Body() io.Reader {
	return &pacedReader{body: c.Request.Body, control: http.NewResponseController(c.gin.Writer)}
}

// pacedReader gives each portion of a request its own deadline.
type pacedReader struct {
	body    io.Reader
	control *http.ResponseController
	// due is what is left of the portion. Counting it keeps a trickle of bytes from holding a request open.
	due int
}

func (r *pacedReader) Read(buffer []byte) (int, error) {
	if r.due <= 0 {
		r.due = streamBuffer
		_ = r.control.SetReadDeadline(time.Now().Add(stallTimeout))
	}
	count, err := r.body.Read(buffer)
	r.due -= count
	if errors.Is(err, io.EOF) {
		_ = r.control.SetReadDeadline(time.Time{}) // left running, it would cancel the request's context
	}
	return count, err
}
