// Package config reads and checks the settings: flags over environment over a YAML file.
package config

import (
	"log/slog"
	"net/netip"
	"net/url"

	"github.com/fidovault/fidovault/internal/base/seal"
)

// Signups says who may create an account.
type Signups string

// The values of Signups.
const (
	SignupsOpen   Signups = "open"
	SignupsInvite Signups = "invite"
	SignupsClosed Signups = "closed"
)

// Config holds checked settings with every default filled in.
type Config struct {
	// URL is the public address. Its path is empty, or a sub-path without a closing slash.
	URL *url.URL
	// URLGuessed is true when no URL was given, and it follows from Listen.
	URLGuessed     bool
	Listen         string
	DataDir        string
	DatabaseURL    string
	RedisURL       string
	ServerKey      *seal.Key // nil means the generated one in DataDir
	TLSCert        string
	TLSKey         string
	LocalTLS       bool
	TrustedProxies []netip.Prefix
	Signups        Signups
	RateLimit      bool
	LogLevel       slog.Level
	LogFormat      string
	FIDO2          FIDO2
	SMTP           SMTP
	// RequireVerifiedEmail refuses logins until the account has verified its address.
	RequireVerifiedEmail bool
	Policy               Policy
	Sessions             Sessions
	Providers            Providers
	Storage              Storage
	Icons                Icons
	Push                 Push
	Backup               Backup
	Metrics              Metrics
	Shutdown             Shutdown
	WebVault             WebVault
	ClientFlags          ClientFlags
	Organizations        Organizations
	Events               Events
	SSO                  SSO
	Admin                Admin
}

// SetURL replaces the public URL and what follows from it, for a server that learns its port by listening.
func (c *Config) SetURL(address *url.URL) {
	c.URL, c.FIDO2.RPID, c.FIDO2.WebOrigins[0] = address, address.Hostname(), Origin(address)
}

// Link returns the address of a screen that both web vaults have. The parameters are in the fragment,
// so that they reach no server's log.
func (c *Config) Link(screen string, parameters url.Values) string {
	return c.URL.String() + "/#/" + screen + "?" + parameters.Encode()
}
