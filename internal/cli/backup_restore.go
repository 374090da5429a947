package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"filippo.io/age"
	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/base/blob"
	"github.com/fidovault/fidovault/internal/base/files"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/ops/backup"
)

type restoreCommand struct {
	identityFiles     []string
	passphraseFile    string
	check             bool
	printKey          bool
	ignoreConnections bool
}

func newRestore() *cobra.Command {
	var options restoreCommand
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Load a backup into an empty installation, on any of the databases",
		Long: "Load a backup into an empty installation on SQLite, PostgreSQL or SQL Server.\n" +
			"The backup may come from any of the three.\n" +
			"Stop the server, and give this command its settings. FILE may be - for standard input.",
		Example: "  fidovault restore vault.tar.gz\n  fidovault restore --check --identity key.txt vault.tar.gz.age",
		Args:    oneBackupFile,
		RunE:    options.run,
	}
	flags := cmd.Flags()
	flags.StringArrayVarP(&options.identityFiles, "identity", "i", nil, "decrypt with the age secret key in this file")
	flags.StringVar(&options.passphraseFile, "passphrase-file", "", "decrypt with the passphrase in this file, without asking")
	flags.BoolVar(&options.check, "check", false, "only verify the backup and say what it holds")
	flags.BoolVar(&options.printKey, "print-key", false, "only verify the backup and print its server key")
	flags.BoolVar(&options.ignoreConnections, "ignore-connections", false,
		"continue even if a connection pooler or another tool is connected to the database")
	addBackupSettings(cmd)
	return cmd
}

func (c *restoreCommand) run(cmd *cobra.Command, args []string) error {
	identities, err := readIdentities(cmd, c.identityFiles, c.passphraseFile)
	if err != nil {
		return err
	}
	in := cmd.InOrStdin()
	if args[0] != standardStream {
		file, err := os.Open(filepath.Clean(args[0]))
		if err != nil {
			return err
		}
		defer file.Close()
		in = file
	} else if isTerminal(in) {
		return errors.New("standard input is a terminal: redirect it, and add -T to `docker compose run`")
	}
	input := backupInput{in: in, identities: identities, display: newProgressDisplay(cmd.ErrOrStderr())}
	if c.check || c.printKey {
		return c.inspect(cmd, input)
	}

	cfg, log, err := loadConfig(cmd)
	if err != nil {
		return err
	}
	blobs, err := blob.Open(cfg)
	if err != nil {
		return err
	}
	result, err := input.restore(cmd, backup.Target{
		Files:             files.NewBackup(blobs, log),
		Database:          store.Options{URL: cfg.DatabaseURL, DataDir: cfg.DataDir},
		Key:               cfg.ServerKey,
		IgnoreConnections: c.ignoreConnections,
	})
	if err != nil {
		return fmt.Errorf("%w\nNothing was restored.%s", err, restoreAdvice(err))
	}
	cmd.PrintErrf("Restored %s, %s. The server can be started.\n", describeContents(result), describeOrigin(result.Header))
	return nil
}

// inspect reads no settings. So it works on any machine, and also when its output is redirected to the file of the
// server key, which the shell has then already emptied.
func (c *restoreCommand) inspect(cmd *cobra.Command, input backupInput) error {
	reader, result, err := input.verify(cmd)
	if err != nil {
		return err
	}
	cmd.PrintErrf("The backup is valid: %s, %s.\n", describeContents(result), describeOrigin(result.Header))
	if c.printKey {
		_, err = fmt.Fprintln(cmd.OutOrStdout(), reader.Key.Encode())
	}
	return err
}

type backupInput struct {
	in         io.Reader
	identities []age.Identity
	display    *progressDisplay
}

func (b backupInput) verify(cmd *cobra.Command) (*backup.Reader, backup.Progress, error) {
	defer b.display.clear()
	reader, err := backup.NewReader(b.in, b.identities...)
	if err != nil {
		return nil, backup.Progress{}, err
	}
	result, err := reader.Verify(cmd.Context(), b.display.show)
	return reader, result, err
}

// restore verifies a file before it creates a database. A pipe can be read only once, so it is verified while it
// is loaded.
func (b backupInput) restore(cmd *cobra.Command, target backup.Target) (backup.Progress, error) {
	defer b.display.clear()
	if file, ok := b.in.(*os.File); ok {
		if start, err := file.Seek(0, io.SeekCurrent); err == nil {
			if _, _, err := b.verify(cmd); err != nil {
				return backup.Progress{}, err
			}
			if _, err := file.Seek(start, io.SeekStart); err != nil {
				return backup.Progress{}, fmt.Errorf("rewind the backup: %w", err)
			}
		}
	}
	reader, err := backup.NewReader(b.in, b.identities...)
	if err != nil {
		return backup.Progress{}, err
	}
	target.Watch = b.display.show
	return target.Restore(cmd.Context(), reader)
}

func restoreAdvice(err error) string {
	switch {
	case errors.Is(err, backup.ErrOtherKey):
		return " This installation is empty, so its key protects nothing yet. Replace that key with the backup's key,\n" +
			"in FIDOVAULT_SERVER_KEY or the file that FIDOVAULT_SERVER_KEY_FILE names, and restore again.\n" +
			"To print the backup's key, run the same command with --print-key."
	case errors.Is(err, backup.ErrInUse):
		return " If the connection belongs to a connection pooler or another tool, add --ignore-connections."
	}
	return ""
}
