package config

import (
	"slices"
	"strings"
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

// Settings lists every setting.
var Settings = slices.Concat(serverSettings, shutdownSettings, fido2Settings, policySettings, sessionSettings,
	providerSettings, mailSettings, storageSettings, iconSettings, pushSettings, backupSettings,
	organizationSettings, eventSettings, ssoSettings, webVaultSettings, clientFlagSettings, metricsSettings, adminSettings)

var serverSettings = []Setting{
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
		apply: func(c *Config, v string) (err error) {
			c.DatabaseURL, err = parseServiceURL(v, "postgres", "postgresql", "sqlserver")
			return
		},
	},
	{
		Key: "redis_url", Secret: true, Help: "redis://… or rediss://…, shared by all processes for limits and live sync",
		apply: func(c *Config, v string) (err error) { c.RedisURL, err = parseServiceURL(v, "redis", "rediss"); return },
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
		Key: "tls_key", Help: "private key of the HTTPS certificate (PEM)",
		apply: func(c *Config, v string) error { c.TLSKey = v; return nil },
	},
	{
		Key: "local_tls", Default: "false", isBool: true, Help: "serve HTTPS with a certificate made on this machine",
		apply: func(c *Config, v string) (err error) { c.LocalTLS, err = parseBool(v); return },
	},
	{
		Key: "trusted_proxies", Help: "addresses or CIDR ranges whose X-Forwarded-For header is trusted",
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
		Key: "rate_limit_enabled", Default: "true", isBool: true,
		Help:  "limit password guesses and mail; turn off only for load tests",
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
}
