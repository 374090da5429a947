package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/ops/vaultwarden"
	"github.com/fidovault/fidovault/internal/server"
)

func newImport() *cobra.Command {
	var opts vaultwarden.Options
	command := &cobra.Command{
		Use:   "vaultwarden DATA_DIR",
		Short: "Import all accounts and organizations of a stopped Vaultwarden, in one transaction",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			opts.DataDir = args[0]
			opts.DatabaseURL = strings.TrimSpace(cmp.Or(opts.DatabaseURL, os.Getenv("VAULTWARDEN_DATABASE_URL")))
			return importVaultwarden(cmd, opts)
		},
	}
	flags := command.Flags()
	config.AddFlags(flags)
	flags.BoolVar(&opts.DryRun, "dry-run", false, "check everything and report, but store nothing")
	flags.StringVar(&opts.DatabaseURL, "from-database", "",
		"Vaultwarden's PostgreSQL `URL`, also read from VAULTWARDEN_DATABASE_URL (default: SQLite in DATA_DIR)")
	flags.StringVar(&opts.AttachmentsDir, "from-attachments", "", "Vaultwarden's ATTACHMENTS_FOLDER, if it is not in DATA_DIR")
	flags.StringVar(&opts.SendsDir, "from-sends", "", "Vaultwarden's SENDS_FOLDER, if it is not in DATA_DIR")

	parent := &cobra.Command{Use: "import", Short: "Import the data of another server"}
	parent.AddCommand(command)
	return parent
}

func importVaultwarden(cmd *cobra.Command, opts vaultwarden.Options) error {
	cfg, log, err := loadConfig(cmd)
	if err != nil {
		return err
	}
	if sameFolder(cfg.DataDir, opts.DataDir) {
		return fmt.Errorf("%s is this server's data folder too, and Vaultwarden's folder must stay untouched: "+
			"set FIDOVAULT_DATA_DIR to another folder", opts.DataDir)
	}
	if opts.DryRun && checkInstalled(cfg) != nil {
		if cfg.DataDir, err = os.MkdirTemp("", "fidovault-dry-run-"); err != nil {
			return fmt.Errorf("create a temporary folder for the dry run: %w", err)
		}
		defer os.RemoveAll(cfg.DataDir)
	}

	display := newProgressDisplay(cmd.ErrOrStderr())
	opts.Progress = func(stage string, done, total int) {
		if display.due() {
			display.draw(fmt.Sprintf("%s: %s of %s", stage, humanize.Comma(int64(done)), humanize.Comma(int64(total))))
		}
	}
	return workOn(cmd, cfg, log, func(base *core.Core) error {
		report, err := server.ImportVaultwarden(cmd.Context(), base, opts)
		display.clear()
		if err != nil {
			return err
		}
		return writeImportReport(cmd.OutOrStdout(), report, opts.DryRun)
	})
}

func sameFolder(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

func writeImportReport(out io.Writer, report *vaultwarden.Report, dryRun bool) error {
	var text strings.Builder
	section := func(title string, lines []string) {
		if len(lines) > 0 {
			fmt.Fprintf(&text, "%s:\n  %s\n\n", title, strings.Join(lines, "\n  "))
		}
	}
	var imported []string
	for _, count := range report.Imported {
		imported = append(imported, countOf(int64(count.Number), count.Kind))
	}
	title, closing := "Imported", "Done. Everybody must log in again, with the same password and second factor."
	if dryRun {
		title, closing = "Would be imported", "This was a dry run. Nothing was kept."
	}
	section(title, imported)
	section("Not imported", report.Skipped)
	section("Notes", report.Notes)
	_, err := fmt.Fprintln(out, text.String()+closing)
	return err
}
