package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/ops/android"
)

const maxLinksSize = 1 << 20

func newAssetLinksCheck(packageName *string) *cobra.Command {
	return &cobra.Command{
		Use:   "check FILE|URL [[PACKAGE=]SOURCE...]",
		Short: "Check an assetlinks.json, and that it lists the given apps",
		Example: "  fidovault assetlinks check https://vault.example.com app-release.apk\n" +
			"  fidovault assetlinks check assetlinks.json",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			wanted, err := readApps(args[1:], *packageName, cmd.InOrStdin())
			if err != nil {
				return err
			}
			file, problems, err := loadLinks(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			if file == nil {
				return linkProblems(args[0], problems)
			}
			linked, faults := android.CheckLinks(file, wanted)
			if problems = append(problems, faults...); len(problems) > 0 {
				return linkProblems(args[0], problems)
			}
			if len(linked) == 0 {
				return fmt.Errorf("%s lists no Android app", args[0])
			}
			const heading = "The file is valid. It lets these apps use the site's keys:"
			if _, err := fmt.Fprintln(cmd.OutOrStdout(), heading); err != nil {
				return err
			}
			return describeApps(cmd.OutOrStdout(), linked)
		},
	}
}

func linkProblems(location string, problems []android.Problem) error {
	text := location + " has problems:"
	for _, problem := range problems {
		text += "\n  " + problem.Cause + "\n    Fix: " + problem.Fix
	}
	return errors.New(text)
}

// loadLinks returns a nil file if a site answered with something else.
func loadLinks(ctx context.Context, location string) (file []byte, _ []android.Problem, _ error) {
	if !strings.Contains(location, "://") {
		file, err := os.ReadFile(filepath.Clean(location))
		if errors.Is(err, os.ErrNotExist) {
			err = fmt.Errorf("%w (to check a site, begin with https://)", err)
		}
		return file, nil, err
	}
	site, err := url.Parse(strings.TrimSpace(location))
	if err != nil {
		return nil, nil, err
	}
	// Android asks at the root of the host, whatever the vault's sub-path.
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, config.Origin(site)+android.LinksPath, nil)
	if err != nil {
		return nil, nil, err
	}
	client := http.Client{
		Timeout:       15 * time.Second,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	reply, err := client.Do(request)
	if err != nil {
		return nil, nil, fmt.Errorf("%w; run `fidovault doctor %s` to find the cause", err, config.Origin(site))
	}
	defer reply.Body.Close()

	problems := android.CheckDelivery(reply.StatusCode, reply.Header)
	standardHTTPS := site.Scheme == "https" && (site.Port() == "" || site.Port() == "443")
	if !standardHTTPS && !config.IsLocalhost(site.Hostname()) {
		problems = append(problems, android.Problem{
			Cause: "Android requests the file only over HTTPS on port 443.",
			Fix:   "Check https://" + site.Hostname() + " instead.",
		})
	}
	if reply.StatusCode == http.StatusOK {
		file, err = io.ReadAll(io.LimitReader(reply.Body, maxLinksSize))
	}
	return file, problems, err
}
