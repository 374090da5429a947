// Package wire holds the pieces of Bitwarden's protocol that several features share: dates, lists, ids,
// ciphertext, key settings, and the checks on each.
package wire

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// List is how Bitwarden wraps a collection.
type List[T any] struct {
	Data              []T     `json:"data"`
	ContinuationToken *string `json:"continuationToken"`
	Object            string  `json:"object"`
}

// NewList wraps entries. The mobile apps need [] where Go would write null.
func NewList[T any](entries []T) List[T] {
	if entries == nil {
		entries = []T{}
	}
	return List[T]{Data: entries, Object: "list"}
}

const maxListLength = 200_000

// Capped is a list in a large request. It stops decoding at a length that no vault has, because a body of tiny
// entries would otherwise take fifty times its size in memory.
type Capped[T any] []T

// UnmarshalJSON implements json.Unmarshaler.
func (c *Capped[T]) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	if first, _ := decoder.Token(); first != json.Delim('[') {
		return json.Unmarshal(data, (*[]T)(c)) // null, or an error that names the type
	}
	for *c = (Capped[T]{}); decoder.More(); {
		if len(*c) == maxListLength {
			return httpx.Invalid("A list may have at most %d entries.", maxListLength)
		}
		var entry T
		if err := decoder.Decode(&entry); err != nil {
			return err
		}
		*c = append(*c, entry)
	}
	return nil
}

// None is sent as [], for a list that clients require and that this server has nothing for.
type None [0]struct{}

// Map converts each entry, and never returns nil.
func Map[From, To any](entries []From, convert func(From) To) []To {
	converted := make([]To, len(entries))
	for i, entry := range entries {
		converted[i] = convert(entry)
	}
	return converted
}

// Nullable returns nil for a zero value, which then is sent as null.
func Nullable[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

// Time is sent in UTC with six fraction digits. Android rejects the nine that Go would write.
type Time time.Time

// MarshalJSON implements json.Marshaler.
func (t Time) MarshalJSON() ([]byte, error) { return AppendTime(nil, time.Time(t)), nil }

// AppendTime appends t as a JSON string in the form of Time.
func AppendTime(buffer []byte, t time.Time) []byte {
	t = t.UTC()
	// RFC 3339 has a fast path that a custom layout lacks, and a sync formats two dates per item.
	buffer = t.AppendFormat(append(buffer, '"'), time.RFC3339)
	seconds := len(buffer) - len("Z")
	buffer = strconv.AppendInt(buffer[:seconds], int64(1e6+t.Nanosecond()/1e3), 10)
	buffer[seconds] = '.'
	return append(buffer, 'Z', '"')
}

// timeLayouts are the forms of ISO 8601 that Bitwarden's server reads. Seconds may have a fraction.
var timeLayouts = []string{
	time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04:05Z07",
	"2006-01-02T15:04Z07:00", "2006-01-02T15:04", "2006-01-02T15:04Z07", time.DateOnly,
}

// ParseTime reads a client's date. One without a zone is UTC.
func ParseTime(text string) (time.Time, bool) {
	for _, layout := range timeLayouts {
		if t, err := time.Parse(layout, text); err == nil {
			t = t.UTC().Truncate(time.Microsecond)
			return t, t.Year() >= 1 && t.Year() <= 9999
		}
	}
	return time.Time{}, false
}

// OptionalID is an id for which clients send null or "" to mean none.
type OptionalID struct{ ID *uuid.UUID }

// UnmarshalJSON implements json.Unmarshaler.
func (o *OptionalID) UnmarshalJSON(data []byte) error {
	var text string
	if err := json.Unmarshal(data, &text); err != nil || strings.TrimSpace(text) == "" {
		return err
	}
	id, err := uuid.Parse(text)
	if err != nil {
		return httpx.Invalid("%.50q is not an id.", text)
	}
	o.ID = &id
	return nil
}

// Present tells whether a field has any value but null. The value is not decoded.
type Present bool

// UnmarshalJSON implements json.Unmarshaler.
func (p *Present) UnmarshalJSON(data []byte) error {
	*p = string(data) != "null"
	return nil
}

// Flag is set by true. Any other value is accepted and not decoded.
type Flag bool

// UnmarshalJSON implements json.Unmarshaler.
func (f *Flag) UnmarshalJSON(data []byte) error {
	*f = string(data) == "true"
	return nil
}

// Int is a whole number that some clients send as text.
type Int int64

// UnmarshalJSON implements json.Unmarshaler.
func (i *Int) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	number, err := strconv.ParseInt(strings.Trim(string(data), `" `), 10, 64)
	if err != nil {
		return &json.UnmarshalTypeError{Value: "value", Type: reflect.TypeFor[Int]()} // the decoder adds the field's name
	}
	*i = Int(number)
	return nil
}
