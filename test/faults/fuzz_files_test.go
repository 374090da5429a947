package faults_test

import (
	"bytes"
	"compress/gzip"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"encoding/binary"
	"encoding/pem"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/fidovault/fidovault/assetlinks"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/ops/android"
	"github.com/fidovault/fidovault/internal/ops/backup"
)

// Settings that could name a file of this machine are left out, and so are the escapes that could spell them.
var namesAFile = regexp.MustCompile(`(?i)file([^_]|$)|config|recipient|[\\!]`)

func FuzzSettingsFile(f *testing.F) {
	seed(f,
		"url: https://vault.example.com/sub\nsignups: invite\ntrusted-proxies: [10.0.0.0/8, '::1']\n",
		"smtp:\n  host: mail.example.com\n  from: vault@example.com\n"+
			"  username: &u ada\n  password: 0123 # digits\nsso_client_id: *u\n",
		"FIDOVAULT_MAX_FILE_SIZE: 1.5 GB\nstorage_quota: 10gb\ntrash_days: 30\n", "url: [", "- a\n", "sign_ups: open\n")
	path := filepath.Join(f.TempDir(), "settings.yaml")
	f.Fuzz(func(t *testing.T, text string) {
		if namesAFile.MatchString(text) || !utf8.ValidString(text) || strings.ContainsAny(text, "\r\uFEFF") {
			return
		}
		load := func(content string) (*config.Config, error) {
			require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
			return config.Load(nil, []string{"FIDOVAULT_CONFIG=" + path})
		}
		clean, cleanErr := load(text)
		windows := strings.ReplaceAll(text, "\n", "\r\n")
		for _, saved := range []string{"\uFEFF" + windows,
			must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows))} {
			loaded, err := load(saved)
			require.Equal(t, cleanErr, err)
			require.Equal(t, clean, loaded)
		}
	})
}

func FuzzSettingValue(f *testing.F) {
	for index, setting := range config.Settings {
		f.Add(uint8(index), setting.Default)
	}
	for _, value := range []string{"https://vault.example.com:8443/sub/", "10.0.0.0/8, ::1", "1.5 GB",
		"postgres://ada:secret@db/vault", "90d"} {
		for index := range config.Settings {
			f.Add(uint8(index), value)
		}
	}
	f.Fuzz(func(t *testing.T, index uint8, value string) {
		setting := config.Settings[int(index)%len(config.Settings)]
		if strings.Contains(setting.Key, "recipient") { // may name a file
			return
		}
		const marker = "hunter2"
		if setting.Secret {
			value += marker
		}
		loaded, err := config.Load(nil, []string{setting.Variable() + "=" + value})
		if err != nil {
			require.ErrorContains(t, err, "FIDOVAULT_", "the problem names no setting")
			require.False(t, setting.Secret && strings.Contains(err.Error(), marker), "the problem shows a secret: %v", err)
			return
		}
		require.Contains(t, []string{"http", "https"}, loaded.URL.Scheme)
		require.NotEmpty(t, loaded.FIDO2.RPID)
		require.GreaterOrEqual(t, min(loaded.Storage.MaxFileSize, loaded.Storage.Quota), int64(0))
	})
}

// FuzzBackup changes the archive inside the compression, whose own checksum would stop nearly every input.
func FuzzBackup(f *testing.F) {
	verify := func(t testing.TB, archive []byte) (backup.Progress, string, error) {
		var packed bytes.Buffer
		zipper := must(gzip.NewWriterLevel(&packed, gzip.NoCompression))
		must(zipper.Write(archive))
		require.NoError(t, zipper.Close())
		reader, err := backup.NewReader(&packed)
		if err != nil {
			return backup.Progress{}, "", err
		}
		progress, err := reader.Verify(t.Context(), nil)
		return progress, reader.Key.Encode(), err
	}
	// A fuzzer cannot forge SHA-256, so whatever passes must still say what one of the seeds says.
	var sound []string
	for _, file := range must(filepath.Glob("../../internal/cli/testdata/backups/*.tar.gz")) {
		archive := must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(must(os.ReadFile(file)))))))
		progress, key, err := verify(f, archive)
		require.NoError(f, err)
		sound = append(sound, string(toJSON(progress))+key)
		f.Add(archive)
		f.Add(archive[:len(archive)/2])
		f.Add(bytes.Replace(archive, []byte("ada@example.com"), []byte("eve@example.com"), 1))
	}
	require.NotEmpty(f, sound)
	f.Fuzz(func(t *testing.T, archive []byte) {
		progress, key, err := verify(t, archive)
		if err != nil {
			require.ErrorContains(t, err, "backup")
			return
		}
		require.Contains(t, sound, string(toJSON(progress))+key)
		require.NotContains(t, string(archive), "eve@example.com")
	})
}

func signingCertificate() []byte {
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	template := &x509.Certificate{SerialNumber: big.NewInt(1)}
	return must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
}

func readSigning(t *testing.T, file []byte) []assetlinks.Fingerprint {
	signing, err := android.ReadSigning(bytes.NewReader(file), int64(len(file)))
	require.Equal(t, err == nil, len(signing.Fingerprints) > 0, err)
	return signing.Fingerprints
}

func FuzzAPKSigningBlock(f *testing.F) {
	order, unsigned := binary.LittleEndian, must(os.ReadFile("../../internal/ops/android/testdata/unsigned.apk"))
	field := func(parts ...[]byte) []byte {
		content := slices.Concat(parts...)
		return append(order.AppendUint32(nil, uint32(len(content))), content...)
	}
	certificate := signingCertificate()
	scheme := append(order.AppendUint32(nil, 0x7109871a), field(field(field(field(), field(field(certificate)))))...)
	signed := append(order.AppendUint64(nil, uint64(len(scheme))), scheme...)
	f.Add(signed)
	f.Add(signed[:len(signed)-1])
	f.Add(bytes.Repeat([]byte{0xff}, 12))

	pointer := bytes.LastIndex(unsigned, []byte("PK\x05\x06")) + 16
	directory := order.Uint32(unsigned[pointer:])
	f.Fuzz(func(t *testing.T, pairs []byte) {
		size := order.AppendUint64(nil, uint64(len(pairs)+24))
		block := slices.Concat(size, pairs, size, []byte("APK Sig Block 42"))
		apk := slices.Concat(unsigned[:directory], block, unsigned[directory:])
		order.PutUint32(apk[pointer+len(block):], directory+uint32(len(block)))
		found, original := readSigning(t, apk), assetlinks.Fingerprint(sha256.Sum256(certificate))
		if bytes.Equal(pairs, signed) {
			require.Equal(t, []assetlinks.Fingerprint{original}, found)
		} else if !bytes.Contains(pairs, certificate) {
			require.NotContains(t, found, original)
		}
	})
}

func FuzzSigningFile(f *testing.F) {
	certificate := signingCertificate()
	fingerprint := assetlinks.Fingerprint(sha256.Sum256(certificate))
	for _, file := range [][]byte{
		certificate, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}),
		[]byte("\tSHA256: " + fingerprint.String() + "\r\n"), []byte(fingerprint.Origin()),
		must(os.ReadFile("../../internal/ops/android/testdata/unsigned.apk")),
	} {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		for _, found := range readSigning(t, file) {
			require.Equal(t, found, must(assetlinks.ParseFingerprint(found.String())))
			require.Equal(t, found, must(assetlinks.ParseFingerprint(found.Origin())))
		}
	})
}
