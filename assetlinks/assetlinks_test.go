package assetlinks_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/assetlinks"
)

const (
	colons = "24:E0:6C:04:C2:08:04:8F:19:F1:C9:93:B4:DD:A4:43:0E:A8:B0:6D:B8:37:5E:A0:E3:7B:83:46:96:B9:AC:3A"
	origin = "android:apk-key-hash:JOBsBMIIBI8Z8cmTtN2kQw6osG24N16g43uDRpa5rDo"
)

func TestParseFingerprintReadsEverySpelling(t *testing.T) {
	bare := strings.ReplaceAll(colons, ":", "")
	for name, text := range map[string]string{
		"colons":         colons,
		"lower case":     strings.ToLower(colons),
		"bare":           bare,
		"0x":             "0x" + bare,
		"spaces":         strings.ReplaceAll(colons, ":", " "),
		"dashes":         strings.ReplaceAll(colons, ":", "-"),
		"quoted":         ` "` + colons + "\"\r\n",
		"prefix":         "SHA256:" + colons,
		"keytool -v":     "\t SHA256: " + colons,
		"keytool -list":  "Certificate fingerprint (SHA-256): " + colons,
		"openssl":        "sha256 Fingerprint=" + colons,
		"apksigner":      "Signer #1 certificate SHA-256 digest: " + strings.ToLower(bare),
		"base64":         "JOBsBMIIBI8Z8cmTtN2kQw6osG24N16g43uDRpa5rDo=",
		"base64 prefix":  "SHA256:JOBsBMIIBI8Z8cmTtN2kQw6osG24N16g43uDRpa5rDo",
		"android origin": origin,
	} {
		t.Run(name, func(t *testing.T) {
			fingerprint, err := assetlinks.ParseFingerprint(text)
			require.NoError(t, err)
			assert.Equal(t, colons, fingerprint.String())
			assert.Equal(t, origin, fingerprint.Origin())
		})
	}
}

func TestParseFingerprintNamesTheMistake(t *testing.T) {
	for text, want := range map[string]string{
		"":                     "empty",
		"SHA256:":              "empty",
		colons[:59]:            "SHA-1",
		"SHA1: " + colons[:59]: "SHA-1",
		"android:apk-key-hash:dUGFzUzf3lmHSLBDBIv+WaFyZMI": "SHA-1",
		colons[:47]:             "MD5",
		colons[:92]:             "has 31",
		colons[:64]:             "has 43",
		"2O" + colons[2:]:       "neither hexadecimal",
		"android:apk-key-hash:": "has 0",
	} {
		_, err := assetlinks.ParseFingerprint(text)
		assert.ErrorContains(t, err, want, "input %q", text)
	}
}

func TestFingerprintRoundTrips(t *testing.T) {
	random := rand.NewChaCha8([32]byte{1})
	for range 500 {
		var want assetlinks.Fingerprint
		_, _ = random.Read(want[:])
		for _, text := range []string{want.String(), want.Origin(), strings.TrimPrefix(want.Origin(), "android:apk-key-hash:")} {
			got, err := assetlinks.ParseFingerprint(text)
			require.NoError(t, err, text)
			require.Equal(t, want, got, text)
		}
	}
}

func TestParseApp(t *testing.T) {
	for _, text := range []string{
		assetlinks.BitwardenApp,
		" com.x8bit.bitwarden = sha256 Fingerprint=" + colons,
		`"com.x8bit.bitwarden=JOBsBMIIBI8Z8cmTtN2kQw6osG24N16g43uDRpa5rDo="`,
	} {
		app, err := assetlinks.ParseApp(text)
		require.NoError(t, err)
		assert.Equal(t, assetlinks.BitwardenApp, app.String())
	}
	for text, want := range map[string]string{
		colons:                           "package=fingerprint",
		"bitwarden=" + colons:            "package name",
		"com.example.app=" + colons[:59]: "com.example.app: this is a SHA-1",
	} {
		_, err := assetlinks.ParseApp(text)
		assert.ErrorContains(t, err, want)
	}
}

func TestGenerateMergesRepeats(t *testing.T) {
	release, debug := assetlinks.Fingerprint{1}, assetlinks.Fingerprint{2}
	file, err := assetlinks.Generate(
		[]string{"https://Vault.example.com:443/vault/", "https://vault.example.com", "http://localhost:8080"},
		[]assetlinks.App{
			{Package: "com.example.app", Fingerprint: release},
			{Package: "com.example.app", Fingerprint: debug},
			{Package: "com.example.app", Fingerprint: release},
		},
	)
	require.NoError(t, err)
	const relation = `"relation":["delegate_permission/common.handle_all_urls","delegate_permission/common.get_login_creds"]`
	assert.JSONEq(t, `[
		{`+relation+`,"target":{"namespace":"web","site":"https://vault.example.com"}},
		{`+relation+`,"target":{"namespace":"web","site":"http://localhost:8080"}},
		{`+relation+`,"target":{"namespace":"android_app","package_name":"com.example.app",
			"sha256_cert_fingerprints":["`+release.String()+`","`+debug.String()+`"]}}]`, string(file))
}

func TestGenerateWithNothingIsAnEmptyList(t *testing.T) {
	file, err := assetlinks.Generate(nil, nil)
	require.NoError(t, err)
	assert.Equal(t, "[]\n", string(file))
}

func TestGenerateRefusesWhatAndroidWouldIgnore(t *testing.T) {
	_, err := assetlinks.Generate([]string{"vault.example.com"}, nil)
	assert.ErrorContains(t, err, "not a site")
	_, err = assetlinks.Generate(nil, []assetlinks.App{{}})
	assert.ErrorContains(t, err, "package name")
}
