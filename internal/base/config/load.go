package config

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"
)

// AddFlags defines --config and a flag for each setting that is not a secret.
func AddFlags(flags *pflag.FlagSet) {
	flags.String("config", "", "YAML file with settings")
	for _, setting := range Settings {
		switch {
		case setting.Secret:
		case setting.isBool:
			flags.Bool(setting.Flag(), setting.Default == "true", setting.Help)
		case len(setting.Default) > 40:
			flags.String(setting.Flag(), "", setting.Help+" (default: Bitwarden's)")
		default:
			flags.String(setting.Flag(), setting.Default, setting.Help)
		}
	}
}

// Load reads the settings from flags (which may be nil), from environ and from the file that either names.
// Its error lists every problem, each with the name of its setting.
func Load(flags *pflag.FlagSet, environ []string) (*Config, error) {
	env := readEnvironment(environ)
	problems := env.problems

	path := env.configFile
	if flags != nil && flags.Changed("config") {
		path = flags.Lookup("config").Value.String()
	}
	file, fileProblems := readFile(path)
	problems = append(problems, fileProblems...)

	layers := viper.New()
	problems = append(problems, layers.MergeConfigMap(file), layers.MergeConfigMap(env.values))
	config := &Config{}
	for _, setting := range Settings {
		if flags != nil && flags.Changed(setting.Flag()) {
			problems = append(problems, layers.BindPFlag(setting.Key, flags.Lookup(setting.Flag())))
		}
		value := layers.GetString(setting.Key)
		if !setting.Secret {
			value = strings.TrimSpace(value)
		}
		if value = cmp.Or(value, setting.Default); value == "" {
			continue
		}
		if err := setting.apply(config, value); err != nil {
			problems = append(problems, fmt.Errorf("%s: %w", setting.Variable(), err))
		}
	}
	config.fillDefaults()
	problems = append(problems, config.conflicts()...)
	if err := errors.Join(problems...); err != nil {
		return nil, fmt.Errorf("the settings have problems:\n  %s", strings.ReplaceAll(err.Error(), "\n", "\n  "))
	}
	return config, nil
}

// fillDefaults sets the defaults that follow from other settings.
func (c *Config) fillDefaults() {
	if c.URL == nil {
		c.URL, c.URLGuessed = c.localURL(), true
	}
	if c.Signups == "" {
		c.Signups = SignupsInvite
		if IsLocalhost(c.URL.Hostname()) {
			c.Signups = SignupsOpen
		}
	}
	if c.ClientFlags == nil {
		c.ClientFlags = defaultClientFlags()
	}
	c.FIDO2.RPID = c.URL.Hostname()
	origin := Origin(c.URL)
	others := slices.DeleteFunc(c.FIDO2.WebOrigins, func(other string) bool { return other == origin })
	c.FIDO2.WebOrigins = append([]string{origin}, others...)

	if c.SMTP.Security == "" {
		c.SMTP.Security = "starttls"
		if c.SMTP.Port == 465 {
			c.SMTP.Security = "tls"
		}
	}
	c.SMTP.Port = cmp.Or(c.SMTP.Port, map[string]int{"starttls": 587, "tls": 465, "none": 25}[c.SMTP.Security])
}

func (c *Config) localURL() *url.URL {
	scheme := "http"
	if c.LocalTLS || c.TLSCert != "" {
		scheme = "https"
	}
	_, port, _ := net.SplitHostPort(c.Listen)
	return &url.URL{Scheme: scheme, Host: strings.TrimSuffix("localhost:"+port, ":"+defaultPorts[scheme])}
}

func (c *Config) conflicts() (problems []error) {
	rejectIf := func(conflict bool, message string) {
		if conflict {
			problems = append(problems, errors.New(message))
		}
	}
	servesTLS := c.LocalTLS || c.TLSCert != ""
	rejectIf((c.TLSCert == "") != (c.TLSKey == ""), "FIDOVAULT_TLS_CERT and FIDOVAULT_TLS_KEY: set both or neither")
	rejectIf(c.LocalTLS && c.TLSCert != "", "FIDOVAULT_LOCAL_TLS: it cannot be combined with FIDOVAULT_TLS_CERT")
	rejectIf(servesTLS && c.URL.Scheme != "https", "FIDOVAULT_URL: it must begin with https:// when the server serves HTTPS")
	rejectIf(c.SMTP.Host != "" && c.SMTP.From == "", "FIDOVAULT_SMTP_FROM: it is needed when FIDOVAULT_SMTP_HOST is set")
	rejectIf(c.SMTP.Host == "" && c.SMTP.From+c.SMTP.Username != "",
		"FIDOVAULT_SMTP_HOST: it is needed when other mail settings are set")
	rejectIf(c.SMTP.Host == "" && c.RequireVerifiedEmail,
		"FIDOVAULT_SMTP_HOST: it is needed when FIDOVAULT_REQUIRE_VERIFIED_EMAIL is on")
	rejectIf((c.SMTP.Username == "") != (c.SMTP.Password == ""),
		"FIDOVAULT_SMTP_USERNAME and FIDOVAULT_SMTP_PASSWORD: set both or neither")
	rejectIf(c.Policy.RequireAttestation && c.Policy.Metadata == "",
		"FIDOVAULT_POLICY_METADATA: it is needed to verify attestation")
	rejectIf(c.Policy.MinCertification != "" && !c.Policy.RequireAttestation,
		"FIDOVAULT_POLICY_MIN_CERTIFICATION: it needs FIDOVAULT_POLICY_ATTESTATION=true, or a key could claim any model")
	return slices.Concat(problems,
		c.Providers.conflicts(), c.Storage.conflicts(), c.Push.conflicts(), c.SSO.conflicts(), c.Metrics.conflicts(c.Listen))
}
