package config

import (
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/google/uuid"
)

// Push holds the settings of mobile push.
type Push struct {
	InstallationID        uuid.UUID
	InstallationKey       string
	RelayURL, IdentityURL string
}

// Enabled reports whether the operator has asked for mobile push.
func (p Push) Enabled() bool { return p.InstallationID != uuid.Nil }

var pushSettings = []Setting{
	{
		Key: "push_installation_id", Help: "installation ID at Bitwarden's push relay (default: no mobile push)",
		apply: func(c *Config, v string) (err error) {
			if c.Push.InstallationID, err = uuid.Parse(v); err != nil {
				return errors.New("this is not an installation ID, which is a UUID")
			}
			return nil
		},
	},
	{
		Key: "push_installation_key", Secret: true, Help: "installation key for Bitwarden's push relay",
		apply: func(c *Config, v string) error { c.Push.InstallationKey = v; return nil },
	},
	{
		Key: "push_relay_url", Default: "https://push.bitwarden.com", Help: "URL of the push relay",
		apply: func(c *Config, v string) (err error) { c.Push.RelayURL, err = parsePushURL(v); return },
	},
	{
		Key: "push_identity_url", Default: "https://identity.bitwarden.com", Help: "URL of the push relay's login service",
		apply: func(c *Config, v string) (err error) { c.Push.IdentityURL, err = parsePushURL(v); return },
	},
}

func (p Push) conflicts() []error {
	if p.Enabled() != (p.InstallationKey != "") {
		return []error{errors.New("FIDOVAULT_PUSH_INSTALLATION_ID and FIDOVAULT_PUSH_INSTALLATION_KEY: set both or neither")}
	}
	return nil
}

func parsePushURL(value string) (string, error) {
	parsed, err := url.Parse(value)
	if err != nil || parsed.Hostname() == "" || parsed.User != nil || strings.ContainsAny(value, "?#") ||
		(parsed.Scheme != "https" && (parsed.Scheme != "http" || !IsLocalhost(parsed.Hostname()))) {
		return "", fmt.Errorf("%q is not an https:// URL without a query", value)
	}
	return strings.TrimRight(parsed.String(), "/"), nil
}
