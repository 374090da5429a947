package cli

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/version"
	"github.com/fidovault/fidovault/internal/ops/localcert"
	"github.com/fidovault/fidovault/internal/server"
)

func newServe() *cobra.Command {
	serve := &cobra.Command{
		Use:   "serve [SERVICE...]",
		Short: "Run the server",
		Long: "Run the server: all services, or those named (" + strings.Join(server.Services(), ", ") + ").\n\n" +
			"Each flag has a variable, such as FIDOVAULT_DATA_DIR for --data-dir. Secrets have only variables:\n" +
			secretVariables() + "\nEach of those can also name a file, with _FILE appended.",
		ValidArgs: server.Services(),
		RunE:      runServe,
	}
	config.AddFlags(serve.Flags())
	return serve
}

func secretVariables() string {
	var list strings.Builder
	for _, setting := range config.Settings {
		if setting.Secret {
			fmt.Fprintf(&list, "  %-32s %s\n", setting.Variable(), setting.Help)
		}
	}
	return list.String()
}

func runServe(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	cfg, log, err := loadConfig(cmd)
	if err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", cfg.Listen)
	if err != nil {
		return fmt.Errorf("FIDOVAULT_LISTEN: %w", err)
	}
	if address, ok := listener.Addr().(*net.TCPAddr); ok && cfg.URL.Port() == "0" {
		cfg.SetURL(&url.URL{Scheme: cfg.URL.Scheme, Host: "localhost:" + strconv.Itoa(address.Port)})
	}
	certificate, advice, err := loadCertificate(cfg, log)
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	names := strings.Fields(strings.ReplaceAll(strings.Join(args, " "), ",", " "))
	running, err := server.New(ctx, cfg, log, core.Options{}, names...)
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	if cfg.Metrics.Listen != "" {
		private, err := new(net.ListenConfig).Listen(ctx, "tcp", cfg.Metrics.Listen)
		if err != nil {
			return errors.Join(fmt.Errorf("FIDOVAULT_METRICS_LISTEN: %w", err), listener.Close(), running.Close(ctx))
		}
		running.Monitor(private)
		log.Info("serving metrics", "listen", private.Addr().String())
	}
	warnAboutSettings(cfg, log)
	log.Info("serving", "version", version.String(), "listen", listener.Addr().String(), "url", cfg.URL.String())
	_, _ = fmt.Fprintf(cmd.OutOrStdout(), "\nfidovault is ready at %s/\n\n%s", cfg.URL, advice)
	return running.Serve(ctx, listener, certificate)
}

// loadCertificate returns nil for plain HTTP, and what the operator should know about the choice.
func loadCertificate(cfg *config.Config, log *slog.Logger) (_ *tls.Certificate, advice string, _ error) {
	switch {
	case cfg.TLSCert != "":
		certificate, err := tls.LoadX509KeyPair(cfg.TLSCert, cfg.TLSKey)
		if err != nil {
			return nil, "", fmt.Errorf("FIDOVAULT_TLS_CERT and FIDOVAULT_TLS_KEY: %w", err)
		}
		return &certificate, "", nil
	case cfg.LocalTLS:
		dir, err := filepath.Abs(filepath.Join(cfg.DataDir, "tls"))
		if err != nil {
			return nil, "", err
		}
		certificate, fresh, err := localcert.Ensure(dir, localHosts(cfg), time.Now())
		if err != nil {
			return nil, "", fmt.Errorf("FIDOVAULT_LOCAL_TLS: %w", err)
		}
		if fresh {
			log.Info("created a new local certificate; configure the clients to trust it")
		}
		return &certificate, localcert.TrustAdvice(filepath.Join(dir, localcert.AuthorityFile)), nil
	case cfg.URL.Scheme == "http":
		return nil, "Bitwarden's apps and CLI need HTTPS. Add --local-tls for a local certificate.\n\n", nil
	}
	return nil, "", nil
}

func localHosts(cfg *config.Config) []string {
	hosts := []string{"localhost", "127.0.0.1", "::1"}
	for _, origin := range cfg.FIDO2.WebOrigins {
		if parsed, err := url.Parse(origin); err == nil && !slices.Contains(hosts, parsed.Hostname()) {
			hosts = append(hosts, parsed.Hostname())
		}
	}
	return hosts
}

func warnAboutSettings(cfg *config.Config, log *slog.Logger) {
	if _, err := netip.ParseAddr(cfg.FIDO2.RPID); err == nil {
		log.Warn("FIDOVAULT_URL has an IP address: browsers allow security keys only on a host name")
	}
	if cfg.URL.Scheme == "http" && !config.IsLocalhost(cfg.URL.Hostname()) {
		log.Warn("FIDOVAULT_URL is not https://: browsers allow neither encryption nor security keys there")
	}
	if cfg.URL.Scheme == "https" && !cfg.LocalTLS && cfg.TLSCert == "" && len(cfg.TrustedProxies) == 0 {
		log.Warn("FIDOVAULT_URL is https://, so a proxy must be in front, but FIDOVAULT_TRUSTED_PROXIES is empty: " +
			"all clients share one rate limit")
	}
	host, _, _ := net.SplitHostPort(cfg.Listen)
	if cfg.URLGuessed && cfg.Signups == config.SignupsOpen && !config.IsLocalhost(host) {
		log.Warn("anyone who can reach FIDOVAULT_LISTEN can sign up: set FIDOVAULT_URL, or FIDOVAULT_SIGNUPS=invite")
	}
	if unchecked := cfg.ClientFlags.Unchecked(); len(unchecked) > 0 {
		log.Warn("FIDOVAULT_CLIENT_FLAGS turns on flags that were not checked with this server: "+
			"a flag that changes how clients encrypt can make an account unreadable", "flags", unchecked)
	}
	if !cfg.RateLimit {
		log.Warn("FIDOVAULT_RATE_LIMIT_ENABLED is false: passwords can be guessed without limit")
	}
}
