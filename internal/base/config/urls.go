package config

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/idna"
)

var (
	defaultPorts     = map[string]string{"http": "80", "https": "443"}
	subPathPattern   = regexp.MustCompile(`^(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*$`)
	extensionPattern = regexp.MustCompile(`^(chrome|moz|safari-web)-extension://[a-z0-9-]+$`)
)

// ParseURL reads a public URL and spells it as browsers do, since origins are compared as text:
// lower case, punycode, no default port and no closing slash.
func ParseURL(value string) (*url.URL, error) {
	parsed, err := url.Parse(value)
	if err != nil || defaultPorts[parsed.Scheme] == "" || parsed.Hostname() == "" {
		return nil, fmt.Errorf("%q is not a URL such as https://vault.example.com", value)
	}
	if parsed.User != nil || parsed.RawQuery != "" || strings.Trim(parsed.Fragment, "/") != "" {
		return nil, errors.New("the URL must have no user name, query or fragment")
	}
	path := strings.TrimRight(parsed.Path, "/")
	if !subPathPattern.MatchString(path) {
		return nil, fmt.Errorf("the sub-path %q may hold only letters, digits and . _ ~ -", path)
	}
	host := parsed.Hostname()
	if _, err := netip.ParseAddr(host); err != nil {
		if host, err = idna.Lookup.ToASCII(host); err != nil {
			return nil, fmt.Errorf("%q is not a host name", parsed.Hostname())
		}
	}
	port := parsed.Port()
	if port == "" {
		port = defaultPorts[parsed.Scheme]
	} else if _, err := parseNumber(port, 1, 65535); err != nil {
		return nil, fmt.Errorf("the port %w", err)
	}
	host = strings.TrimSuffix(net.JoinHostPort(host, port), ":"+defaultPorts[parsed.Scheme])
	return &url.URL{Scheme: parsed.Scheme, Host: host, Path: path}, nil
}

// Origin returns the scheme, host and port of a URL from ParseURL.
func Origin(address *url.URL) string { return address.Scheme + "://" + address.Host }

// IsLocalhost reports whether a host name or address always means this machine.
func IsLocalhost(host string) bool {
	if address, err := netip.ParseAddr(host); err == nil {
		return address.IsLoopback()
	}
	return host == "localhost" || strings.HasSuffix(host, ".localhost")
}

func parseWebOrigin(value string) (string, error) {
	if strings.HasPrefix(value, "android:") {
		return "", errors.New("list Android apps in FIDOVAULT_FIDO2_ANDROID_APPS, which also feeds assetlinks.json")
	}
	parsed, err := ParseURL(value)
	if err != nil {
		return "", err
	}
	if parsed.Path != "" {
		return "", fmt.Errorf("%q is not an origin: leave out the path", value)
	}
	return Origin(parsed), nil
}

func parseExtensionOrigin(value string) (string, error) {
	origin := strings.ToLower(strings.TrimRight(value, "/"))
	if !extensionPattern.MatchString(origin) {
		return "", fmt.Errorf("%q is not an origin such as chrome-extension://<id>", value)
	}
	return origin, nil
}

// parseServiceURL never repeats the value, which holds a password.
func parseServiceURL(value string, schemes ...string) (string, error) {
	parsed, err := url.Parse(strings.TrimSpace(value))
	if err != nil || parsed.Fragment != "" {
		return "", errors.New("this is not a URL; percent-encode any of / ? # % and spaces in the password")
	}
	if !slices.Contains(schemes, parsed.Scheme) {
		return "", fmt.Errorf("unknown scheme %q: use one of %v", parsed.Scheme, schemes)
	}
	return parsed.String(), nil
}
