package admin

import (
	"bufio"
	"context"
	"io"
	"net/url"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/feature/events"
)

// Entry is a line of the operator's log.
type Entry struct {
	Date time.Time `json:"date"`
	Type int       `json:"type"`
	Name string    `json:"name"`
	// Actor is empty for a refused entry, and for the shell, which has no Address either.
	Actor     string     `json:"actor"`
	SubjectID *uuid.UUID `json:"subjectId"`
	Detail    string     `json:"detail"`
	Address   string     `json:"address"`
}

func operatorLog(tx *gorm.DB) *gorm.DB {
	return tx.Model(&store.Event{}).Where(`"OrganizationId" IS NULL`)
}

func nameOf(kind audit.Type) string { return audit.OperatorNames[kind] }

// Entries returns a page of the operator's log, newest first. It takes the parameters of an organization's log.
func (s *Service) Entries(ctx context.Context, parameters url.Values) (page wire.List[Entry], err error) {
	query, err := events.ParseQuery(parameters)
	if err != nil {
		return page, err
	}
	rows, next, err := query.Page(operatorLog(s.DB.Read(ctx)))
	page = wire.NewList(wire.Map(rows, func(row store.Event) Entry {
		return Entry{
			Date: row.Date, Type: row.Type, Name: nameOf(audit.Type(row.Type)),
			Actor: row.ActorEmail, SubjectID: row.SubjectID, Detail: row.Detail, Address: row.Address,
		}
	}))
	page.ContinuationToken = next
	return page, err
}

// ExportLog writes all matching entries as CSV.
func (o *Operator) ExportLog(ctx context.Context, parameters url.Values, out io.Writer) error {
	query, err := events.ParseQuery(parameters)
	if err != nil {
		return err
	}
	if err := o.note(ctx, audit.LogExported); err != nil {
		return err
	}
	return events.WriteCSV(out, query, func() *gorm.DB { return operatorLog(o.DB.Read(ctx)) }, nameOf)
}

func exportLog(c *httpx.Context) error {
	return c.Stream("text/csv; charset=utf-8", func(out *bufio.Writer) error {
		return operatorOf(c).ExportLog(c.Ctx(), c.Request.URL.Query(), out)
	})
}
