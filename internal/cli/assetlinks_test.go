package cli

import (
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/assetlinks"
	"github.com/fidovault/fidovault/internal/base/testenv"
	"github.com/fidovault/fidovault/internal/server/servertest"
)

const bitwardenOrigin = "android:apk-key-hash:JOBsBMIIBI8Z8cmTtN2kQw6osG24N16g43uDRpa5rDo"

var bitwardenPackage, bitwardenPrint, _ = strings.Cut(assetlinks.BitwardenApp, "=")

func TestAssetLinksReadsEverySpelling(t *testing.T) {
	named := "--package " + bitwardenPackage + " "
	for _, line := range []string{
		assetlinks.BitwardenApp,
		assetlinks.BitwardenApp + "," + assetlinks.BitwardenApp,
		bitwardenPackage + "=" + strings.ReplaceAll(bitwardenPrint, ":", " "),
		named + strings.ToLower(strings.ReplaceAll(bitwardenPrint, ":", "")),
		named + "SHA256: " + bitwardenPrint,
		named + "sha256 Fingerprint=" + bitwardenPrint,
		named + bitwardenOrigin,
		named + "-",
	} {
		args := append([]string{"assetlinks"}, strings.Fields(line)...)
		stdout, stderr, err := typeCommand(t, "\t SHA256: "+bitwardenPrint+"\r\n", args...)
		require.NoError(t, err, line)
		assert.JSONEq(t, `[{"relation":["delegate_permission/common.handle_all_urls",
			"delegate_permission/common.get_login_creds"],
			"target":{"namespace":"android_app","package_name":"com.x8bit.bitwarden",
			"sha256_cert_fingerprints":["`+bitwardenPrint+`"]}}]`, stdout)
		assert.Contains(t, stderr, bitwardenOrigin+"\n")
		assert.Contains(t, stderr, "\nFIDOVAULT_FIDO2_ANDROID_APPS="+assetlinks.BitwardenApp+"\n")
	}
	stdout, _, err := typeCommand(t, "", "assetlinks", "origin", bitwardenPrint)
	require.NoError(t, err)
	assert.Equal(t, bitwardenOrigin+"\n", stdout)
}

func TestAssetLinksNamesMistakes(t *testing.T) {
	sha1 := bitwardenPrint[:59]
	for line, cause := range map[string]string{
		"":                              "give an APK",
		"com.example.app=" + sha1:       "this is a SHA-1 fingerprint",
		sha1 + " " + bitwardenPrint:     "this is a SHA-1 fingerprint",
		bitwardenPrint:                  "add --package",
		"-p vault " + bitwardenPrint:    "not an Android package name",
		"missing.apk " + bitwardenPrint: "missing.apk",
		"check vault.example.com":       "begin with https://",
	} {
		stdout, _, err := typeCommand(t, "", append([]string{"assetlinks"}, strings.Fields(line)...)...)
		assert.ErrorContains(t, err, cause, line)
		assert.Empty(t, stdout)
	}
}

func TestAssetLinksFromAPKToServer(t *testing.T) {
	testenv.Programs(t, "keytool", "apksigner")
	dir := t.TempDir()
	keys, apk, file := filepath.Join(dir, "keys.p12"), filepath.Join(dir, "my app.apk"), filepath.Join(dir, "assetlinks.json")
	for _, words := range [][]string{
		{"keytool", "-genkeypair", "-keystore", keys, "-storepass", "secret", "-keyalg", "EC", "-dname", "CN=release"},
		{"apksigner", "sign", "--ks", keys, "--ks-pass", "pass:secret", "--out", apk, "../ops/android/testdata/unsigned.apk"},
	} {
		output, err := exec.CommandContext(t.Context(), words[0], words[1:]...).CombinedOutput()
		require.NoError(t, err, "%s", output)
	}
	summary, _, err := typeCommand(t, "", "assetlinks", apk, "--site", "https://vault.example.com/", "-o", file)
	require.NoError(t, err)
	setting := regexp.MustCompile(`(FIDOVAULT_\w+)=(com\.example\.vault=\S+)`).FindStringSubmatch(summary)
	require.NotNil(t, setting, summary)
	settings := map[string]string{setting[1]: setting[2], "FIDOVAULT_URL": "http://localhost:{port}/vault"}
	server := servertest.Start(t, servertest.Options{Env: settings})

	for _, place := range []string{file, server.URL} {
		stdout, _, err := typeCommand(t, "", "assetlinks", "check", place, apk)
		require.NoError(t, err)
		assert.Contains(t, stdout, setting[0])
		_, _, err = typeCommand(t, "", "assetlinks", "check", place, assetlinks.BitwardenApp)
		assert.ErrorContains(t, err, "com.x8bit.bitwarden is not listed")
	}
	_, _, err = typeCommand(t, "", "assetlinks", "com.example.other="+apk)
	assert.ErrorContains(t, err, `is the app "com.example.vault"`)
}

func TestAssetLinksCheckRefuses(t *testing.T) {
	site := httptest.NewServer(http.RedirectHandler("/login", http.StatusFound))
	defer site.Close()
	_, _, err := typeCommand(t, "", "assetlinks", "check", site.URL)
	require.ErrorContains(t, err, "Android follows no redirect")

	for content, cause := range map[string]string{"[]": "lists no Android app", "": "not JSON"} {
		file := filepath.Join(t.TempDir(), "assetlinks.json")
		require.NoError(t, os.WriteFile(file, []byte(content), 0o600))
		_, _, err = typeCommand(t, "", "assetlinks", "check", file)
		assert.ErrorContains(t, err, cause)
	}
}
