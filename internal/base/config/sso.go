package config

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/idna"
)

// SSO names the OpenID Connect provider.
type SSO struct {
	Issuer       string
	ClientID     string
	ClientSecret string
	// Scopes begins with openid.
	Scopes []string
	// Signups lets anyone whom the provider knows create an account, if the address is in SignupDomains or that is empty.
	Signups       bool
	SignupDomains []string
	// Only rejects logins that do not go through the provider.
	Only bool
}

// Enabled reports whether the server offers single sign-on.
func (s SSO) Enabled() bool { return s.Issuer != "" }

var ssoSettings = []Setting{
	{
		Key: "sso_issuer", Help: "issuer URL of an OpenID Connect provider (default: no single sign-on)",
		apply: func(c *Config, v string) (err error) { c.SSO.Issuer, err = parseIssuer(v); return },
	},
	{
		Key: "sso_client_id", Help: "client ID at the OpenID Connect provider",
		apply: func(c *Config, v string) error { c.SSO.ClientID = v; return nil },
	},
	{
		Key: "sso_client_secret", Secret: true, Help: "client secret at the OpenID Connect provider (default: a public client)",
		apply: func(c *Config, v string) error { c.SSO.ClientSecret = strings.TrimSpace(v); return nil },
	},
	{
		Key: "sso_scopes", Default: "email profile", Help: "scopes to ask for besides openid",
		apply: func(c *Config, v string) (err error) { c.SSO.Scopes, err = parseScopes(v); return },
	},
	{
		Key: "sso_signups", Default: "false", isBool: true, Help: "let single sign-on create accounts",
		apply: func(c *Config, v string) (err error) { c.SSO.Signups, err = parseBool(v); return },
	},
	{
		Key: "sso_signup_domains", Help: "email domains for which single sign-on may create accounts (default: any)",
		apply: func(c *Config, v string) (err error) {
			c.SSO.SignupDomains, err = parseList(v, parseMailDomain)
			return
		},
	},
	{
		Key: "sso_only", Default: "false", isBool: true, Help: "refuse logins by master password or passkey alone",
		apply: func(c *Config, v string) (err error) { c.SSO.Only, err = parseBool(v); return },
	},
}

func (s SSO) conflicts() (problems []error) {
	if s.Enabled() && s.ClientID == "" {
		problems = append(problems, errors.New("FIDOVAULT_SSO_CLIENT_ID: it is needed when FIDOVAULT_SSO_ISSUER is set"))
	}
	if !s.Enabled() && (s.ClientID+s.ClientSecret != "" || s.Signups || s.Only) {
		problems = append(problems, errors.New("FIDOVAULT_SSO_ISSUER: it is needed when other single sign-on settings are set"))
	}
	if len(s.SignupDomains) > 0 && !s.Signups {
		problems = append(problems, errors.New("FIDOVAULT_SSO_SIGNUP_DOMAINS: it needs FIDOVAULT_SSO_SIGNUPS=true"))
	}
	return problems
}

// parseIssuer also takes the address of the discovery document, which is what many providers show.
func parseIssuer(value string) (string, error) {
	issuer := strings.TrimSuffix(value, "/.well-known/openid-configuration")
	parsed, err := url.Parse(issuer)
	if err != nil || defaultPorts[parsed.Scheme] == "" || parsed.Hostname() == "" ||
		parsed.User != nil || strings.ContainsAny(issuer, "?#") {
		return "", fmt.Errorf("%q is not a URL without a query, such as https://login.example.com/realms/staff", value)
	}
	if parsed.Scheme != "https" && !IsLocalhost(parsed.Hostname()) {
		return "", errors.New("the provider must be reached over https://, unless it is on this machine")
	}
	return issuer, nil
}

func parseScopes(value string) ([]string, error) {
	lists, err := parseList(value, func(list string) ([]string, error) { return strings.Fields(list), nil })
	others := slices.DeleteFunc(slices.Concat(lists...), func(scope string) bool { return scope == "openid" })
	return append([]string{"openid"}, others...), err
}

func parseMailDomain(value string) (string, error) {
	domain := strings.ToLower(strings.TrimPrefix(value, "@"))
	if _, err := idna.Lookup.ToASCII(domain); err != nil || domain == "" {
		return "", fmt.Errorf("%q is not a domain such as example.com", value)
	}
	return domain, nil
}
