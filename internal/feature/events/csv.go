package events

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"strconv"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/wire"
)

const exportPage = 2000

var (
	columns = []string{
		"date", "type", "name", "actorEmail", "actorId", "subjectId", "detail", "ipAddress", "deviceType", "reported",
	}

	// formula matches text that a spreadsheet would run. In some locales a semicolon also starts a new cell.
	formula = regexp.MustCompile(`(^|[;\t\r\n])([\s\p{Z}"]*[-=+@－＝＋＠])`)
)

// WriteCSV writes all entries that the query selects. It reads a page at a time, so a slow reader holds only
// that page, and no connection to the database.
func WriteCSV(out io.Writer, query Query, log func() *gorm.DB, name func(audit.Type) string) error {
	file, rows := csv.NewWriter(out), [][]string{columns}
	query.limit = exportPage
	for {
		entries, next, err := query.Page(log())
		if err != nil {
			return fmt.Errorf("read the events: %w", err)
		}
		for i := range entries {
			rows = append(rows, row(&entries[i], name))
		}
		if err := file.WriteAll(rows); err != nil {
			return fmt.Errorf("write the CSV: %w", err)
		}
		if next == nil {
			return nil
		}
		rows, query.after = rows[:0], &entries[len(entries)-1]
	}
}

func row(entry *store.Event, name func(audit.Type) string) []string {
	date := wire.AppendTime(nil, entry.Date)
	return []string{
		string(date[1 : len(date)-1]), strconv.Itoa(entry.Type), name(audit.Type(entry.Type)),
		asText(entry.ActorEmail), orEmpty(entry.ActorID), orEmpty(entry.SubjectID), asText(entry.Detail),
		entry.Address, orEmpty(entry.DeviceType), strconv.FormatBool(entry.Reported),
	}
}

// asText puts an apostrophe in front of a formula.
func asText(cell string) string { return formula.ReplaceAllString(cell, "$1'$2") }

func orEmpty[T any](value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(*value)
}
