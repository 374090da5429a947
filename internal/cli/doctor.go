package cli

import (
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/textfile"
	"github.com/fidovault/fidovault/internal/ops/doctor"
	"github.com/fidovault/fidovault/internal/ops/localcert"
)

func newDoctor() *cobra.Command {
	var options doctor.Options
	var caFile string
	var asJSON bool
	command := &cobra.Command{
		Use:   "doctor [URL]",
		Short: "Check a running deployment, and name the cause and fix of each fault",
		Long: "Check a running deployment from outside: certificate, services, URL and RP ID, clock, proxy headers,\n" +
			"assetlinks.json and framing. With the server's settings, also check the database, server key, Redis and mail.\n" +
			"Nothing is changed. The exit status is 1 if a check fails.",
		Example: "  fidovault doctor https://vault.example.com\n" +
			"  fidovault doctor --config /etc/fidovault/fidovault.yaml --mail-to you@example.com",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := completeDoctorOptions(cmd, args, caFile, &options); err != nil {
				return err
			}
			report := doctor.Run(cmd.Context(), options)
			if err := cmd.Context().Err(); err != nil {
				return err // the findings of an interrupted run are false
			}
			if err := printReport(cmd.OutOrStdout(), report, asJSON); err != nil {
				return err
			}
			if failed := report.Count(doctor.Failed); failed > 0 {
				return fmt.Errorf("%s failed %d of the checks", options.URL, failed)
			}
			return nil
		},
	}
	flags := command.Flags()
	flags.SortFlags = false // the help lists this command's flags before the server's
	flags.StringVar(&caFile, "ca-file", "", "also trust this certificate authority (PEM)")
	flags.StringVar(&options.Connect, "connect", "", "connect to this HOST:PORT in place of the URL's")
	flags.StringVar(&options.TestMailTo, "mail-to", "", "send a test mail to this address")
	flags.BoolVar(&asJSON, "json", false, "print the findings as JSON")
	config.AddFlags(flags)
	return command
}

func completeDoctorOptions(cmd *cobra.Command, args []string, caFile string, options *doctor.Options) (err error) {
	if len(args) == 0 || hasSettings(cmd) || options.TestMailTo != "" {
		if options.Settings, _, err = loadConfig(cmd); err != nil {
			return err
		}
		options.URL = options.Settings.URL
		local := filepath.Join(options.Settings.DataDir, "tls", localcert.AuthorityFile)
		if options.Settings.LocalTLS && caFile == "" && pathExists(local) {
			caFile = local
		}
	}
	if len(args) > 0 {
		// People paste the address bar, or leave the scheme out.
		address, _, _ := strings.Cut(strings.TrimSpace(args[0]), "#")
		if !strings.Contains(address, "://") {
			address = "https://" + address
		}
		if options.URL, err = config.ParseURL(address); err != nil {
			return err
		}
	}
	if _, _, err := net.SplitHostPort(options.Connect); err != nil && options.Connect != "" {
		return fmt.Errorf("--connect: %q is not a host and port such as 127.0.0.1:443", options.Connect)
	}
	if caFile != "" {
		if options.Roots, err = systemRootsWith(caFile); err != nil {
			return fmt.Errorf("--ca-file: %w", err)
		}
	}
	return nil
}

// hasSettings reports whether the command was given any of the server's settings.
func hasSettings(cmd *cobra.Command) bool {
	return cmd.Flags().Changed("config") || os.Getenv("FIDOVAULT_CONFIG") != "" ||
		slices.ContainsFunc(config.Settings, func(setting config.Setting) bool {
			inEnvironment := os.Getenv(setting.Variable()) != "" || os.Getenv(setting.Variable()+"_FILE") != ""
			return inEnvironment || cmd.Flags().Changed(setting.Flag())
		})
}

func systemRootsWith(path string) (*x509.CertPool, error) {
	authority, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		return nil, fmt.Errorf("load the system's certificate authorities: %w", err)
	}
	if !roots.AppendCertsFromPEM([]byte(authority)) {
		return nil, errors.New(path + " holds no PEM certificate")
	}
	return roots, nil
}

func printReport(out io.Writer, report doctor.Report, asJSON bool) error {
	if asJSON {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		return encoder.Encode(report)
	}
	labels := map[doctor.Status]string{doctor.OK: "ok", doctor.Skipped: "skip", doctor.Warning: "WARN", doctor.Failed: "FAIL"}
	var text strings.Builder
	for _, finding := range report {
		fmt.Fprintf(&text, "%-5s %-12s %s\n", labels[finding.Status], finding.Check(), finding.Message)
		if finding.Fix != "" {
			fmt.Fprintf(&text, "%18s Fix: %s\n", "", finding.Fix)
		}
	}
	_, err := io.WriteString(out, text.String())
	return err
}
