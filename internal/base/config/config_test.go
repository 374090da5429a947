package config_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/fidovault/fidovault/internal/base/config"
)

func load(t *testing.T, environ ...string) *config.Config {
	t.Helper()
	cfg, err := config.Load(nil, environ)
	require.NoError(t, err)
	return cfg
}

func file(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "settings")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func TestDefaults(t *testing.T) {
	cfg := load(t)
	assert.Equal(t, "http://localhost:8080", cfg.URL.String())
	assert.Equal(t, "127.0.0.1:8080", cfg.Listen)
	assert.Equal(t, config.SignupsOpen, cfg.Signups)
	assert.True(t, cfg.RateLimit)
	assert.Equal(t, 2*time.Minute, cfg.FIDO2.ChallengeTTL)
	assert.Equal(t, "com.x8bit.bitwarden", cfg.FIDO2.AndroidApps[0].Package)

	assert.Equal(t, config.SignupsInvite, load(t, "FIDOVAULT_URL=https://vault.example.com").Signups)
	assert.Equal(t, "https://localhost:9443", load(t, "FIDOVAULT_LOCAL_TLS=yes", "FIDOVAULT_LISTEN=:9443").URL.String())
	assert.Empty(t, load(t, "FIDOVAULT_FIDO2_ANDROID_APPS=none").FIDO2.AndroidApps)
}

func TestURLIsSpelledAsBrowsersDo(t *testing.T) {
	for typed, want := range map[string]string{
		`HTTPS://Vault.Example.com:443/`:    "https://vault.example.com",
		`"https://example.com:8443/vault/"`: "https://example.com:8443/vault",
		`https://bücher.example/#/`:         "https://xn--bcher-kva.example",
		`http://[::1]:80`:                   "http://[::1]",
	} {
		assert.Equal(t, want, load(t, "FIDOVAULT_URL= "+typed+" ").URL.String())
	}
}

func TestFlagsBeatEnvironmentBeatsFile(t *testing.T) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	config.AddFlags(flags)
	path := file(t, "listen: :1\ndata_dir: file\nsignups: closed\n")
	require.NoError(t, flags.Parse([]string{"--config", path, "--listen", ":3", "--rate-limit-enabled=false"}))
	cfg, err := config.Load(flags, []string{"FIDOVAULT_LISTEN=:2", "FIDOVAULT_DATA_DIR=env", "FIDOVAULT_SIGNUPS="})
	require.NoError(t, err)
	assert.Equal(t, []any{":3", "env", config.SignupsClosed, false}, []any{cfg.Listen, cfg.DataDir, cfg.Signups, cfg.RateLimit})
}

func TestFilesWorkAsPeopleSaveThem(t *testing.T) {
	const clean = "url: https://vault.example.com\nfido2_origins: https://a.example.com,https://b.example.com\n" +
		"smtp_host: mail.example.com\nsmtp_from: vault@example.com\nsmtp_username: vault\nsmtp_password: 0123\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	require.NoError(t, err)
	want := load(t, "FIDOVAULT_CONFIG="+file(t, clean))
	assert.Equal(t, "0123", want.SMTP.Password)

	for name, content := range map[string]string{
		"BOM":    "\uFEFF" + clean,
		"UTF-16": utf16,
		"CRLF, quotes, spaces, nesting and lists": "---\r\nFIDOVAULT_URL :  ' https://vault.example.com/ '  \r\n\r\n" +
			"fido2-origins:\r\n  - https://a.example.com\r\n  - https://B.example.com/\r\n" +
			"SMTP:\r\n  host: \"mail.example.com\"\r\n  from: vault@example.com # sender\r\n  username: vault\r\n" +
			"  password_file: " + file(t, "\uFEFF0123\r\n") + "\r\n",
	} {
		assert.Equal(t, want, load(t, "FIDOVAULT_CONFIG="+file(t, content)), name)
	}
}

func TestAllProblemsAreReportedTogether(t *testing.T) {
	_, err := config.Load(nil, []string{
		"FIDOVAULT_URL=vault.example.com", "FIDOVAULT_SIGNUP=open", "FIDOVAULT_DATABASE_URL=mysql://root:hunter2@db/vault",
		"FIDOVAULT_TLS_CERT=cert.pem", "FIDOVAULT_FIDO2_CHALLENGE_TTL=120", "FIDOVAULT_SERVER_KEY_FILE=" + file(t, "\n"),
		"FIDOVAULT_CONFIG=" + file(t, "listen: :1\nlisten: :2\nlog_levl: debug\n"),
	})
	for _, want := range []string{
		"FIDOVAULT_URL: ", "FIDOVAULT_SIGNUP: unknown setting; did you mean FIDOVAULT_SIGNUPS?", `unknown scheme "mysql"`,
		"FIDOVAULT_TLS_CERT and FIDOVAULT_TLS_KEY", "give a unit", "FIDOVAULT_SERVER_KEY_FILE: the file is empty",
		"line 2: listen: listen is given twice", "line 3: log_levl: unknown setting; did you mean log_level?",
	} {
		assert.ErrorContains(t, err, want)
	}
	assert.NotContains(t, err.Error(), "hunter2")
}

func TestACodePageIsNamedAndNotGuessed(t *testing.T) {
	_, err := config.Load(nil, []string{"FIDOVAULT_CONFIG=" + file(t, "signups: open\nsmtp_password: caf\xe9\n")})
	require.ErrorContains(t, err, "line 2: this is not UTF-8")
}

func TestAnEmptySettingsFileIsNotTakenForTheDefaults(t *testing.T) {
	_, err := config.Load(nil, []string{"FIDOVAULT_CONFIG=" + file(t, "\n")})
	require.ErrorContains(t, err, "FIDOVAULT_CONFIG: the file is empty")
}

func TestKubernetesServiceVariablesAreNotSettings(t *testing.T) {
	cfg := load(t,
		"FIDOVAULT_PORT=tcp://10.0.0.1:80", "FIDOVAULT_SERVICE_HOST=10.0.0.1", "FIDOVAULT_API_PORT_80_TCP_ADDR=10.0.0.2")
	assert.Equal(t, load(t), cfg)
}
