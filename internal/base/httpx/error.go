package httpx

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"syscall"
	"time"

	"github.com/fidovault/fidovault/internal/base/spool"
	"github.com/fidovault/fidovault/internal/base/store"
)

// Error is a refusal whose message the client may read. Any other error is a fault and its text stays private.
//
// Official clients log out on 401 and on 403, so only a dead session is a 401, and nothing is a 403.
type Error struct {
	Status  int
	Message string
	// Code names the check that failed, for programs. Most refusals have none.
	Code string
	// Field names the entry of an import that was refused, such as Ciphers[1].
	Field      string
	RetryAfter time.Duration
	// Body replaces the usual error body.
	Body any
	// Cause is for the log alone.
	Cause error
}

func (e *Error) Error() string {
	if e.Cause != nil {
		return e.Message + ": " + e.Cause.Error()
	}
	return e.Message
}

func (e *Error) Unwrap() error { return e.Cause }

// Because returns the same refusal with a cause for the log.
func (e *Error) Because(cause error) *Error {
	refusal := *e
	refusal.Cause = cause
	return &refusal
}

// Coded returns the same refusal with a code.
func (e *Error) Coded(code string) *Error {
	refusal := *e
	refusal.Code = code
	return &refusal
}

// Invalid refuses a request with status 400.
func Invalid(format string, args ...any) *Error {
	return &Error{Status: http.StatusBadRequest, Message: fmt.Sprintf(format, args...)}
}

// NotFound is the answer both for what does not exist and for what belongs to someone else.
func NotFound(what string) *Error {
	return &Error{Status: http.StatusNotFound, Message: what + " not found."}
}

// ErrLoggedOut tells a client that its session has ended.
var ErrLoggedOut = &Error{Status: http.StatusUnauthorized, Message: "Your session has ended. Log in again."}

// ErrBusy rejects a request at once because the server has no capacity for it.
var ErrBusy = &Error{
	Status: http.StatusServiceUnavailable, Message: "The server is busy. Try again in a moment.", RetryAfter: 2 * time.Second,
}

// ErrFull is the refusal of a write for which the disk has no room.
var ErrFull = &Error{Status: http.StatusInsufficientStorage, Message: "The server's storage is full. Tell its operator."}

// statusClientGone is nginx's status for a client that hung up. It is only ever seen in logs.
const statusClientGone = 499

// Refusal returns what the client is told about err.
func Refusal(err error) *Error {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal
	}
	switch {
	case errors.Is(err, store.ErrStaleUser), errors.Is(err, store.ErrNoSession):
		return ErrLoggedOut
	case errors.Is(err, store.ErrBusy), errors.Is(err, spool.ErrNoRoom):
		return ErrBusy
	case errors.Is(err, store.ErrFull), errors.Is(err, syscall.ENOSPC):
		return ErrFull.Because(err)
	case errors.Is(err, context.Canceled):
		return &Error{Status: statusClientGone, Message: "The request was cancelled."}
	}
	return &Error{
		Status:  http.StatusInternalServerError,
		Message: "The server could not complete the request. Its log has the cause.",
		Cause:   err,
	}
}

type errorBody struct {
	Message          string              `json:"message"`
	ValidationErrors map[string][]string `json:"validationErrors"`
	Code             string              `json:"code,omitempty"`
	Object           string              `json:"object"`
}

func (c *Context) renderError(refusal *Error) {
	if refusal.RetryAfter > 0 {
		seconds := (refusal.RetryAfter + time.Second - 1) / time.Second // rounded up
		c.Header().Set("Retry-After", strconv.Itoa(int(seconds)))
	}
	if refusal.Status == http.StatusUnauthorized {
		c.Header().Set("WWW-Authenticate", "Bearer")
	}
	body := refusal.Body
	if body == nil {
		usual := errorBody{Message: refusal.Message, Code: refusal.Code, Object: "error"}
		if refusal.Field != "" || !c.isImport {
			usual.ValidationErrors = map[string][]string{refusal.Field: {refusal.Message}}
		}
		body = usual
	}
	_ = c.finish(c.writeJSON(refusal.Status, body)) // a client that cannot be written to cannot be told so either
}
