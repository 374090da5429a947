package config

import (
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"net/url"
	"strings"
)

// Providers holds the settings of outside second-factor services.
type Providers struct {
	Yubico Yubico
}

// Yubico says where YubiKey codes are checked. Without a ClientID, they cannot be.
type Yubico struct {
	ClientID  int
	SecretKey []byte
	URL       string
}

var providerSettings = []Setting{
	{
		Key: "yubico_client_id", Help: "client ID at Yubico's validation service (default: no YubiKey OTP)",
		apply: func(c *Config, v string) (err error) {
			c.Providers.Yubico.ClientID, err = parseNumber(v, 1, math.MaxInt32)
			return
		},
	},
	{
		Key: "yubico_secret_key", Secret: true, Help: "secret key for Yubico's validation service, in base64",
		apply: func(c *Config, v string) (err error) { c.Providers.Yubico.SecretKey, err = parseYubicoKey(v); return },
	},
	{
		Key: "yubico_url", Default: "https://api.yubico.com/wsapi/2.0/verify", Help: "URL of the YubiKey validation service",
		apply: func(c *Config, v string) (err error) { c.Providers.Yubico.URL, err = parseYubicoURL(v); return },
	},
}

func (p Providers) conflicts() []error {
	if (p.Yubico.ClientID == 0) != (p.Yubico.SecretKey == nil) {
		return []error{errors.New("FIDOVAULT_YUBICO_CLIENT_ID and FIDOVAULT_YUBICO_SECRET_KEY: set both or neither")}
	}
	return nil
}

// parseYubicoKey never repeats the value.
func parseYubicoKey(value string) ([]byte, error) {
	key, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.TrimSpace(value), "="))
	if err != nil || len(key) < 16 {
		return nil, errors.New("this is not a key from Yubico, which has 28 characters of base64")
	}
	return key, nil
}

func parseYubicoURL(value string) (string, error) {
	parsed, err := url.Parse(value)
	if err != nil || defaultPorts[parsed.Scheme] == "" || parsed.Hostname() == "" || strings.ContainsAny(value, "?#") {
		return "", fmt.Errorf("%q is not a URL without a query, such as https://yubikey.example.com/wsapi/2.0/verify", value)
	}
	return parsed.String(), nil
}
