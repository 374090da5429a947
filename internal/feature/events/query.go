package events

import (
	"cmp"
	"encoding/base64"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const (
	defaultPage = 50
	maxPage     = 500
	maxTypes    = 100
)

// Query selects entries of a log, newest first.
type Query struct {
	start, end     time.Time
	types          []int
	actor, subject *uuid.UUID
	actorEmail     string
	limit          int
	// after is the last entry of the previous page. New entries do not move the position that its date and id mark.
	after *store.Event
}

// ParseQuery reads start, end, type, actor, subject, limit and continuationToken. All are optional.
func ParseQuery(values url.Values) (Query, error) {
	get := func(name string) string { return strings.TrimSpace(values.Get(name)) }
	var q Query
	err := cmp.Or(
		q.readDates(get("start"), get("end")),
		q.readTypes(strings.Join(values["type"], ",")),
		q.readActor(get("actor")),
		q.readSubject(get("subject")),
		q.readLimit(get("limit")),
		q.readToken(get("continuationToken")),
	)
	return q, err
}

func (q *Query) readDates(start, end string) error {
	var startErr, endErr error
	q.start, startErr = parseDate("start", start)
	q.end, endErr = parseDate("end", end)
	if len(end) == len(time.DateOnly) {
		q.end = q.end.Add(24*time.Hour - time.Microsecond) // a date without a time includes the whole day
	}
	if err := cmp.Or(startErr, endErr); err != nil {
		return err
	}
	if end != "" && q.start.After(q.end) {
		return httpx.Invalid("The start is after the end.")
	}
	return nil
}

func parseDate(name, text string) (time.Time, error) {
	// The plus of a zone arrives as a space unless it was escaped.
	date, ok := wire.ParseTime(strings.ReplaceAll(text, " ", "+"))
	if !ok && text != "" {
		return date, httpx.Invalid("The %s must be a date, such as 2030-01-31 or 2030-01-31T09:00:00Z.", name)
	}
	return date, nil
}

func (q *Query) readTypes(list string) error {
	for field := range strings.FieldsSeq(strings.ReplaceAll(list, ",", " ")) {
		number, err := strconv.ParseUint(field, 10, 16)
		if err != nil || len(q.types) == maxTypes {
			return httpx.Invalid("The type must be a list of at most %d event numbers, such as 1005,1006.", maxTypes)
		}
		q.types = append(q.types, int(number))
	}
	return nil
}

func (q *Query) readActor(text string) (err error) {
	if id, err := uuid.Parse(text); err == nil {
		q.actor = &id
		return nil
	}
	if text == "" {
		return nil
	}
	if q.actorEmail, err = wire.Email(text); err != nil {
		return httpx.Invalid("The actor must be an account's id or email address.")
	}
	return nil
}

func (q *Query) readSubject(text string) error {
	if text == "" {
		return nil
	}
	id, err := uuid.Parse(text)
	if err != nil {
		return httpx.Invalid("The subject must be an id.")
	}
	q.subject = &id
	return nil
}

func (q *Query) readLimit(text string) (err error) {
	q.limit, err = strconv.Atoi(cmp.Or(text, strconv.Itoa(defaultPage)))
	if err != nil || q.limit < 1 || q.limit > maxPage {
		return httpx.Invalid("The limit must be a whole number from 1 to %d.", maxPage)
	}
	return nil
}

func tokenAfter(entry *store.Event) string {
	position := entry.Date.UTC().Format(time.RFC3339Nano) + " " + entry.ID.String()
	return base64.RawURLEncoding.EncodeToString([]byte(position))
}

func (q *Query) readToken(token string) error {
	if token == "" {
		return nil
	}
	decoded, tokenErr := base64.RawURLEncoding.DecodeString(token)
	dateText, idText, _ := strings.Cut(string(decoded), " ")
	date, isDate := wire.ParseTime(dateText)
	id, idErr := uuid.Parse(idText)
	if tokenErr != nil || idErr != nil || !isDate {
		return httpx.Invalid("The continuationToken is not one that this server gave out.")
	}
	q.after = &store.Event{ID: id, Date: date}
	return nil
}

// Page returns one page of log, which is a query on the events that the reader may see, and the token of the
// next page if there is one.
func (q Query) Page(log *gorm.DB) (entries []store.Event, next *string, err error) {
	err = q.narrow(log).Order(`"Date" DESC, "Id" DESC`).Limit(q.limit + 1).Find(&entries).Error
	if err != nil || len(entries) <= q.limit {
		return entries, nil, err
	}
	return entries[:q.limit], new(tokenAfter(&entries[q.limit-1])), nil
}

func (q Query) narrow(log *gorm.DB) *gorm.DB {
	if !q.start.IsZero() {
		log = log.Where(`"Date" >= ?`, q.start)
	}
	if !q.end.IsZero() {
		log = log.Where(`"Date" <= ?`, q.end)
	}
	if len(q.types) > 0 {
		log = log.Where(`"Type" IN ?`, q.types)
	}
	if q.actor != nil {
		log = log.Where(`"ActorId" = ?`, *q.actor)
	}
	if q.actorEmail != "" {
		log = log.Where(`"ActorEmail" = ?`, q.actorEmail)
	}
	if q.subject != nil {
		log = log.Where(`"SubjectId" = ?`, *q.subject)
	}
	if q.after != nil {
		log = log.Where(`"Date" <= ? AND ("Date" < ? OR "Id" < ?)`, q.after.Date, q.after.Date, q.after.ID)
	}
	return log
}
