package setup

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fidovault/fidovault/internal/base/seal"
	"github.com/fidovault/fidovault/internal/base/textfile"
)

// The files in secretsDir.
const (
	serverKey        = "server_key"
	databasePassword = "database_password"
	databaseURL      = "database_url"
	redisPassword    = "redis_password"
	redisURL         = "redis_url"
	mailPassword     = "smtp_password"
	ssoSecret        = "sso/client_secret" //nolint:gosec // the name of a file
)

// chooseSecrets keeps every secret that exists, and makes the rest.
func (p *plan) chooseSecrets() error {
	p.secrets = map[string]string{}
	for _, name := range []string{serverKey, databasePassword, databaseURL, redisPassword, redisURL, mailPassword, ssoSecret} {
		text, err := textfile.Read(filepath.Join(p.dir, secretsDir, name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		p.secrets[name] = strings.TrimSpace(text)
	}
	lost := slices.DeleteFunc([]string{serverKey, databasePassword}, func(name string) bool { return p.secrets[name] != "" })
	if p.earlierURL != nil && len(lost) > 0 {
		err := p.confirm(p.answers.Force, "--force", fmt.Sprintf(
			"This folder was set up before, but %s/ lacks %s. Existing data cannot be opened with new secrets.",
			secretsDir, strings.Join(lost, " and ")), "Make new ones anyway?")
		if err != nil {
			return err
		}
	}
	generated := map[string]string{
		serverKey: seal.NewKey().Encode(), databasePassword: newPassword(), redisPassword: newPassword(),
	}
	for name, fresh := range generated {
		if p.secrets[name] == "" {
			p.secrets[name] = fresh
		}
	}
	if _, err := seal.ParseKey(p.secrets[serverKey]); err != nil {
		return fmt.Errorf("%s/%s: %w", secretsDir, serverKey, err)
	}

	// Traffic stays on the internal network, for whose names no authority issues certificates.
	database := url.URL{
		Scheme: postgres, User: url.UserPassword("fidovault", p.secrets[databasePassword]),
		Host: "database:5432", Path: "/fidovault", RawQuery: "sslmode=disable",
	}
	if p.database == sqlServer {
		database = url.URL{
			Scheme: sqlServer, User: url.UserPassword("sa", p.secrets[databasePassword]),
			Host: "database:1433", RawQuery: "database=fidovault&encrypt=disable",
		}
	}
	p.pointAt(databaseURL, database)
	p.pointAt(redisURL, url.URL{Scheme: "redis", User: url.UserPassword("default", p.secrets[redisPassword]), Host: "redis:6379"})
	return nil
}

// pointAt sets a secret to a container's URL, unless the operator has pointed it at a server of their own.
func (p *plan) pointAt(name string, container url.URL) {
	earlier, err := url.Parse(p.secrets[name])
	if p.secrets[name] == "" || (err == nil && earlier.Hostname() == container.Hostname()) {
		p.secrets[name] = container.String()
	}
}

// readSecret reads the file that a flag names.
func readSecret(flag, file string) (string, error) {
	text, err := textfile.Read(file)
	if err != nil {
		return "", fmt.Errorf("%s: %w", flag, err)
	}
	if text = strings.TrimSpace(text); text == "" {
		return "", fmt.Errorf("%s: %s is empty", flag, file)
	}
	return text, nil
}

// replaceSecret sets a secret that the operator gave. Compose does not notice that a file has changed.
func (p *plan) replaceSecret(name, words, secret string) {
	if earlier := p.secrets[name]; earlier != "" && earlier != secret {
		p.notes = append(p.notes, "Running services read the new "+words+" after: docker compose restart")
	}
	p.secrets[name] = secret
}

// turnOff empties a feature's settings and its secret.
func (p *plan) turnOff(prefix, secret string) {
	for name := range p.env.values() {
		if strings.HasPrefix(name, prefix) {
			p.env.set(name, "")
		}
	}
	p.secrets[secret] = ""
}

// newPassword has 130 random bits. The prefix supplies the kinds of character that SQL Server insists on.
func newPassword() string { return "Fv1-" + rand.Text() }
