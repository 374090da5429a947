package httpx

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"
)

const (
	jsonType = "application/json; charset=utf-8"
	// stallTimeout ends a transfer that makes no progress. A slow one may take as long as it needs.
	stallTimeout = 30 * time.Second
	streamBuffer = 64 << 10
	// maxHeldReply is the largest reply that waits for its client in memory.
	maxHeldReply = 256 << 10
)

// Context is one request and its reply.
type Context struct {
	Request *http.Request
	// Addr is the client's address, as trusted proxies report it.
	Addr netip.Addr
	// Caller is whoever the guard accepted.
	Caller any
	gin    *gin.Context

	router   *Router
	maxBody  int64
	isImport bool
	body     *received
	// send completes the reply. It runs when the handler has returned, and so holds nothing that others need.
	// wanted is false if the handler failed.
	send func(wanted bool) error
}

// Ctx returns the request's context.
func (c *Context) Ctx() context.Context { return c.Request.Context() }

// Header returns the reply's headers.
func (c *Context) Header() http.Header { return c.gin.Writer.Header() }

// Writer returns the raw reply.
func (c *Context) Writer() http.ResponseWriter { return c.gin.Writer }

// Param returns a parameter of the route's path.
func (c *Context) Param(name string) string { return c.gin.Param(name) }

// Query returns a parameter of the query, or "". Its name matches in any case, as it does on Bitwarden's server.
func (c *Context) Query(name string) string {
	query := c.Request.URL.Query()
	if query.Has(name) {
		return query.Get(name)
	}
	for _, given := range slices.Sorted(maps.Keys(query)) {
		if strings.EqualFold(given, name) {
			return query.Get(given)
		}
	}
	return ""
}

// ID returns a path parameter as an id. Text that is no id becomes the nil id, which no row has.
func (c *Context) ID(name string) uuid.UUID {
	id, err := uuid.Parse(c.Param(name))
	if err != nil {
		return uuid.Nil
	}
	return id
}

// JSON answers 200 with a body.
func (c *Context) JSON(body any) error { return c.writeJSON(http.StatusOK, body) }

// NoContent answers 204.
func (c *Context) NoContent() error {
	c.gin.Status(http.StatusNoContent)
	return nil
}

// Bytes answers 200 with a body of the given type.
func (c *Context) Bytes(contentType string, body []byte) error {
	return c.write(http.StatusOK, contentType, body)
}

// StreamJSON answers 200 with what write produces, without holding it all in memory. write does not wait for a slow
// client, so it may hold a snapshot. A bufio.Writer keeps its first error, so write need check only now and then.
func (c *Context) StreamJSON(write func(out *bufio.Writer) error) error {
	out, err := c.startRelay()
	if err != nil {
		return err
	}
	c.Header().Set("Content-Type", jsonType)
	return writeBuffered(out, write)
}

// Stream answers 200 with a body of any length. write waits for the client, so it must hold nothing scarce.
func (c *Context) Stream(contentType string, write func(out *bufio.Writer) error) error {
	c.Header().Set("Content-Type", contentType)
	return writeBuffered(pacedWriter{c.gin.Writer}, write)
}

func writeBuffered(to io.Writer, write func(out *bufio.Writer) error) error {
	out := bufio.NewWriterSize(to, streamBuffer)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}

func (c *Context) startRelay() (io.Writer, error) {
	rest, err := c.openSpool()
	if err != nil {
		return nil, err
	}
	started := newRelay(pacedWriter{c.gin.Writer}, rest)
	c.send = started.finish
	return started, nil
}

// Download answers 200 with a file of a known size, which a browser saves and never shows.
func (c *Context) Download(size int64, content io.Reader) error {
	c.Header().Set("Content-Type", "application/octet-stream")
	c.Header().Set("Content-Disposition", "attachment")
	c.Header().Set("Content-Length", strconv.FormatInt(size, 10))
	c.gin.Writer.WriteHeaderNow()
	_, err := io.CopyN(pacedWriter{c.gin.Writer}, content, size)
	return err
}

func (c *Context) writeJSON(status int, body any) error {
	encoded, err := json.Marshal(body)
	if err != nil {
		return fmt.Errorf("encode the reply: %w", err)
	}
	return c.write(status, jsonType, encoded)
}

func (c *Context) write(status int, contentType string, body []byte) error {
	c.Header().Set("Content-Type", contentType)
	c.gin.Status(status)
	if len(body) > maxHeldReply && status == http.StatusOK {
		out, err := c.startRelay()
		if err == nil {
			_, err = out.Write(body)
		}
		return err
	}
	c.send = func(wanted bool) (err error) {
		if wanted {
			_, err = pacedWriter{c.gin.Writer}.Write(body)
		}
		return err
	}
	return nil
}

// finish frees the request's body, and then sends the reply unless the handler failed.
func (c *Context) finish(failure error) error {
	body, send := c.body, c.send
	c.body, c.send = nil, nil
	if body != nil {
		body.close()
	}
	if send == nil {
		return failure
	}
	return cmp.Or(failure, send(failure == nil))
}

// pacedWriter gives each portion of a reply its own deadline.
type pacedWriter struct{ http.ResponseWriter }

func (w pacedWriter) Write(data []byte) (written int, err error) {
	control := http.NewResponseController(w.ResponseWriter)
	for len(data) > written && err == nil {
		_ = control.SetWriteDeadline(time.Now().Add(stallTimeout)) // only recorders in tests lack deadlines
		var count int
		count, err = w.ResponseWriter.Write(data[written:min(len(data), written+streamBuffer)])
		written += count
	}
	_ = control.SetWriteDeadline(time.Time{})
	return written, err
}
