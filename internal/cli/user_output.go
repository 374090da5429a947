package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/base/wire"
	"github.com/fidovault/fidovault/internal/ops/admin"
)

func withJSON(command *cobra.Command) *cobra.Command {
	command.Flags().Bool("json", false, "print JSON")
	return command
}

// printEither prints value as JSON if the command was asked to, and else a table.
func printEither(cmd *cobra.Command, value any, table func(out *columns)) error {
	if isSet(cmd, "json") {
		encoder := json.NewEncoder(cmd.OutOrStdout())
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	}
	out := &columns{tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)}
	table(out)
	return out.Flush()
}

type columns struct{ *tabwriter.Writer }

// row adds a line. Without cells it begins a new table.
func (c *columns) row(cells ...any) {
	_, _ = fmt.Fprintln(c, strings.Join(wire.Map(cells, cellText), "\t")) // Flush reports what went wrong
}

// cellText replaces control characters, so that text from users cannot send commands to the terminal.
func cellText(value any) string {
	text := fmt.Sprint(value)
	switch value := value.(type) {
	case []string:
		text = strings.Join(value, ", ")
	case time.Time:
		text = value.UTC().Format("2006-01-02 15:04Z")
	case *time.Time:
		if value == nil {
			return "never"
		}
		return cellText(*value)
	}
	return cmp.Or(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text), "-")
}

func allPages[Entry any](
	ctx context.Context, search admin.Search, list func(context.Context, admin.Search) (wire.List[Entry], error),
) ([]Entry, error) {
	all := []Entry{}
	for {
		page, err := list(ctx, search)
		if all = append(all, page.Data...); err != nil || page.ContinuationToken == nil {
			return all, err
		}
		search.After = *page.ContinuationToken
	}
}
