package setup

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"net/mail"
	"net/netip"
	"net/url"
	"path"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/net/publicsuffix"

	"github.com/fidovault/fidovault/internal/ops/certfile"
	"github.com/fidovault/fidovault/internal/ops/localcert"
)

// The sources of a certificate.
const (
	letsEncrypt = "letsencrypt"
	own         = "own"
	selfSigned  = "self-signed"
)

const letsEncryptDirectory = "https://acme-v02.api.letsencrypt.org/directory"

func (p *plan) chooseCertificate() error {
	given, usual := p.answers.Certificate, selfSigned
	if isPublicName(p.url.Hostname()) {
		usual = letsEncrypt
	}
	if len(p.answers.CertificateFiles) > 0 {
		given = cmp.Or(given, own)
	} else if p.answers.ACMEDirectory != "" {
		given = cmp.Or(given, letsEncrypt)
	}
	err := p.asker.ask(question{
		flag: "--certificate", text: "Certificate: letsencrypt, own or self-signed",
		given: given, fallback: cmp.Or(p.env.get("CERTIFICATE"), usual),
		accept: func(answer string) (err error) {
			p.certificate, err = choice(answer, letsEncrypt, own, selfSigned)
			return
		},
	})
	if err != nil {
		return err
	}
	switch {
	case p.certificate == own:
		err = p.chooseOwnCertificate()
	case len(p.answers.CertificateFiles) > 0:
		err = fmt.Errorf("--certificate-files cannot be combined with --certificate %s", p.certificate)
	case p.certificate == letsEncrypt:
		err = p.chooseAuthority()
	}
	p.env.set("CERTIFICATE", p.certificate)
	return err
}

// isPublicName reports whether a public authority could certify host.
func isPublicName(host string) bool {
	if _, err := netip.ParseAddr(host); err == nil || !strings.Contains(host, ".") {
		return false
	}
	top := host[strings.LastIndex(host, ".")+1:]
	_, delegated := publicsuffix.PublicSuffix("name." + top)
	return delegated && top != "arpa"
}

func (p *plan) chooseAuthority() error {
	earlier := p.env.get("ACME_DIRECTORY")
	directory := cmp.Or(clean(p.answers.ACMEDirectory), earlier, letsEncryptDirectory)
	if parsed, err := url.Parse(directory); err != nil || parsed.Scheme != "https" || parsed.Host == "" {
		return fmt.Errorf("--acme-directory: %q is not an https:// URL", directory)
	}
	host, terms := p.url.Hostname(), "The authority at "+directory+" issues certificates under its own terms."
	if directory == letsEncryptDirectory {
		terms = "Let's Encrypt issues certificates under its subscriber agreement: https://letsencrypt.org/repository/"
		if !isPublicName(host) {
			return fmt.Errorf("%s is not a public host name, so Let's Encrypt cannot issue a certificate for it: "+
				"choose --certificate self-signed or own", host)
		}
	}
	accepted := p.answers.AcceptACMETerms || directory == earlier
	if err := p.confirm(accepted, "--accept-acme-terms", terms, "Do you accept?"); err != nil {
		return err
	}
	p.env.set("ACME_DIRECTORY", directory)
	if email := clean(p.answers.ACMEEmail); email != "" {
		address, err := mail.ParseAddress(email)
		if err != nil {
			return fmt.Errorf("--acme-email: %q is not a mail address", email)
		}
		p.env.set("ACME_EMAIL", address.Address)
	}
	p.notes = append(p.notes, fmt.Sprintf("The certificate is ordered when the containers start.\n"+
		"%s must point to this machine, and its port 80 must be forwarded to port %s here.\n"+
		"To see the result: docker compose logs acme", host, p.env.get("HTTP_PORT")))
	return nil
}

func (p *plan) chooseOwnCertificate() error {
	text, keep := "Files with the certificate, its chain and its key, separated by commas", p.env.get("CERTIFICATE") == own
	if keep {
		text += " (empty keeps the present one)"
	}
	return p.asker.ask(question{
		flag: "--certificate-files", text: text, given: strings.Join(p.answers.CertificateFiles, ","),
		accept: func(answer string) error {
			var paths []string
			for file := range strings.FieldsFuncSeq(answer, func(r rune) bool { return r == ',' }) {
				paths = append(paths, clean(file))
			}
			if len(paths) == 0 && !keep {
				return errors.New("name the files that hold the certificate and its key")
			} else if len(paths) == 0 {
				paths = []string{filepath.Join(p.dir, tlsDir, certfile.Name)}
			}
			certificate, err := certfile.Import(paths...)
			if errors.Is(err, fs.ErrNotExist) {
				return fmt.Errorf("%w (docker/setup sees only files inside this folder)", err)
			} else if err != nil {
				return err
			}
			p.ownCertificate = &certificate
			return certfile.Check(certificate.Leaf, p.url.Hostname(), time.Now())
		},
	})
}

// makeCertificate returns nil when the acme container supplies the certificate.
func (p *plan) makeCertificate() (*tls.Certificate, error) {
	switch p.certificate {
	case own:
		p.notes = append(p.notes, fmt.Sprintf(
			"Your certificate expires on %s. Run setup again with the next one, and nginx loads it automatically.",
			p.ownCertificate.Leaf.NotAfter.Format(time.DateOnly)))
		return p.ownCertificate, nil
	case selfSigned:
		certificate, fresh, err := localcert.Ensure(filepath.Join(p.dir, selfSignedDir), []string{p.url.Hostname()}, time.Now())
		if fresh {
			p.notes = append(p.notes, localcert.TrustAdvice(path.Join("$PWD", selfSignedDir, localcert.AuthorityFile)))
		}
		return &certificate, err
	}
	return nil, nil
}
