package config

import (
	"fmt"
	"regexp"
	"time"

	"github.com/fidovault/fidovault/assetlinks"
)

// FIDO2 holds the relying party's settings.
type FIDO2 struct {
	RPID string
	// WebOrigins begins with the origin of the public URL.
	WebOrigins       []string
	ExtensionOrigins []string
	AndroidApps      []assetlinks.App
	AppleApps        []string // as TEAMID.bundle.id
	ChallengeTTL     time.Duration
	MaxKeys          int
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

// Bitwarden's extension in the Chrome (release and beta), Edge and Opera stores.
const officialExtensions = "chrome-extension://nngceckbapebfimnlniiiahkandclblb," +
	"chrome-extension://hccnnhgbibccigepcmlgppchkpfdophk," +
	"chrome-extension://jbkfoedolllekgbhcbcoahefnbanhhlh," +
	"chrome-extension://ccnckbpmaceehanjmeomladnmlffdjgn"

const officialAppleApps = "LTZ2PFU5D6.com.8bit.bitwarden,LTZ2PFU5D6.com.8bit.bitwarden.beta"

var appleAppPattern = regexp.MustCompile(`^[A-Z0-9]{10}(\.[A-Za-z0-9-]+)+$`)

func parseAppleApp(value string) (string, error) {
	if !appleAppPattern.MatchString(value) {
		return "", fmt.Errorf("%q is not a team id and bundle id, such as ABCDE12345.com.example.app", value)
	}
	return value, nil
}

var fido2Settings = []Setting{
	{
		Key: "fido2_origins", Help: "other web origins at which users open the vault",
		apply: func(c *Config, v string) (err error) { c.FIDO2.WebOrigins, err = parseList(v, parseWebOrigin); return },
	},
	{
		Key: "fido2_android_apps", Default: assetlinks.BitwardenApp,
		Help: "Android apps that may use keys, as package=SHA-256 fingerprint",
		apply: func(c *Config, v string) (err error) {
			c.FIDO2.AndroidApps, err = parseList(v, assetlinks.ParseApp)
			return
		},
	},
	{
		Key: "fido2_apple_apps", Default: officialAppleApps, Help: "Apple apps that may use keys, as TEAMID.bundle.id",
		apply: func(c *Config, v string) (err error) { c.FIDO2.AppleApps, err = parseList(v, parseAppleApp); return },
	},
	{
		Key: "fido2_extension_origins", Default: officialExtensions,
		Help: "browser extensions that may frame the WebAuthn connector",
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
		Key: "fido2_max_keys", Default: "20", Help: "maximum number of keys per account",
		apply: func(c *Config, v string) (err error) { c.FIDO2.MaxKeys, err = parseNumber(v, 1, 64); return },
	},
}
