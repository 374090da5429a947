package android

import (
	"archive/zip"
	"bytes"
	"encoding/pem"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/fidovault/fidovault/internal/base/testenv"
)

// unsignedAPK is com.example.vault as aapt2 links it: a manifest and two XML resources, and no code.
const unsignedAPK = "testdata/unsigned.apk"

func init() {
	// A default only: -rapid.seed on the command line wins.
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
}

// workshop runs the real keytool and apksigner in a folder.
type workshop struct {
	t   *testing.T
	dir string
}

func newWorkshop(t *testing.T) workshop {
	testenv.Programs(t, "keytool", "apksigner")
	unsigned, err := os.ReadFile(unsignedAPK)
	require.NoError(t, err)
	w := workshop{t, t.TempDir()}
	require.NoError(t, os.WriteFile(filepath.Join(w.dir, "unsigned.apk"), unsigned, 0o600))
	return w
}

func (w workshop) run(line string) []byte {
	w.t.Helper()
	words := strings.Fields(line)
	command := exec.CommandContext(w.t.Context(), words[0], words[1:]...)
	var stderr bytes.Buffer
	command.Dir, command.Stderr = w.dir, &stderr
	command.Env = append(os.Environ(), "JAVA_TOOL_OPTIONS=-XX:TieredStopAtLevel=1 -XX:+UseSerialGC") // starts sooner
	output, err := command.Output()
	require.NoError(w.t, err, "%s\n%s%s", line, output, &stderr)
	return output
}

func (w workshop) keytool(arguments string) []byte {
	return w.run("keytool -keystore keys.p12 -storepass secret " + arguments)
}

// newKey returns the fingerprint as keytool itself gives it.
func (w workshop) newKey(alias, options string) string {
	w.keytool("-genkeypair -dname CN=" + alias + " -alias " + alias + " " + options)
	return string(regexp.MustCompile(`([0-9A-F]{2}:){31}[0-9A-F]{2}`).Find(w.keytool("-list -alias " + alias)))
}

func signer(alias string) string {
	return " --ks keys.p12 --ks-pass pass:secret --ks-key-alias " + alias
}

func (w workshop) sign(arguments string) []byte {
	w.run("apksigner sign" + arguments + " --out signed.apk unsigned.apk")
	return w.file("signed.apk")
}

func (w workshop) file(name string) []byte {
	content, err := os.ReadFile(filepath.Join(w.dir, name))
	require.NoError(w.t, err)
	return content
}

func read(content []byte) (Signing, error) {
	return ReadSigning(bytes.NewReader(content), int64(len(content)))
}

func TestReadSigningFromRealTools(t *testing.T) {
	w := newWorkshop(t)
	release, next := w.newKey("release", "-keyalg RSA"), w.newKey("next", "-keyalg EC")
	issued := w.newKey("issued", "-keyalg EC -signer release")

	expect := func(name string, content []byte, packageName string, want ...string) {
		t.Run(name, func(t *testing.T) {
			signing, err := read(content)
			require.NoError(t, err)
			var got []string
			for _, fingerprint := range signing.Fingerprints {
				got = append(got, fingerprint.String())
			}
			assert.Equal(t, want, got)
			assert.Equal(t, packageName, signing.Package)
		})
	}
	refuse := func(name string, content []byte, cause string) {
		t.Run("refuses "+name, func(t *testing.T) {
			_, err := read(content)
			assert.ErrorContains(t, err, cause)
		})
	}

	der, armoured := w.keytool("-exportcert -alias release"), w.keytool("-exportcert -rfc -alias release")
	listing := w.keytool("-list -v -alias release")
	fromPowerShell, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(listing)
	require.NoError(t, err)
	expect("DER", der, "", release)
	expect("PEM", armoured, "", release)
	expect("PEM on one line", bytes.Join(bytes.Fields(armoured), []byte(" ")), "", release)
	expect("PEM chain", w.keytool("-list -rfc -alias issued"), "", issued)
	expect("keytool -list", w.keytool("-list -alias release"), "", release)
	expect("keytool -list -v", listing, "", release)
	expect("keytool in German", w.keytool("-J-Duser.language=de -list -v -alias release"), "", release)
	expect("keytool in Japanese", w.keytool("-J-Duser.language=ja -list -alias release"), "", release)
	expect("keytool in UTF-16", fromPowerShell, "", release)
	expect("a wrapped fingerprint", []byte(release[:48]+"\r\n"+release[48:]), "", release)

	const app = "com.example.vault"
	only := func(v1, v2, v3 string) string {
		return " --v1-signing-enabled " + v1 + " --v2-signing-enabled " + v2 +
			" --v3-signing-enabled " + v3 + " --v4-signing-enabled false"
	}
	v1 := w.sign(signer("release") + only("true", "false", "false"))
	expect("v1", v1, app, release)
	expect("keytool -printcert -jarfile", w.run("keytool -printcert -jarfile signed.apk"), "", release)
	expect("v1 with a chain", w.sign(signer("issued")+only("true", "false", "false")), app, issued)
	expect("v2", w.sign(signer("issued")+only("false", "true", "false")), app, issued)
	v3 := w.sign(signer("next") + only("false", "false", "true"))
	expect("v3", v3, app, next)
	bothSigners := signer("release") + " --next-signer" + signer("next")
	expect("two signers", w.sign(bothSigners+only("true", "true", "false")), app, release, next)
	expect("apksigner verify", w.run("apksigner verify -v --print-certs signed.apk"), "", release, next)
	w.run("apksigner rotate --out lineage --old-signer" + signer("release") + " --new-signer" + signer("next"))
	rotated := w.sign(signer("release") + " --next-signer" + signer("next") + " --lineage lineage")
	expect("a rotated key", rotated, app, next, release)

	sha1Line := regexp.MustCompile(`SHA1: .*`).Find(listing)
	refuse("a SHA-1", sha1Line, "this is a SHA-1 fingerprint")
	refuse("a bare SHA-1", sha1Line[6:], "this is a SHA-1 fingerprint")
	refuse("a cut fingerprint", bytes.Replace(listing, []byte(release), []byte(release[:92]), 1), "this has 31")
	refuse("a whole keystore's listing", w.keytool("-list"), "it holds 3 certificates")
	refuse("unrelated certificates", append(w.keytool("-exportcert -rfc -alias next"), armoured...), "it holds 2 certificates")
	refuse("a PKCS #12 keystore", w.file("keys.p12"), "keytool -exportcert")
	w.run("keytool -genkeypair -keystore keys.jks -storetype JKS -storepass secret -keypass secret -keyalg EC -dname CN=old")
	refuse("a JKS keystore", w.file("keys.jks"), "keytool -exportcert")
	refuse("a private key", pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: []byte("x")}), "private key")
	refuse("a signing request", w.keytool("-certreq -alias release"), "holds no CERTIFICATE")
	refuse("cut DER", der[:len(der)-9], "cut off")
	refuse("cut PEM", armoured[:len(armoured)/2], "cut off")
	refuse("a cut APK", v3[:len(v3)-30], "cut off")
	refuse("an unsigned APK", w.file("unsigned.apk"), "not signed")
	refuse("an empty file", nil, "empty")
	damaged := bytes.Clone(v3)
	damaged[bytes.Index(damaged, []byte(blockMagic))-1] = 0xff
	refuse("a damaged signing block", damaged, "signing block is damaged")

	t.Run("damage gives an error or a fingerprint", func(t *testing.T) {
		rapid.Check(t, func(t *rapid.T) {
			content := bytes.Clone(rapid.SampledFrom([][]byte{v1, rotated, der, armoured}).Draw(t, "file"))
			for range 20 {
				content[rapid.IntRange(0, len(content)-1).Draw(t, "at")] = rapid.Byte().Draw(t, "byte")
				signing, err := read(content)
				require.Equal(t, err == nil, len(signing.Fingerprints) > 0)
			}
		})
	})
}

func TestManifestPackage(t *testing.T) {
	archive, err := zip.OpenReader(unsignedAPK)
	require.NoError(t, err)
	defer archive.Close()
	// aapt2 writes the manifest's strings in UTF-16, and those of resources in UTF-8.
	for name, want := range map[string]string{
		"AndroidManifest.xml": "com.example.vault",
		"res/xml/short.xml":   "com.example.vault",
		"res/xml/long.xml":    "com." + strings.Repeat("x", 150),
	} {
		compiled, err := unpack(&archive.Reader, name)
		require.NoError(t, err)
		assert.Equal(t, want, manifestPackage(compiled), name)
		for length := range compiled {
			assert.Contains(t, []string{want, ""}, manifestPackage(compiled[:length]))
		}
	}
}
