package setup

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"text/template"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/ops/certfile"
	"github.com/fidovault/fidovault/nginx"
)

// What setup writes, relative to the compose file.
const (
	envFileName   = ".env"
	instanceDir   = "instance"
	secretsDir    = instanceDir + "/secrets"
	nginxDir      = instanceDir + "/nginx"
	tlsDir        = instanceDir + "/tls"
	selfSignedDir = instanceDir + "/self-signed"
	webVaultDir   = instanceDir + "/web-vault"
)

// write closes instanceDir to the host's other users, and leaves what is inside readable. Docker mounts those files
// without passing through instanceDir, so each container can read its own, whichever user it runs as.
func (p *plan) write() error {
	folders := []string{instanceDir, secretsDir, secretsDir + "/sso", webVaultDir, tlsDir, nginxDir, nginxDir + "/local"}
	for _, folder := range folders {
		mode := os.FileMode(0o755)
		if folder == instanceDir {
			mode = 0o700
		}
		folder = filepath.Join(p.dir, folder)
		if err := errors.Join(os.MkdirAll(folder, mode), os.Chmod(folder, mode)); err != nil {
			return err
		}
	}
	files, err := p.instanceFiles()
	if err != nil {
		return err
	}
	for name, content := range files {
		if err := p.replace(name, content, 0o644); err != nil {
			return fmt.Errorf("write %s: %w", name, err)
		}
	}
	// The settings are written last, because they mark the folder as set up.
	if err := p.replace(envFileName, p.env.bytes(), 0o600); err != nil {
		return fmt.Errorf("write %s: %w", envFileName, err)
	}
	return chownToFolderOwner(p.dir, envFileName, instanceDir)
}

func (p *plan) instanceFiles() (map[string][]byte, error) {
	conf, err := p.nginxConf()
	if err != nil {
		return nil, fmt.Errorf("generate the nginx configuration: %w", err)
	}
	files := map[string][]byte{nginxDir + "/nginx.conf": conf, nginxDir + "/run.sh": []byte(nginx.RunScript)}
	for name, secret := range p.secrets {
		files[path.Join(secretsDir, name)] = []byte(secret + "\n")
	}
	certificate, err := p.makeCertificate()
	if certificate != nil && err == nil {
		files[path.Join(tlsDir, certfile.Name)], err = certfile.Encode(*certificate)
	}
	return files, err
}

// replace leaves an unchanged file in place, since running containers have it mounted.
func (p *plan) replace(name string, content []byte, mode os.FileMode) error {
	file := filepath.Join(p.dir, name)
	if earlier, err := os.ReadFile(filepath.Clean(file)); err == nil && bytes.Equal(earlier, content) {
		return os.Chmod(file, mode)
	}
	return certfile.Replace(file, content, mode)
}

// site is the data for nginx's template. ParseURL rejects every character that is special to nginx.
type site struct {
	Origin, Path     string
	ACME, Replicated bool
	single           bool
}

// Address returns where a service listens. With replicas, nginx completes the name at each request.
func (s site) Address(service string) string {
	if s.single {
		service = singleService
	}
	if s.Replicated {
		service += "${replicas}"
	}
	return service + ":8080"
}

func (p *plan) nginxConf() ([]byte, error) {
	conf, err := template.New("nginx.conf").Parse(nginx.Template)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = conf.Execute(&text, site{
		Origin: config.Origin(p.url), Path: p.url.Path,
		ACME: p.certificate == letsEncrypt, Replicated: p.replicated, single: p.database == sqlite,
	})
	return text.Bytes(), err
}
