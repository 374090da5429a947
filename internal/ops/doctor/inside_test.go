package doctor_test

import (
	"crypto/tls"
	"encoding/json"
	"io"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
	"github.com/fidovault/fidovault/internal/base/testenv"
	"github.com/fidovault/fidovault/internal/ops/doctor"
	"github.com/fidovault/fidovault/internal/server/servertest"
	"github.com/fidovault/fidovault/pkg/authenticator"
	"github.com/fidovault/fidovault/pkg/client"
)

// installation is a running server, and the settings with which the doctor is run beside it.
type installation struct {
	*servertest.Server
	t        *testing.T
	settings env
	mailTo   string
}

func install(t *testing.T, databaseURL string) *installation {
	settings := env{"FIDOVAULT_DATA_DIR": t.TempDir(), "FIDOVAULT_DATABASE_URL": databaseURL}
	server := servertest.Start(t, servertest.Options{Env: settings})
	settings["FIDOVAULT_URL"] = server.URL
	return &installation{Server: server, t: t, settings: settings}
}

// check leaves out what is found from outside.
func (i *installation) check(changes ...env) doctor.Report {
	settings := maps.Clone(i.settings)
	for _, change := range changes {
		maps.Copy(settings, change)
	}
	var environ []string
	for name, value := range settings {
		environ = append(environ, name+"="+value)
	}
	cfg, err := config.Load(nil, environ)
	require.NoError(i.t, err)
	options := doctor.Options{URL: cfg.URL, Settings: cfg, Connect: parse(i.t, i.Address).Host, TestMailTo: i.mailTo}
	report := doctor.Run(i.t.Context(), options)
	return slices.DeleteFunc(report, func(finding doctor.Finding) bool {
		return !slices.Contains([]string{"settings", "database", "server-key", "keys", "redis", "mail"}, finding.Check())
	})
}

func (i *installation) exec(statement string) {
	require.NoError(i.t, i.Core.DB.Write(i.t.Context(), func(tx *gorm.DB) error { return tx.Exec(statement).Error }))
}

func TestDatabase(t *testing.T) {
	storetest.Each(t, func(t *testing.T, opts store.Options) {
		i := install(t, opts.URL)
		assert.Equal(t, []string{"server-key", "keys", "database"}, passed(i.check()))
		expect(t, i.check(env{"FIDOVAULT_URL": "http://localhost:1"}), "warning settings.differ")

		i.exec(`UPDATE schema_version SET version_id = 1 WHERE version_id > 1`)
		expect(t, i.check(), "warning database.older")
		i.exec(`DROP TABLE "Setting"`)
		expect(t, i.check(), "warning database.older", "failed database.unreadable")
		i.exec(`UPDATE schema_version SET version_id = 9999 WHERE version_id = 1`)
		expect(t, i.check(), "failed database.newer")
		i.exec(`DROP TABLE schema_version`)
		expect(t, i.check(), "failed database.empty")
		expect(t, i.check(), "failed database.empty") // so the first run did not migrate

		if opts.URL != "" {
			absent := strings.Replace(opts.URL, "fidovault_test_", "fidovault_absent_", 1)
			expect(t, i.check(env{"FIDOVAULT_DATABASE_URL": absent}), "failed database.refused")
		}
	})
}

func TestDatabaseServerIsDown(t *testing.T) {
	i := install(t, "")
	for _, scheme := range []string{"postgres", "sqlserver"} {
		report := i.check(env{"FIDOVAULT_DATABASE_URL": scheme + "://vault:hunter2@" + closedAddress()})
		assert.NotContains(t, expect(t, report, "failed database.unreachable"), "hunter2")
	}
}

func TestSQLiteFile(t *testing.T) {
	i, dir := install(t, ""), filepath.Join(t.TempDir(), "data")
	expect(t, i.check(env{"FIDOVAULT_DATA_DIR": dir}), "failed database.missing")
	require.NoDirExists(t, dir)

	require.NoError(t, os.Mkdir(dir, 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(dir, store.SQLiteFile), []byte(strings.Repeat("damage", 999)), 0o600))
	expect(t, i.check(env{"FIDOVAULT_DATA_DIR": dir}), "failed database.unreadable")
}

func TestServerKey(t *testing.T) {
	i := install(t, "")
	file := filepath.Join(i.settings["FIDOVAULT_DATA_DIR"], seal.KeyFile)
	expect(t, i.check(env{"FIDOVAULT_SERVER_KEY": seal.NewKey().Encode()}), "failed server-key.wrong")
	require.NoError(t, os.Chmod(file, 0o644))
	expect(t, i.check(), "warning server-key.exposed")
	require.NoError(t, os.Remove(file))
	expect(t, i.check(), "failed server-key.missing")
	assert.NoFileExists(t, file)
	expect(t, i.check(env{"FIDOVAULT_SERVER_KEY": i.Core.Auth.ServerKey().Encode()}))
}

func TestStrandedKeys(t *testing.T) {
	const email, password = "ann@example.com", "correct horse battery"
	i := install(t, "")
	vault, err := client.New(i.URL, client.Options{})
	require.NoError(t, err)
	require.NoError(t, vault.Register(t.Context(), client.Registration{Email: email, Password: password}))
	session, err := vault.Login(t.Context(), email, password, nil)
	require.NoError(t, err)
	_, err = session.AddFIDO2Key(t.Context(), password, "key", func(options json.RawMessage) (json.RawMessage, error) {
		made, err := new(authenticator.Authenticator).Create(authenticator.Caller{Origin: i.URL}, options)
		require.NoError(t, err)
		return made.JSON(), nil
	})
	require.NoError(t, err)
	expect(t, i.check())

	require.NoError(t, i.Stop())
	i.settings["FIDOVAULT_URL"] = "http://" + host
	i.Server = servertest.Start(t, servertest.Options{Env: i.settings})
	assert.Contains(t, expect(t, i.check(), "failed keys.stranded"), "registered for localhost (1 in all)")
}

func redisAt(address, password string) env {
	return env{"FIDOVAULT_REDIS_URL": "redis://:" + password + "@" + address}
}

func TestUnreachableRedis(t *testing.T) {
	report := install(t, "").check(redisAt(closedAddress(), "hunter2"))
	assert.NotContains(t, expect(t, report, "failed redis.unreachable"), "hunter2")
}

func TestRunningRedis(t *testing.T) {
	testenv.Programs(t, "redis-server")
	i, address := install(t, ""), closedAddress()
	with := func(password string) env { return redisAt(address, password) }
	_, port, _ := net.SplitHostPort(address)
	redis := exec.CommandContext(t.Context(), "redis-server",
		"--bind", "127.0.0.1", "--port", port, "--requirepass", "hunter2", "--save", "")
	require.NoError(t, redis.Start())
	t.Cleanup(func() { _ = redis.Wait() })
	redisPasses := func() bool { return slices.Contains(passed(i.check(with("hunter2"))), "redis") }
	require.Eventually(t, redisPasses, time.Minute, 20*time.Millisecond)
	expect(t, i.check(with("wrong")), "failed redis.refused")
}

// strictMailServer refuses every login and every recipient.
type strictMailServer struct{}

func (strictMailServer) Reset()                               {}
func (strictMailServer) Logout() error                        { return nil }
func (strictMailServer) Mail(string, *smtp.MailOptions) error { return nil }
func (strictMailServer) Data(io.Reader) error                 { return nil }
func (strictMailServer) AuthMechanisms() []string             { return []string{sasl.Plain} }

func (strictMailServer) Rcpt(string, *smtp.RcptOptions) error {
	return &smtp.SMTPError{Code: 550, Message: "relaying denied"}
}

func (strictMailServer) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, _, _ string) error { return smtp.ErrAuthFailed }), nil
}

func TestMail(t *testing.T) {
	i, mailbox := install(t, ""), servertest.StartMailbox(t)
	at := func(address string) env {
		_, port, _ := net.SplitHostPort(address)
		return env{"FIDOVAULT_SMTP_PORT": port}
	}
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return strictMailServer{}, nil }))
	server.AllowInsecureAuth, server.TLSConfig = true, &tls.Config{Certificates: []tls.Certificate{*issue(t, nil, nil)}}
	go func() { _ = server.Serve(listener) }()
	defer server.Close()
	strict, startTLS := at(listener.Addr().String()), env{"FIDOVAULT_SMTP_SECURITY": "starttls"}

	assert.Contains(t, passed(i.check(mailbox.Env())), "mail")
	assert.Empty(t, mailbox.All())
	expect(t, i.check(mailbox.Env(), at(closedAddress())), "failed mail.unreachable")
	expect(t, i.check(mailbox.Env(), startTLS), "failed mail.security")
	expect(t, i.check(mailbox.Env(), env{"FIDOVAULT_SMTP_SECURITY": "tls"}), "failed mail.security")
	expect(t, i.check(mailbox.Env(), strict, startTLS), "failed mail.certificate")
	wrongLogin := env{"FIDOVAULT_SMTP_USERNAME": "ann", "FIDOVAULT_SMTP_PASSWORD": "wrong"}
	expect(t, i.check(mailbox.Env(), strict, wrongLogin), "failed mail.login")

	i.mailTo = "ann@example.com"
	expect(t, i.check(), "failed mail.unset")
	assert.Contains(t, expect(t, i.check(mailbox.Env(), strict), "failed mail.rejected"), "relaying denied")
	expect(t, i.check(mailbox.Env()))
	assert.Contains(t, mailbox.Take(t, i.mailTo, "test mail").Body, i.URL)
}
