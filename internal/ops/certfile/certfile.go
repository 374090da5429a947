// Package certfile reads and writes the file that nginx serves: a certificate chain and its key.
package certfile

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"os"
	"path/filepath"
)

// Name is the file's name in nginx's certificate folder.
const Name = "certificate.pem"

// Load reads the file in dir.
func Load(dir string) (tls.Certificate, error) {
	path := filepath.Join(dir, Name)
	return tls.LoadX509KeyPair(path, path)
}

// Encode returns the file's content.
func Encode(certificate tls.Certificate) ([]byte, error) {
	var content []byte
	for _, der := range certificate.Certificate {
		content = append(content, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})...)
	}
	key, err := x509.MarshalPKCS8PrivateKey(certificate.PrivateKey)
	return append(content, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...), err
}

// Replace writes a file so that a reader, even after a crash, finds either the old content or the new.
func Replace(path string, content []byte, mode os.FileMode) error {
	draft, err := os.CreateTemp(filepath.Dir(path), ".draft-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	_, err = draft.Write(content)
	if err = errors.Join(err, draft.Chmod(mode), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}
