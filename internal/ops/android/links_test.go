package android

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/assetlinks"
)

func TestCheckLinks(t *testing.T) {
	app := assetlinks.App{Package: "com.example.vault", Fingerprint: assetlinks.Fingerprint{0xAB, 1}}
	generated, err := assetlinks.Generate([]string{"https://vault.example.com"}, []assetlinks.App{app})
	require.NoError(t, err)
	good, fingerprint := string(generated), app.Fingerprint.String()
	edit := func(old, with string) string { return strings.ReplaceAll(good, old, with) }

	linked, problems := CheckLinks(generated, []assetlinks.App{app})
	assert.Equal(t, []assetlinks.App{app}, linked)
	assert.Empty(t, problems)

	for cause, file := range map[string]string{
		"byte-order mark":                        "\uFEFF" + good,
		"a web page":                             "<!doctype html>",
		"not JSON: line 1":                       "",
		"not JSON: line 3":                       edit(`"relation"`, "relation"),
		"not a list":                             "{}",
		"relation must not be a JSON string":     `[{"relation":"x"}]`,
		"is not an origin":                       edit("vault.example.com", "vault.example.com/"),
		`namespace "android" is unknown`:         edit("android_app", "android"),
		"has no fingerprint":                     edit(`"`+fingerprint+`"`, ""),
		"this is a SHA-1 fingerprint":            edit(fingerprint, fingerprint[:59]),
		"not in upper case with colons":          edit(fingerprint, strings.ToLower(fingerprint)),
		"stray characters":                       edit("com.example.vault", "com.example.vault "),
		"Add delegate_permission/common.get_log": edit("get_login_creds", "other"),
		"listed with another certificate":        edit("AB:01", "AB:02"),
		"com.example.vault is not listed":        edit("com.example.vault", "com.example.other"),
		"Included files were not read":           `[{"include":"https://example.com/links.json"}]`,
	} {
		_, problems := CheckLinks([]byte(file), []assetlinks.App{app})
		assert.Contains(t, fmt.Sprint(problems), cause)
	}
}

func TestCheckLinksJoinsStatementsAboutOneApp(t *testing.T) {
	app := assetlinks.App{Package: "com.example.vault"}
	about := func(name, relation string) string {
		return fmt.Sprintf(
			`{"relation":[%q],"target":{"namespace":"android_app","package_name":%q,"sha256_cert_fingerprints":[%q]}}`,
			relation, name, app.Fingerprint)
	}
	file := "[" + about(app.Package, neededRelations[0]) + "," + about(app.Package, neededRelations[1]) + "," +
		about("com.example.shop", neededRelations[0]) + "]"

	linked, problems := CheckLinks([]byte(file), []assetlinks.App{app})
	assert.Equal(t, []assetlinks.App{app}, linked)
	assert.Empty(t, problems, "an app that only opens links is none of our business")
}
