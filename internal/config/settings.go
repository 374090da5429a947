package config

import (
	"strings"
	"time"

	"github.com/fidovault/fidovault/assetlinks"
)

// Setting describes one setting. Its variable and its flag are spelled from its key.
type Setting struct {
	Key     string
	Default string
	Help    string
	// Secret settings have a _FILE variable and no flag, since anyone can read a command line.
	Secret bool
	isBool bool
	apply  func(c *Config, value string) error
}

// Variable returns the name of the setting's environment variable.
func (s Setting) Variable() string { return envPrefix + strings.ToUpper(s.Key) }

// Flag returns the name of the setting's flag, without dashes in front.
func (s Setting) Flag() string { return strings.ReplaceAll(s.Key, "_", "-") }

// Bitwarden's extension in the Chrome (release and beta), Edge and Opera stores.
const officialExtensions = "chrome-extension://nngceckbapebfimnlniiiahkandclblb," +
	"chrome-extension://hccnnhgbibccigepcmlgppchkpfdophk," +
	"chrome-extension://jbkfoedolllekgbhcbcoahefnbanhhlh," +
	"chrome-extension://ccnckbpmaceehanjmeomladnmlffdjgn"

// Settings lists every setting.
var Settings = []Setting{
	{
		Key: "url", Help: "public URL; may have a port and a sub-path (default: localhost on the listen port)",
		apply: func(c *Config, v string) (err error) { c.URL, err = ParseURL(v); return },
	},
	{
		Key: "listen", Default: "127.0.0.1:8080", Help: "address to listen on",
		apply: func(c *Config, v string) (err error) { c.Listen, err = parseListen(v); return },
	},
	{
		Key: "data_dir", Default: "./data", Help: "folder for the SQLite file and the generated server key",
		apply: func(c *Config, v string) error { c.DataDir = v; return nil },
	},
	{
		Key: "database_url", Secret: true, Help: "postgres://… or sqlserver://… (default: SQLite in the data folder)",
		apply: func(c *Config, v string) (err error) { c.DatabaseURL, err = parseDatabaseURL(v); return },
	},
	{
		Key: "server_key", Secret: true, Help: "32 bytes in base64 or hex (default: generated in the data folder)",
		apply: func(c *Config, v string) (err error) { c.ServerKey, err = parseServerKey(v); return },
	},
	{
		Key: "tls_cert", Help: "serve HTTPS with this certificate chain (PEM)",
		apply: func(c *Config, v string) error { c.TLSCert = v; return nil },
	},
	{
		Key: "tls_key", Help: "private key of that certificate (PEM)",
		apply: func(c *Config, v string) error { c.TLSKey = v; return nil },
	},
	{
		Key: "local_tls", Default: "false", isBool: true, Help: "serve HTTPS with a certificate made on this machine",
		apply: func(c *Config, v string) (err error) { c.LocalTLS, err = parseBool(v); return },
	},
	{
		Key: "trusted_proxies", Help: "addresses or CIDR ranges whose X-Forwarded-For counts",
		apply: func(c *Config, v string) (err error) { c.TrustedProxies, err = parseList(v, parseNetwork); return },
	},
	{
		Key: "signups", Help: "open, invite or closed (default: open on localhost, else invite)",
		apply: func(c *Config, v string) (err error) {
			c.Signups, err = parseChoice(v, SignupsOpen, SignupsInvite, SignupsClosed)
			return
		},
	},
	{
		Key: "rate_limit_enabled", Default: "true", isBool: true, Help: "limit password guesses and mail; turn off only for load tests",
		apply: func(c *Config, v string) (err error) { c.RateLimit, err = parseBool(v); return },
	},
	{
		Key: "log_level", Default: "info", Help: "debug, info, warn or error",
		apply: func(c *Config, v string) (err error) { c.LogLevel, err = parseLogLevel(v); return },
	},
	{
		Key: "log_format", Default: "text", Help: "text or json",
		apply: func(c *Config, v string) (err error) { c.LogFormat, err = parseChoice(v, "text", "json"); return },
	},
	{
		Key: "fido2_origins", Help: "further web origins at which the vault is reached",
		apply: func(c *Config, v string) (err error) { c.FIDO2.WebOrigins, err = parseList(v, parseWebOrigin); return },
	},
	{
		Key: "fido2_android_apps", Default: assetlinks.BitwardenApp, Help: "Android apps that may use keys, as package=SHA-256 fingerprint",
		apply: func(c *Config, v string) (err error) {
			c.FIDO2.AndroidApps, err = parseList(v, assetlinks.ParseApp)
			return
		},
	},
	{
		Key: "fido2_extension_origins", Default: officialExtensions, Help: "browser extensions that may frame the WebAuthn connector",
		apply: func(c *Config, v string) (err error) {
			c.FIDO2.ExtensionOrigins, err = parseList(v, parseExtensionOrigin)
			return
		},
	},
	{
		Key: "fido2_challenge_ttl", Default: "2m", Help: "how long a challenge can be answered",
		apply: func(c *Config, v string) (err error) {
			c.FIDO2.ChallengeTTL, err = parseDuration(v, time.Second, 30*time.Minute)
			return
		},
	},
	{
		Key: "fido2_max_keys", Default: "20", Help: "keys per account",
		apply: func(c *Config, v string) (err error) { c.FIDO2.MaxKeys, err = parseNumber(v, 1, 64); return },
	},
	{
		Key: "smtp_host", Help: "mail server (default: send no mail)",
		apply: func(c *Config, v string) (err error) { c.SMTP.Host, err = parseHost(v); return },
	},
	{
		Key: "smtp_port", Help: "its port (default: 587, 465 or 25, by security)",
		apply: func(c *Config, v string) (err error) { c.SMTP.Port, err = parseNumber(v, 1, 65535); return },
	},
	{
		Key: "smtp_security", Help: "starttls, tls or none (default: tls on port 465, else starttls)",
		apply: func(c *Config, v string) (err error) {
			c.SMTP.Security, err = parseChoice(v, "starttls", "tls", "none")
			return
		},
	},
	{
		Key: "smtp_username", Help: "user name at the mail server",
		apply: func(c *Config, v string) error { c.SMTP.Username = v; return nil },
	},
	{
		Key: "smtp_password", Secret: true, Help: "password at the mail server",
		apply: func(c *Config, v string) error { c.SMTP.Password = v; return nil },
	},
	{
		Key: "smtp_from", Help: "sender, such as vault@example.com",
		apply: func(c *Config, v string) (err error) { c.SMTP.From, err = parseSender(v); return },
	},
}
