package setup

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/ops/certfile"
	"github.com/fidovault/fidovault/internal/ops/localcert"
)

type folder struct {
	t   *testing.T
	dir string
}

func newFolder(t *testing.T) folder {
	f := folder{t, t.TempDir()}
	f.write(baseComposeFile, "")
	return f
}

func setUpFolder(t *testing.T) folder {
	f := newFolder(t)
	f.mustRun(Answers{URL: "https://vault.test", Database: postgres})
	return f
}

func (f folder) write(name, content string) {
	require.NoError(f.t, os.WriteFile(filepath.Join(f.dir, name), []byte(content), 0o600))
}

func (f folder) run(answers Answers) error { return Run(f.dir, answers, nil, new(bytes.Buffer)) }

func (f folder) mustRun(answers Answers) { require.NoError(f.t, f.run(answers)) }

func (f folder) converse(lines ...string) (string, error) {
	var out bytes.Buffer
	err := Run(f.dir, Answers{}, NewAsker(f.t.Context(), strings.NewReader(strings.Join(lines, "\r\n")+"\r\n"), &out), &out)
	return out.String(), err
}

func (f folder) env() map[string]string {
	env, err := readEnvFile(filepath.Join(f.dir, envFileName))
	require.NoError(f.t, err)
	return env.values()
}

func (f folder) files() map[string]string {
	files := map[string]string{}
	require.NoError(f.t, fs.WalkDir(os.DirFS(f.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var content []byte
			content, err = os.ReadFile(filepath.Join(f.dir, name))
			files[name] = string(content)
		}
		return err
	}))
	return files
}

func TestSecretsAreFreshAndClosedToOtherUsers(t *testing.T) {
	f, other := setUpFolder(t), setUpFolder(t)
	for _, name := range []string{serverKey, databasePassword, redisPassword} {
		secret := f.files()[secretsDir+"/"+name]
		assert.Greater(t, len(secret), 30, name)
		assert.NotEqual(t, other.files()[secretsDir+"/"+name], secret, name)
		assert.NotContains(t, f.files()[envFileName], strings.TrimSpace(secret), name)
	}
	for name, mode := range map[string]fs.FileMode{
		envFileName: 0o600, instanceDir: 0o700, secretsDir + "/" + serverKey: 0o644,
		tlsDir: 0o755, tlsDir + "/" + certfile.Name: 0o644,
	} {
		info, err := os.Stat(filepath.Join(f.dir, name))
		require.NoError(t, err)
		assert.Equal(t, mode, info.Mode().Perm(), name)
	}
}

func TestSecondRunChangesNothing(t *testing.T) {
	f := setUpFolder(t)
	f.write(secretsDir+"/"+databaseURL, "postgres://me:mine@db.example.com/vault\n")
	before := f.files()
	f.mustRun(Answers{})
	assert.Equal(t, before, f.files())

	_, err := f.converse("", "", "", "")
	require.NoError(t, err)
	assert.Equal(t, before, f.files())
}

func TestSecondRunKeepsTheOperatorsLines(t *testing.T) {
	f := setUpFolder(t)
	edited := strings.Replace(f.files()[envFileName], overlay(postgres), overlay(postgres)+":mine.yml", 1) +
		"# my note\n export FIDOVAULT_SIGNUPS = \"open\" # for now \nHTTPS_PORT='127.0.0.1:443'\n"
	f.write(envFileName, "\uFEFF"+strings.ReplaceAll(edited, "\n", "\r\n"))

	f.mustRun(Answers{URL: "VAULT.test:8443/Keys/", ACMEDirectory: "https://127.0.0.1/dir", AcceptACMETerms: true})
	assert.Subset(t, f.env(), map[string]string{
		"FIDOVAULT_URL": "https://vault.test:8443/Keys", "FIDOVAULT_SIGNUPS": "open", "HTTPS_PORT": "127.0.0.1:8443",
		"COMPOSE_FILE": "docker-compose.yml:docker-compose.postgres.yml:docker-compose.letsencrypt.yml:mine.yml",
	})
	assert.Contains(t, f.files()[envFileName], "\n# my note\n")
	assert.Contains(t, f.files()[nginxDir+"/nginx.conf"], "location /Keys/api/ {")
}

func TestRefusalsChangeNothing(t *testing.T) {
	for message, answers := range map[string]Answers{
		"must begin with https://":          {URL: "http://vault.test"},
		"sub-path":                          {URL: "https://vault.test/a;b"},
		"will not work at other.test":       {URL: "other.test"},
		"does not move to sqlite":           {Database: "SQLite"},
		`--database: "mysql" is not one of`: {Database: "mysql"},
		`--replicas: "3"`:                   {Replicas: "3"},
		"SQLite serves one container":       {Replicas: "2", Database: sqlite, Force: true},
		"--accept-eula":                     {Database: "SQL Server", Force: true},
		"not a public host name":            {Certificate: "Let's Encrypt", AcceptACMETerms: true},
		"--accept-acme-terms":               {URL: "vault.example.com", Certificate: letsEncrypt, Force: true},
		"name the files":                    {Certificate: own},
		"cannot be combined":                {Certificate: selfSigned, CertificateFiles: []string{"a.pem"}},
		`--http-port: "70000"`:              {HTTPPort: "70000"},
		"cannot both be published":          {HTTPPort: "443"},
		"FIDOVAULT_SSO_CLIENT_ID":           {SSO: SSOAnswers{Issuer: "https://login.test"}},
		"--sso-client-secret-file": {
			SSO: SSOAnswers{Issuer: "https://login.test", ClientID: "vault", SecretFile: "missing"},
		},
		"--smtp-host is needed":             {Mail: MailAnswers{From: "a@example.com"}},
		"FIDOVAULT_SMTP_FROM":               {Mail: MailAnswers{Host: "mail.test"}},
		"give it with --smtp-password-file": {Mail: MailAnswers{Host: "mail.test", From: "a@example.com", Username: "a"}},
	} {
		t.Run(message, func(t *testing.T) {
			f := setUpFolder(t)
			before := f.files()
			require.ErrorContains(t, f.run(answers), message)
			assert.Equal(t, before, f.files())
		})
	}
}

func TestMistakesInTheFolderAreNamed(t *testing.T) {
	require.ErrorContains(t, Run(t.TempDir(), Answers{}, nil, nil), "source folder")
	require.ErrorContains(t, newFolder(t).run(Answers{}), "--url: the vault needs an address")

	f := setUpFolder(t)
	good := f.files()[envFileName]
	f.write(envFileName, good+"FIDOVAULT_SINGUPS=open\n")
	require.ErrorContains(t, f.run(Answers{}), "did you mean FIDOVAULT_SIGNUPS")
	f.write(envFileName, "signups: open\n"+good)
	require.ErrorContains(t, f.run(Answers{}), ".env, line 1")

	f.write(envFileName, good)
	require.NoError(t, os.RemoveAll(filepath.Join(f.dir, instanceDir)))
	require.ErrorContains(t, f.run(Answers{}), "lacks server_key and database_password")
	f.mustRun(Answers{Force: true})
}

func TestQuestions(t *testing.T) {
	f := newFolder(t)
	out, err := f.converse("http://vault.example.com", " vault.example.com ", "SQL Server", "Yes", "", "y",
		"mail.example.com", "465", "Vault <vault@example.com>", "vault", "pä$$ #1")
	require.NoError(t, err)
	assert.Contains(t, out, "Sorry, the address must begin with https://")
	assert.NotContains(t, out, "pä$$")
	assert.Subset(t, f.env(), map[string]string{
		"FIDOVAULT_URL": "https://vault.example.com", "ACCEPT_EULA": "Y", "ACME_DIRECTORY": letsEncryptDirectory,
		"COMPOSE_FILE": "docker-compose.yml:docker-compose.letsencrypt.yml", "FIDOVAULT_SMTP_PORT": "465",
		"FIDOVAULT_SMTP_FROM": "Vault <vault@example.com>", mailPasswordVariable: "/run/secrets/smtp_password",
	})
	assert.Equal(t, "pä$$ #1\n", f.files()[secretsDir+"/"+mailPassword])
	assert.Contains(t, f.files()[secretsDir+"/"+databaseURL], "sqlserver://sa:")

	f.mustRun(Answers{Mail: MailAnswers{Host: "none"}})
	assert.Empty(t, f.env()[mailPasswordVariable])
	assert.Equal(t, "\n", f.files()[secretsDir+"/"+mailPassword])
}

func TestReplicasStayUntilTheyAreTurnedOff(t *testing.T) {
	f := setUpFolder(t)
	single := f.files()
	f.mustRun(Answers{Replicas: "2"})
	f.mustRun(Answers{})
	assert.Equal(t, "docker-compose.yml:docker-compose.postgres.yml:docker-compose.replicas.yml", f.env()["COMPOSE_FILE"])
	assert.Contains(t, f.files()[nginxDir+"/nginx.conf"], " api${replicas}:8080;")
	f.mustRun(Answers{Replicas: "1"})
	assert.Equal(t, single, f.files())
}

func TestSingleSignOn(t *testing.T) {
	f := setUpFolder(t)
	f.write("given", "\uFEFFs3cret\r\n")
	provider := SSOAnswers{Issuer: "https://login.test", ClientID: "vault", SecretFile: filepath.Join(f.dir, "given")}
	f.mustRun(Answers{SSO: provider})
	f.mustRun(Answers{})
	assert.Subset(t, f.env(), map[string]string{
		"FIDOVAULT_SSO_ISSUER": "https://login.test", "FIDOVAULT_SSO_CLIENT_ID": "vault",
		"FIDOVAULT_SSO_CLIENT_SECRET_FILE": "/run/secrets/sso/client_secret",
	})
	assert.Equal(t, "s3cret\n", f.files()[secretsDir+"/"+ssoSecret])

	f.mustRun(Answers{SSO: SSOAnswers{Issuer: "None"}})
	assert.Empty(t, f.env()["FIDOVAULT_SSO_CLIENT_SECRET_FILE"])
	assert.Equal(t, "\n", f.files()[secretsDir+"/"+ssoSecret])
}

func TestUnfinishedQuestionsWriteNothing(t *testing.T) {
	for _, lines := range [][]string{{"vault.test"}, {"vault.test", "sqlserver", ""}} {
		f := newFolder(t)
		_, err := f.converse(lines...)
		require.ErrorContains(t, err, "nothing was changed")
		assert.Len(t, f.files(), 1)
	}
}

func TestOwnCertificate(t *testing.T) {
	f := setUpFolder(t)
	filesFor := func(host string, made time.Time) []string {
		dir := t.TempDir()
		_, _, err := localcert.Ensure(dir, []string{host}, made)
		require.NoError(t, err)
		return []string{filepath.Join(dir, localcert.KeyFile), filepath.Join(dir, localcert.CertFile)}
	}
	require.ErrorContains(t, f.run(Answers{CertificateFiles: filesFor("other.test", time.Now())}), "not for vault.test")
	require.ErrorContains(t, f.run(Answers{CertificateFiles: filesFor("vault.test", time.Now().AddDate(-3, 0, 0))}), "expired on")

	files := filesFor("vault.test", time.Now())
	f.mustRun(Answers{CertificateFiles: files})
	f.mustRun(Answers{})
	given, err := os.ReadFile(files[1])
	require.NoError(t, err)
	assert.Contains(t, f.files()[tlsDir+"/"+certfile.Name], string(given))
}

func TestPublicNames(t *testing.T) {
	for host, public := range map[string]bool{
		"vault.example.com": true, "me.duckdns.org": true, "vault.co.za": true,
		"localhost": false, "nas.local": false, "vault.home.arpa": false, "vault.internal": false, "192.0.2.1": false,
	} {
		assert.Equal(t, public, isPublicName(host), host)
	}
}

func TestValuesSurviveTheEnvFile(t *testing.T) {
	for _, value := range []string{"a b", "a#b", "a #b", "$HOME", `"Bob's" <a@b.c>`, `dom\ain`, `it's\`, "ü"} {
		env := &envFile{}
		env.set("NAME", value)
		assert.Equal(t, value, env.get("NAME"))
	}
}
