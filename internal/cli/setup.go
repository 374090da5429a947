package cli

import (
	"errors"
	"fmt"
	"net"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/ops/acme"
	"github.com/fidovault/fidovault/internal/ops/setup"
)

func newSetup() *cobra.Command {
	var (
		dir     string
		yes     bool
		answers setup.Answers
	)
	command := &cobra.Command{
		Use:   "setup",
		Short: "Write the settings, secrets, nginx configuration and certificate for docker compose",
		Long: "Write the settings, secrets, nginx configuration and certificate for docker compose.\n\n" +
			"On a terminal, it asks for each answer that no flag gives. Run it again to change something or after an\n" +
			"upgrade: it keeps the secrets, the data and every earlier answer.",
		Example: "  fidovault setup --yes --url https://vault.example.com --database postgres --accept-acme-terms",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var asker *setup.Asker
			if !yes && term.IsTerminal(int(os.Stdin.Fd())) {
				asker = setup.NewAsker(cmd.Context(), os.Stdin, cmd.OutOrStdout())
			}
			return setup.Run(dir, answers, asker, cmd.OutOrStdout())
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&answers.URL, "url", "", "public URL; may have a port and a sub-path")
	flags.StringVar(&answers.Database, "database", "",
		"sqlserver, postgres or sqlite (default: sqlserver on x86-64, otherwise postgres)")
	flags.BoolVar(&answers.AcceptEULA, "accept-eula", false, "accept Microsoft's licence for SQL Server")
	flags.StringVar(&answers.Replicas, "replicas", "", "number of containers for each service: 1 or 2 (default: 1)")
	flags.StringVar(&answers.Certificate, "certificate", "",
		"letsencrypt, own or self-signed (default: letsencrypt for a public name, otherwise self-signed)")
	flags.StringSliceVar(&answers.CertificateFiles, "certificate-files", nil,
		"your own certificate, its chain and its key, in any order")
	flags.BoolVar(&answers.AcceptACMETerms, "accept-acme-terms", false, "accept Let's Encrypt's subscriber agreement")
	flags.StringVar(&answers.ACMEEmail, "acme-email", "", "contact address for the certificate authority (optional)")
	flags.StringVar(&answers.ACMEDirectory, "acme-directory", "", "directory URL of another ACME authority")
	flags.StringVar(&answers.HTTPPort, "http-port", "", "port, or address:port, to publish HTTP on (default: 80)")
	flags.StringVar(&answers.HTTPSPort, "https-port", "", "port, or address:port, to publish HTTPS on (default: the URL's port)")
	flags.StringVar(&answers.Mail.Host, "smtp-host", "", `mail server, or "none"`)
	flags.StringVar(&answers.Mail.Port, "smtp-port", "", "port of the mail server (default: 587)")
	flags.StringVar(&answers.Mail.From, "smtp-from", "", "sender, such as vault@example.com")
	flags.StringVar(&answers.Mail.Username, "smtp-username", "", "user name at the mail server")
	flags.StringVar(&answers.Mail.PasswordFile, "smtp-password-file", "", "file with that user's password")
	flags.StringVar(&answers.SSO.Issuer, "sso-issuer", "", `issuer URL of an OpenID Connect provider, or "none"`)
	flags.StringVar(&answers.SSO.ClientID, "sso-client-id", "", "client ID at that provider")
	flags.StringVar(&answers.SSO.SecretFile, "sso-client-secret-file", "", "file with that client's secret")
	flags.BoolVarP(&yes, "yes", "y", false, "ask nothing: use earlier answers and defaults")
	flags.BoolVar(&answers.Force, "force", false, "allow changing the host name or the database, and replacing lost secrets")
	flags.StringVar(&dir, "dir", ".", "the folder that holds docker-compose.yml")
	command.AddCommand(newRenew())
	return command
}

func newRenew() *cobra.Command {
	renewer := &acme.Renewer{}
	command := &cobra.Command{
		Use:   "renew",
		Short: "Get a certificate from an ACME authority and keep renewing it; the acme container runs this",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cfg, log, err := loadConfig(cmd)
			if err != nil {
				return err
			}
			if renewer.Directory == "" || renewer.Dir == "" {
				return errors.New("--acme-directory and --certificate-dir are needed")
			}
			listener, err := new(net.ListenConfig).Listen(cmd.Context(), "tcp", cfg.Listen)
			if err != nil {
				return fmt.Errorf("FIDOVAULT_LISTEN: %w", err)
			}
			renewer.Host, renewer.Log = cfg.URL.Hostname(), log
			return renewer.Run(cmd.Context(), listener)
		},
	}
	flags := command.Flags()
	config.AddFlags(flags)
	flags.StringVar(&renewer.Directory, "acme-directory", "", "directory URL of the authority, whose terms you accept")
	flags.StringVar(&renewer.Email, "acme-email", "", "contact address for the authority")
	flags.StringVar(&renewer.Dir, "certificate-dir", "", "folder for the certificate and the account key")
	flags.StringVar(&renewer.WaitFor, "wait-for", "", "order only once the proxy at this address:port listens")
	return command
}
