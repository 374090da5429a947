package wire

import (
	"slices"
	"strconv"
	"strings"
)

// Enum lists the names of a set of numbers, from 0 up. In forms and headers, clients send either.
type Enum []string

// The enums that a login carries.
var (
	DeviceTypes = Enum(strings.Fields(`Android iOS ChromeExtension FirefoxExtension OperaExtension EdgeExtension
		WindowsDesktop MacOsDesktop LinuxDesktop ChromeBrowser FirefoxBrowser OperaBrowser EdgeBrowser IEBrowser
		UnknownBrowser AndroidAmazon UWP SafariBrowser VivaldiBrowser VivaldiExtension SafariExtension SDK Server
		WindowsCLI MacOsCLI LinuxCLI DuckDuckGoBrowser`))
	SecondFactorTypes = Enum(strings.Fields(
		`Authenticator Email Duo YubiKey U2f Remember OrganizationDuo WebAuthn RecoveryCode`))
)

// Parse reads a name in any letter case, or a number up to 255. A newer client may have a number without a name here.
func (e Enum) Parse(text string) (number int, ok bool) {
	text = strings.TrimSpace(text)
	if parsed, err := strconv.ParseUint(text, 10, 8); err == nil {
		return int(parsed), true
	}
	number = slices.IndexFunc(e, func(name string) bool { return strings.EqualFold(name, text) })
	return number, number >= 0
}
