package admin

import (
	"context"
	"crypto/x509"
	"fmt"
	"os"
	"path/filepath"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/version"
	"github.com/fidovault/fidovault/internal/ops/backup"
	"github.com/fidovault/fidovault/internal/ops/doctor"
	"github.com/fidovault/fidovault/internal/ops/localcert"
)

// Overview is the server at a glance.
type Overview struct {
	Version       string         `json:"version"`
	Database      string         `json:"database"`
	Signups       config.Signups `json:"signups"`
	Mail          bool           `json:"mail"`
	Accounts      int64          `json:"accounts"`
	Organizations int64          `json:"organizations"`
	// Compromised counts the accounts that have such a key.
	Compromised int64         `json:"compromised"`
	Backup      backup.Status `json:"backup"`
}

// Overview returns the counts, and how backups are doing.
func (s *Service) Overview(ctx context.Context) (overview Overview, err error) {
	overview = Overview{Version: version.String(), Database: s.DB.Dialect(), Signups: s.Config.Signups, Mail: s.Mail.Enabled()}
	tx := s.DB.Read(ctx)
	if overview.Accounts, err = count(tx.Model(&store.User{})); err != nil {
		return overview, err
	}
	if overview.Organizations, err = count(tx.Model(&store.Organization{})); err != nil {
		return overview, err
	}
	if overview.Compromised, err = count(filters["compromised"](tx).Model(&store.User{})); err != nil {
		return overview, err
	}
	overview.Backup, err = backup.ReadStatus(ctx, s.DB)
	return overview, err
}

// runDoctor checks the server's own URL and backends. The request cannot choose where it connects.
func runDoctor(c *httpx.Context) error {
	o := operatorOf(c)
	if err := o.note(c.Ctx(), audit.DoctorRun); err != nil {
		return err
	}
	roots, err := ownRoots(o.Config)
	if err != nil {
		return fmt.Errorf("read the local certificate authority: %w", err)
	}
	options := doctor.Options{URL: o.Config.URL, Settings: o.Config, Connect: o.Config.Admin.DoctorConnect, Roots: roots}
	return c.JSON(map[string]doctor.Report{"findings": doctor.Run(c.Ctx(), options)})
}

// ownRoots returns the authority of the server's local certificate, or nil for the system's.
func ownRoots(cfg *config.Config) (*x509.CertPool, error) {
	if !cfg.LocalTLS {
		return nil, nil
	}
	authority, err := os.ReadFile(filepath.Join(cfg.DataDir, "tls", localcert.AuthorityFile))
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(authority)
	return roots, err
}
