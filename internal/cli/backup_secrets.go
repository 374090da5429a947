package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"filippo.io/age"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/fidovault/fidovault/internal/base/textfile"
	"github.com/fidovault/fidovault/internal/ops/backup"
)

// readIdentities returns the age keys and the passphrase prompt that may decrypt a backup.
func readIdentities(cmd *cobra.Command, files []string, passphraseFile string) ([]age.Identity, error) {
	identities := []age.Identity{&backup.Passphrase{Ask: func() (string, error) {
		return readPassphrase(cmd, passphraseFile, "Passphrase of the backup: ")
	}}}
	for _, file := range files {
		text, err := textfile.Read(file)
		if err != nil {
			return nil, fmt.Errorf("--identity: %w", err)
		}
		var trimmed strings.Builder
		for line := range strings.Lines(text) {
			trimmed.WriteString(strings.TrimSpace(line) + "\n")
		}
		parsed, err := age.ParseIdentities(strings.NewReader(trimmed.String()))
		if err != nil {
			// age's message may repeat a line of the file.
			return nil, fmt.Errorf("--identity: %s is not a file of age secret keys (AGE-SECRET-KEY-…) from age-keygen", file)
		}
		identities = append(identities, parsed...)
	}
	return identities, nil
}

// newPassphrase asks twice, because a typing error would make the backup unreadable.
func newPassphrase(cmd *cobra.Command, file string) (string, error) {
	passphrase, err := readPassphrase(cmd, file, "Passphrase for the backup: ")
	if err != nil || file != "" {
		return passphrase, err
	}
	again, err := readPassphrase(cmd, "", "The same again: ")
	if err == nil && again != passphrase {
		err = errors.New("the two passphrases differ")
	}
	return passphrase, err
}

func readPassphrase(cmd *cobra.Command, file, prompt string) (passphrase string, err error) {
	if file != "" {
		passphrase, err = textfile.Read(file)
	} else {
		passphrase, err = askHidden(cmd, prompt)
	}
	switch passphrase = strings.TrimSpace(passphrase); {
	case err != nil:
		return "", err
	case passphrase == "":
		return "", errors.New("the passphrase is empty")
	case strings.Contains(passphrase, "\n"):
		return "", fmt.Errorf("%s has several lines, but a passphrase must be one line", file)
	}
	return passphrase, nil
}

// askHidden reads from the terminal, even when standard input is the backup.
func askHidden(cmd *cobra.Command, prompt string) (string, error) {
	terminal := os.Stdin
	if tty, err := os.Open("/dev/tty"); err == nil {
		defer tty.Close()
		terminal = tty
	}
	fd := int(terminal.Fd())
	state, err := term.GetState(fd)
	if err != nil {
		return "", errors.New("a passphrase is needed, and there is no terminal to ask on: use --passphrase-file")
	}
	cmd.PrintErr(prompt)
	defer cmd.PrintErrln()

	var typed []byte
	done := make(chan error, 1)
	go func() {
		var err error
		typed, err = term.ReadPassword(fd)
		done <- err
	}()
	select {
	case err := <-done:
		return string(typed), err
	case <-cmd.Context().Done():
		return "", errors.Join(cmd.Context().Err(), term.Restore(fd, state))
	}
}
