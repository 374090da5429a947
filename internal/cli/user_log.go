package cli

import (
	"errors"
	"net/url"

	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/ops/admin"
)

func newUserLog() *cobra.Command {
	var start, end string
	var last int
	command := withJSON(&cobra.Command{
		Use:   "log",
		Short: "Print the operator's log, newest first",
		Args:  cobra.NoArgs,
		RunE: asOperator(func(cmd *cobra.Command, _ []string, operator *admin.Operator) error {
			query := url.Values{"start": {start}, "end": {end}}
			if isSet(cmd, "csv") {
				return operator.ExportLog(cmd.Context(), query, cmd.OutOrStdout())
			}
			if last < 1 {
				return errors.New("--last must be at least 1")
			}
			entries, err := newestEntries(cmd, operator, query, last)
			if err != nil {
				return err
			}
			return printEither(cmd, entries, func(out *columns) {
				out.row("DATE", "WHAT", "WHO", "ADDRESS", "DETAIL")
				for _, entry := range entries {
					if entry.Actor == "" && entry.Address == "" {
						entry.Actor = "shell"
					}
					out.row(entry.Date, entry.Name, entry.Actor, entry.Address, entry.Detail)
				}
			})
		}),
	})
	flags := command.Flags()
	flags.StringVar(&start, "start", "", "the earliest date, such as 2026-01-31 (UTC)")
	flags.StringVar(&end, "end", "", "the latest date")
	flags.IntVar(&last, "last", 100, "how many entries to print")
	flags.Bool("csv", false, "print all entries as CSV")
	command.MarkFlagsMutuallyExclusive("csv", "json")
	command.MarkFlagsMutuallyExclusive("csv", "last")
	return command
}

func newestEntries(cmd *cobra.Command, operator *admin.Operator, query url.Values, limit int) ([]admin.Entry, error) {
	entries := []admin.Entry{}
	for {
		page, err := operator.Entries(cmd.Context(), query)
		entries = append(entries, page.Data...)
		if err != nil || page.ContinuationToken == nil || len(entries) >= limit {
			return entries[:min(limit, len(entries))], err
		}
		query.Set("continuationToken", *page.ContinuationToken)
	}
}
