// Package cli is the fidovault command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/version"
)

// Main runs the command in os.Args and returns its exit status.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once

	if err := newRoot().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "fidovault:", err)
		return 1
	}
	return 0
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:           "fidovault",
		Short:         "A password-vault server for Bitwarden's clients, built around FIDO2",
		Version:       version.String(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddCommand(
		newServe(), newSetup(), newDoctor(), newBackup(), newRestore(),
		newImport(), newAssetLinks(), newUser(), newHealthcheck(),
	)
	return root
}

// loadConfig reads the settings of a command that has config.AddFlags.
func loadConfig(cmd *cobra.Command) (*config.Config, *slog.Logger, error) {
	cfg, err := config.Load(cmd.Flags(), os.Environ())
	if err != nil {
		return nil, nil, err
	}
	return cfg, newLogger(cfg, cmd.ErrOrStderr()), nil
}

// withCore runs a command that works on the installation directly. The server may be running meanwhile.
func withCore(cmd *cobra.Command, work func(base *core.Core) error) error {
	cfg, log, err := loadConfig(cmd)
	if err != nil {
		return err
	}
	if err := checkInstalled(cfg); err != nil {
		return err
	}
	return workOn(cmd, cfg, log, work)
}

// workOn opens the installation for work, and creates it if there is none.
func workOn(cmd *cobra.Command, cfg *config.Config, log *slog.Logger, work func(base *core.Core) error) error {
	base, err := core.Open(cmd.Context(), cfg, log, core.Options{})
	if err != nil {
		return err
	}
	if err = base.RecallURL(cmd.Context()); err == nil {
		err = work(base)
	}
	return errors.Join(err, base.Close(cmd.Context()))
}

// checkInstalled keeps a command that is run in the wrong folder from working on a new, empty database.
func checkInstalled(cfg *config.Config) error {
	if cfg.DatabaseURL != "" {
		return nil
	}
	if _, err := os.Stat(filepath.Join(cfg.DataDir, store.SQLiteFile)); err != nil {
		return fmt.Errorf("no database in %s: give this command the same settings as the server", cfg.DataDir)
	}
	return nil
}

func newLogger(cfg *config.Config, out io.Writer) *slog.Logger {
	options := &slog.HandlerOptions{Level: cfg.LogLevel}
	if cfg.LogFormat == "json" {
		return slog.New(slog.NewJSONHandler(out, options))
	}
	return slog.New(slog.NewTextHandler(out, options))
}
