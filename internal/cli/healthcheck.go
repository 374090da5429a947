package cli

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/base/config"
)

const healthcheckTimeout = 4 * time.Second

func newHealthcheck() *cobra.Command {
	var ready bool
	healthcheck := &cobra.Command{
		Use:   "healthcheck",
		Short: "Check that the server on this machine answers (for a container's health check)",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cfg, _, err := loadConfig(cmd)
			if err != nil {
				return err
			}
			if ready {
				return probe(cmd.Context(), cfg, "/ready")
			}
			return probe(cmd.Context(), cfg, "/alive")
		},
	}
	config.AddFlags(healthcheck.Flags())
	healthcheck.Flags().BoolVar(&ready, "ready", false,
		"also require that its database and Redis answer, and that it is not stopping")
	return healthcheck
}

func probe(ctx context.Context, cfg *config.Config, path string) error {
	host, port, err := net.SplitHostPort(cfg.Listen)
	if err != nil {
		return fmt.Errorf("FIDOVAULT_LISTEN: %w", err)
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	address := url.URL{Scheme: "http", Host: net.JoinHostPort(host, port), Path: path}
	if cfg.LocalTLS || cfg.TLSCert != "" {
		address.Scheme = "https"
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return err
	}
	client := http.Client{Timeout: healthcheckTimeout, Transport: &http.Transport{
		DisableKeepAlives: true,
		//nolint:gosec // the certificate is for the public name, and nothing secret is sent
		TLSClientConfig: &tls.Config{InsecureSkipVerify: true},
	}}
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		var refusal struct{ Message string }
		_ = json.NewDecoder(response.Body).Decode(&refusal) // without a message, the status is enough
		return fmt.Errorf("%s answered %s", address.String(), strings.TrimSuffix(response.Status+": "+refusal.Message, ": "))
	}
	return nil
}
