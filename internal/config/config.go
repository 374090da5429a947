// Package config reads and checks the settings: flags over environment over a YAML file.
package config

import (
	"log/slog"
	"net/netip"
	"net/url"
	"time"

	"github.com/fidovault/fidovault/assetlinks"
	"github.com/fidovault/fidovault/internal/seal"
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
	URL            *url.URL
	Listen         string
	DataDir        string
	DatabaseURL    string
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
}

// FIDO2 holds the relying party's settings.
type FIDO2 struct {
	RPID string
	// WebOrigins begins with the origin of the public URL.
	WebOrigins       []string
	ExtensionOrigins []string
	AndroidApps      []assetlinks.App
	ChallengeTTL     time.Duration
	MaxKeys          int
}

// SMTP says how mail is sent. Without a Host, none is.
type SMTP struct {
	Host     string
	Port     int
	Security string // starttls, tls or none
	Username string
	Password string
	From     string
}

// The origins of Bitwarden's desktop app, old and new. Its Safari extension sends the first too.
const (
	fileOrigin    = "file://"
	desktopOrigin = "bw-desktop-file://bundle"
)

// ClientOrigins returns every origin whose pages may call the API and frame the WebAuthn connector.
func (f FIDO2) ClientOrigins() []string {
	origins := append([]string{}, f.WebOrigins...)
	origins = append(origins, f.ExtensionOrigins...)
	return append(origins, fileOrigin, desktopOrigin)
}

// SetURL replaces the public URL and what follows from it, for a server that learns its port by listening.
func (c *Config) SetURL(address *url.URL) {
	c.URL, c.FIDO2.RPID, c.FIDO2.WebOrigins[0] = address, address.Hostname(), Origin(address)
}

// Link returns the address of a screen of the web vault. The parameters are in the fragment,
// so that they reach no server's log.
func (c *Config) Link(screen string, parameters url.Values) string {
	return c.URL.String() + "/#/" + screen + "?" + parameters.Encode()
}
