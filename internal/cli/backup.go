package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"filippo.io/age"
	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/blob"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/files"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/ops/backup"
)

// standardStream is the file name that stands for standard input or output.
const standardStream = "-"

type backupCommand struct {
	recipients     []string
	askPassphrase  bool
	passphraseFile string
	overwrite      bool
}

func newBackup() *cobra.Command {
	var options backupCommand
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Copy the whole installation into one file, even while the server runs",
		Long: "Copy the database, stored files and server key into one file, and verify it. The server may be running.\n" +
			"Give this command the server's settings. If FILE is a folder, the backup gets a dated name in it.\n" +
			"If FILE is -, the backup is written to standard output.",
		Example: "  fidovault backup vault.tar.gz\n  fidovault backup --recipient age1… /mnt/backups",
		Args:    oneBackupFile,
		RunE:    options.run,
	}
	flags := cmd.Flags()
	flags.StringArrayVarP(&options.recipients, "recipient", "r", nil,
		"encrypt to this age public key, or to the keys in this file, instead of --backup-recipients")
	flags.BoolVarP(&options.askPassphrase, "passphrase", "p", false, "encrypt with a passphrase, and ask for it")
	flags.StringVar(&options.passphraseFile, "passphrase-file", "", "encrypt with the passphrase in this file")
	flags.BoolVar(&options.overwrite, "overwrite", false, "replace FILE, once the new backup is verified")
	cmd.MarkFlagsMutuallyExclusive("recipient", "passphrase", "passphrase-file")
	addBackupSettings(cmd)
	return cmd
}

func oneBackupFile(cmd *cobra.Command, args []string) error {
	if len(args) != 1 || args[0] == "" {
		return fmt.Errorf("name one file: %s", cmd.UseLine())
	}
	return nil
}

// addBackupSettings takes every flag of the server, and shows those that matter here.
func addBackupSettings(cmd *cobra.Command) {
	config.AddFlags(cmd.Flags())
	for _, setting := range config.Settings {
		if !setting.Secret && setting.Key != "data_dir" {
			_ = cmd.Flags().MarkHidden(setting.Flag())
		}
	}
}

func (c *backupCommand) run(cmd *cobra.Command, args []string) error {
	if args[0] == standardStream && isTerminal(cmd.OutOrStdout()) {
		return errors.New("standard output is a terminal: redirect it, and add -T to `docker compose exec` or `run`")
	}
	cfg, _, err := loadConfig(cmd)
	if err != nil {
		return err
	}
	source, err := openBackupSource(cmd, cfg)
	if err != nil {
		return err
	}
	defer source.DB.Close()
	if source.Recipients, err = c.chooseRecipients(cmd, cfg); err != nil {
		return err
	}
	display := newProgressDisplay(cmd.ErrOrStderr())
	source.Watch = display.show

	path, result, err := c.write(cmd, source, args[0])
	display.clear()
	if err != nil {
		return fmt.Errorf("no backup was made: %w", err)
	}
	done, attempt := "Wrote a backup (verify the saved file with `fidovault restore --check`)", backup.Attempt{}
	if path != standardStream {
		done = "Wrote and verified " + path
		attempt.File, _ = filepath.Abs(path) // it is only shown
	}
	cmd.PrintErrf("%s: %s.\n", done, describeContents(result))
	if err := source.RecordAttempt(cmd.Context(), attempt, result, nil); err != nil {
		cmd.PrintErrf("The backup could not be recorded for the admin console: %v.\n", err)
	}
	if len(source.Recipients) == 0 {
		cmd.PrintErrln("It is not encrypted and holds the server key. Keep it safe, or use --recipient or --passphrase.")
	}
	return nil
}

// openBackupSource does not migrate the database, so that a backup before an upgrade leaves the schema as it is.
func openBackupSource(cmd *cobra.Command, cfg *config.Config) (backup.Source, error) {
	ctx := cmd.Context()
	if err := checkInstalled(cfg); err != nil {
		return backup.Source{}, err
	}
	blobs, err := blob.Open(cfg)
	if err != nil {
		return backup.Source{}, err
	}
	db, err := store.OpenAsIs(ctx, store.Options{URL: cfg.DatabaseURL, DataDir: cfg.DataDir})
	if err != nil {
		return backup.Source{}, err
	}
	if setting, err := store.Optional[store.Setting](db.Read(ctx).Limit(1)); setting == nil {
		return backup.Source{}, errors.Join(
			errors.New("no server has run on this database: give this command the same settings as the server"), err, db.Close())
	}
	// This proves that the server key belongs to the database. A backup with another key would be useless.
	keys, err := auth.New(ctx, cfg, db, nil, 0)
	if err != nil {
		return backup.Source{}, errors.Join(err, db.Close())
	}
	return backup.Source{DB: db, Key: keys.ServerKey(), Files: files.NewBackup(blobs, newLogger(cfg, cmd.ErrOrStderr()))}, nil
}

func (c *backupCommand) chooseRecipients(cmd *cobra.Command, cfg *config.Config) ([]age.Recipient, error) {
	if cmd.Flags().Changed("recipient") {
		recipients, err := config.ParseRecipients(strings.Join(c.recipients, "\n"))
		if err == nil && len(recipients) == 0 {
			err = errors.New("it is empty")
		}
		if err != nil {
			return nil, fmt.Errorf("--recipient: %w", err)
		}
		return recipients, nil
	}
	if cmd.Flags().Changed("passphrase-file") && c.passphraseFile == "" {
		return nil, errors.New("--passphrase-file: it is empty")
	}
	if !c.askPassphrase && c.passphraseFile == "" {
		return cfg.Backup.Recipients, nil
	}
	passphrase, err := newPassphrase(cmd, c.passphraseFile)
	if err != nil {
		return nil, err
	}
	recipient, err := age.NewScryptRecipient(passphrase)
	return []age.Recipient{recipient}, err
}

// write returns the path that it wrote to, which differs from the given one if that is a folder.
func (c *backupCommand) write(cmd *cobra.Command, source backup.Source, path string) (string, backup.Progress, error) {
	if path == standardStream {
		result, err := source.Write(cmd.Context(), cmd.OutOrStdout())
		return path, result, err
	}
	if info, err := os.Stat(path); (err == nil && info.IsDir()) || os.IsPathSeparator(path[len(path)-1]) {
		path = filepath.Join(path, source.FileName("fidovault-", source.DB.Now()))
	}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return "", backup.Progress{}, fmt.Errorf("%s is not a plain file; to write to standard output, use -", path)
	} else if err == nil && !c.overwrite {
		return "", backup.Progress{}, fmt.Errorf("%s exists: choose another name, or add --overwrite", path)
	}
	result, err := source.Save(cmd.Context(), path)
	return path, result, err
}
