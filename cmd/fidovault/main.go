// Command fidovault is a password-vault server for Bitwarden's clients, built around FIDO2.
package main

import (
	"os"

	"github.com/fidovault/fidovault/internal/cli"
)

func main() { os.Exit(cli.Main()) }
