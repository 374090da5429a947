// Package assetlinks writes the Digital Asset Links file, /.well-known/assetlinks.json, by which a site
// lets Android apps use its WebAuthn credentials. It also converts between a signing certificate's
// fingerprint and the android:apk-key-hash origin that such an app signs.
package assetlinks

import (
	"encoding/json"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// BitwardenApp is the release build of Bitwarden's Android app, in the form that [ParseApp] reads.
const BitwardenApp = "com.x8bit.bitwarden=" +
	"24:E0:6C:04:C2:08:04:8F:19:F1:C9:93:B4:DD:A4:43:0E:A8:B0:6D:B8:37:5E:A0:E3:7B:83:46:96:B9:AC:3A"

// App is an Android app and one certificate that signs it.
type App struct {
	Package     string
	Fingerprint Fingerprint
}

var packageName = regexp.MustCompile(`^[A-Za-z]\w*(\.[A-Za-z]\w*)+$`)

// ParseApp reads "package=fingerprint", with the fingerprint in any form that [ParseFingerprint] takes.
func ParseApp(text string) (App, error) {
	name, digest, found := strings.Cut(unquote(text), "=")
	if !found {
		return App{}, fmt.Errorf("%q is not of the form package=fingerprint", text)
	}
	name = unquote(name)
	if err := checkPackage(name); err != nil {
		return App{}, err
	}
	fingerprint, err := ParseFingerprint(digest)
	if err != nil {
		return App{}, fmt.Errorf("%s: %w", name, err)
	}
	return App{Package: name, Fingerprint: fingerprint}, nil
}

// String returns the form that [ParseApp] reads.
func (a App) String() string {
	return a.Package + "=" + a.Fingerprint.String()
}

type statement struct {
	Relation []string `json:"relation"`
	Target   target   `json:"target"`
}

type target struct {
	Namespace    string   `json:"namespace"`
	Site         string   `json:"site,omitempty"`
	Package      string   `json:"package_name,omitempty"`
	Fingerprints []string `json:"sha256_cert_fingerprints,omitempty"`
}

var relations = []string{
	"delegate_permission/common.handle_all_urls",
	"delegate_permission/common.get_login_creds",
}

// Generate returns assetlinks.json with one statement for each site and one for each app. A site is an
// http or https URL, of which only the origin counts. A package listed with several certificates gets
// one statement that names them all.
func Generate(sites []string, apps []App) ([]byte, error) {
	statements := []statement{}
	// find returns the target of the statement about a site or package, which it adds if it is new.
	find := func(want target) *target {
		i := slices.IndexFunc(statements, func(s statement) bool {
			return s.Target.Site == want.Site && s.Target.Package == want.Package
		})
		if i < 0 {
			i, statements = len(statements), append(statements, statement{relations, want})
		}
		return &statements[i].Target
	}

	for _, site := range sites {
		origin, err := siteOrigin(site)
		if err != nil {
			return nil, err
		}
		find(target{Namespace: "web", Site: origin})
	}
	for _, app := range apps {
		if err := checkPackage(app.Package); err != nil {
			return nil, err
		}
		found := find(target{Namespace: "android_app", Package: app.Package})
		if fingerprint := app.Fingerprint.String(); !slices.Contains(found.Fingerprints, fingerprint) {
			found.Fingerprints = append(found.Fingerprints, fingerprint)
		}
	}

	file, err := json.MarshalIndent(statements, "", "  ")
	if err != nil {
		return nil, err
	}
	return append(file, '\n'), nil
}

func checkPackage(name string) error {
	if !packageName.MatchString(name) {
		return fmt.Errorf("%q is not an Android package name such as com.example.app", name)
	}
	return nil
}

// siteOrigin cuts a URL down to its origin: Android discards a statement whose site has even a final slash.
func siteOrigin(site string) (string, error) {
	u, err := url.Parse(strings.TrimSpace(site))
	if err != nil || u.Hostname() == "" || (u.Scheme != "https" && u.Scheme != "http") {
		return "", fmt.Errorf("%q is not a site such as https://vault.example.com", site)
	}
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	return u.Scheme + "://" + strings.TrimSuffix(strings.ToLower(u.Host), defaultPort), nil
}
