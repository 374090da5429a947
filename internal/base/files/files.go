// Package files moves encrypted files between clients and the blob store, for attachments and Sends alike.
//
// A file is reserved in the transaction that makes its attachment or Send, uploaded after it, and counts as there
// only once it is stored whole. Deleting needs no step here: a file that nothing refers to is swept.
package files

import (
	"database/sql"
	"fmt"
	"log/slog"
	"strings"
	"sync/atomic"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/blob"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
)

const (
	// encryptionOverhead covers the header and padding, which some clients leave out of the size that they state.
	encryptionOverhead = 1 + 16 + 32 + 16
	// maxFiles bounds the rows of one owner, which the quota does not if the files are tiny.
	maxFiles = 50_000

	// inUse is the condition on File that something refers to it. A new kind of owner must be added here.
	inUse = `(EXISTS (SELECT 1 FROM "Attachment" WHERE "Attachment"."Id" = "File"."Id") OR ` +
		`EXISTS (SELECT 1 FROM "Send" WHERE "Send"."FileId" = "File"."Id"))`
)

// Service is the file store.
type Service struct {
	config              *config.Config
	db                  *store.DB
	auth                *auth.Service
	blobs               blob.Store
	perFile, perAccount *limit.Gate // on uploads
	total               limit.Meter
	shortage            atomic.Pointer[shortage]
}

// New returns the service.
func New(cfg *config.Config, db *store.DB, auth *auth.Service, blobs blob.Store) *Service {
	return &Service{
		config: cfg, db: db, auth: auth, blobs: blobs,
		perFile: limit.NewGate(1, 0), perAccount: limit.NewGate(4, 16),
		total: limit.Meter{Ceiling: limit.Usage{Bytes: cfg.Storage.Total}, Step: limit.Usage{Bytes: cfg.Storage.Total / 100}},
	}
}

// Backup returns the stored files as backups see them.
func (s *Service) Backup(log *slog.Logger) Backup { return NewBackup(s.blobs, log) }

// Reserve is ReserveFor with a user as the owner.
func (s *Service) Reserve(tx *gorm.DB, owner *store.User, size int64) (*store.File, error) {
	return s.ReserveFor(tx, owner.ID, size)
}

// ReserveFor makes room for a file in the quota of a user or an organization, inside a transaction that holds
// the owner's row and also makes something refer to the file.
func (s *Service) ReserveFor(tx *gorm.DB, owner uuid.UUID, size int64) (*store.File, error) {
	limits := s.config.Storage
	if limits.MaxFileSize == 0 {
		return nil, httpx.Invalid("This server does not accept files.")
	}
	if size <= 0 {
		return nil, httpx.Invalid("The file's size is required, and must be above zero.")
	}
	if size > limits.MaxFileSize+encryptionOverhead {
		return nil, httpx.Invalid("The file is too large: this server accepts at most %s.", SizeName(limits.MaxFileSize))
	}
	if err := s.checkQuota(tx, owner, size); err != nil {
		return nil, err
	}
	if err := s.CheckTotal(tx, size); err != nil {
		return nil, err
	}
	file := &store.File{ID: uuid.New(), OwnerID: owner, Size: size, CreationDate: s.db.Now()}
	return file, tx.Create(file).Error
}

// Transfer counts files against another owner's quota, if they fit.
func (s *Service) Transfer(tx *gorm.DB, files []uuid.UUID, owner uuid.UUID) error {
	var size int64
	_, err := store.InBatches(files, func(ids []uuid.UUID) *gorm.DB {
		var batch sql.NullInt64
		result := tx.Model(&store.File{}).Select(`SUM("Size")`).Where(`"Id" IN ?`, ids).Scan(&batch)
		size += batch.Int64
		return result
	})
	if err != nil || len(files) == 0 {
		return err
	}
	if err := s.checkQuota(tx, owner, size); err != nil {
		return err
	}
	_, err = store.InBatches(files, func(ids []uuid.UUID) *gorm.DB {
		return tx.Model(&store.File{}).Where(`"Id" IN ?`, ids).Update("OwnerId", owner)
	})
	return err
}

func (s *Service) checkQuota(tx *gorm.DB, owner uuid.UUID, size int64) error {
	quota := s.config.Storage.Quota
	// Deleted files stay for some hours, so they are counted too, against twice the quota.
	owned := func() *gorm.DB { return tx.Model(&store.File{}).Where(`"OwnerId" = ?`, owner) }
	var held limit.Usage
	if err := owned().Select(`COUNT(*) AS "Entries", COALESCE(SUM("Size"), 0) AS "Bytes"`).Scan(&held).Error; err != nil {
		return err
	}
	used, err := sizeOf(owned().Where(inUse))
	if err != nil {
		return err
	}
	if held.Entries >= maxFiles {
		return httpx.Invalid("A vault may have at most %d files. Deleted files count for a few more hours.", maxFiles)
	}
	if used+size > quota {
		return httpx.Invalid("Not enough storage: %s of your %s are in use.", SizeName(used), SizeName(quota))
	}
	if held.Bytes+size > 2*quota {
		return httpx.Invalid("Not enough storage: your deleted files are still being removed. Try again in a few hours.")
	}
	return s.checkOwners(tx, owner, size)
}

// SizeName writes a size as clients show it, such as "1.5 MB".
func SizeName(size int64) string {
	units, amount := []string{"Bytes", "KB", "MB", "GB", "TB"}, float64(size)
	for len(units) > 1 && amount >= 1024 {
		units, amount = units[1:], amount/1024
	}
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%.2f", amount), "0"), ".") + " " + units[0]
}
