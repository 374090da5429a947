// Package setup prepares a folder for docker compose: .env holds the settings, and instance/ the secrets,
// nginx's configuration and the certificate. Everything is checked before anything is written.
package setup

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/fidovault/fidovault/internal/base/config"
)

// Answers holds what the operator said beforehand. An empty field is asked for, or keeps its earlier value.
type Answers struct {
	URL              string
	Database         string
	AcceptEULA       bool
	Replicas         string
	Certificate      string
	CertificateFiles []string
	AcceptACMETerms  bool
	ACMEEmail        string
	ACMEDirectory    string
	HTTPPort         string
	HTTPSPort        string
	Mail             MailAnswers
	SSO              SSOAnswers
	// Force allows changes after which existing security keys or data can no longer be used.
	Force bool
}

// plan is one run: the answers, what an earlier run left, and what was decided.
type plan struct {
	dir     string
	answers Answers
	asker   *Asker
	env     *envFile

	// earlierURL is nil on the first run.
	earlierURL     *url.URL
	url            *url.URL
	database       string
	replicated     bool
	certificate    string
	ownCertificate *tls.Certificate
	secrets        map[string]string
	notes          []string
}

// Run sets up dir and tells the operator what to do next. With a nil asker it asks nothing.
func Run(dir string, answers Answers, asker *Asker, out io.Writer) error {
	if _, err := os.Stat(filepath.Join(dir, baseComposeFile)); err != nil {
		return fmt.Errorf("run setup in fidovault's source folder, or name that with --dir: %w", err)
	}
	env, err := readEnvFile(filepath.Join(dir, envFileName))
	if err != nil {
		return err
	}
	p := &plan{dir: dir, answers: answers, asker: asker, env: env}
	p.earlierURL, _ = config.ParseURL(env.get("FIDOVAULT_URL"))
	for _, step := range []func() error{
		p.chooseURL, p.choosePorts, p.chooseDatabase, p.chooseReplicas, p.chooseCertificate, p.chooseComposeFiles,
		p.chooseSecrets, p.chooseMail, p.chooseSSO, p.checkSettings, p.write,
	} {
		if err := step(); err != nil {
			return err
		}
	}
	_, err = io.WriteString(out, p.summary())
	return err
}

// confirm lets a risky change through only if the operator wants it.
func (p *plan) confirm(given bool, flag, statement, question string) error {
	if given {
		return nil
	}
	if p.asker == nil {
		return fmt.Errorf("%s\nNothing was changed. To go on, add %s", statement, flag)
	}
	if yes, err := p.asker.agrees(statement + "\n" + question); err != nil || yes {
		return err
	}
	return errors.New("nothing was changed")
}

// checkSettings reads .env as the services will, so that a mistake shows now and not in a container's log.
func (p *plan) checkSettings() error {
	var environ []string
	for name, value := range p.env.values() {
		if secret, isFile := strings.CutSuffix(name, "_FILE"); isFile && strings.HasPrefix(name, "FIDOVAULT_") {
			// The path is one inside the containers. Only these secrets have a bearing on other settings.
			if name != mailPasswordVariable && name != ssoSecretVariable || value == "" {
				continue
			}
			name = secret
		}
		environ = append(environ, name+"="+value)
	}
	_, err := config.Load(nil, environ)
	return err
}

func (p *plan) summary() string {
	container := "identity"
	if p.database == sqlite {
		container = singleService
	}
	var text strings.Builder
	fmt.Fprintf(&text, "\nSet up %s/ (database: %s, certificate: %s).\n", p.url, p.database, p.certificate)
	fmt.Fprintf(&text, "Settings are in %s, and secrets in %s/.\n\n", envFileName, secretsDir)
	for _, note := range p.notes {
		text.WriteString(strings.TrimSpace(note) + "\n\n")
	}
	text.WriteString("Start it, or apply the changes:\n\n  docker compose up -d --remove-orphans\n\n")
	text.WriteString("Then get a link with which to create an account:\n\n")
	fmt.Fprintf(&text, "  docker compose exec %s fidovault user invite\n", container)
	return text.String()
}
