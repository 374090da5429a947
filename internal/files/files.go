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

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/auth"
	"github.com/fidovault/fidovault/internal/blob"
	"github.com/fidovault/fidovault/internal/config"
	"github.com/fidovault/fidovault/internal/httpx"
	"github.com/fidovault/fidovault/internal/limit"
	"github.com/fidovault/fidovault/internal/store"
)

const (
	// encryptionOverhead covers the header and padding, which some clients leave out of the size that they state.
	encryptionOverhead = 1 + 16 + 32 + 16

	// inUse is the condition on File that something refers to it. A new kind of owner must be added here.
	inUse = `(EXISTS (SELECT 1 FROM "Attachment" WHERE "Attachment"."Id" = "File"."Id") OR ` +
		`EXISTS (SELECT 1 FROM "Send" WHERE "Send"."FileId" = "File"."Id"))`
)

// Service is the file store.
type Service struct {
	config                     *config.Config
	db                         *store.DB
	auth                       *auth.Service
	blobs                      blob.Store
	perFile, perAccount, inAll *limit.Gate // on uploads
}

// New returns the service.
func New(cfg *config.Config, db *store.DB, auth *auth.Service, blobs blob.Store) *Service {
	return &Service{cfg, db, auth, blobs, limit.NewGate(1, 0), limit.NewGate(4, 16), limit.NewGate(32, 64)}
}

// Backup returns the stored files as backups see them.
func (s *Service) Backup(log *slog.Logger) Backup { return NewBackup(s.blobs, log) }

// Reserve makes room for a file in owner's quota, inside a WriteAs transaction that also makes something refer to it.
func (s *Service) Reserve(tx *gorm.DB, owner *store.User, size int64) (*store.File, error) {
	limits := s.config.Storage
	if limits.MaxFileSize == 0 {
		return nil, httpx.Invalid("This server takes no files.")
	}
	if size <= 0 {
		return nil, httpx.Invalid("The file's size is required, and must be above zero.")
	}
	if size > limits.MaxFileSize+encryptionOverhead {
		return nil, httpx.Invalid("The file is too large: this server takes at most %s.", SizeName(limits.MaxFileSize))
	}
	// Deleted files stay for some hours, so they are counted too, against twice the quota.
	var used, held sql.NullInt64
	if err := tx.Model(&store.File{}).Select(`SUM("Size")`).Where(`"OwnerId" = ?`, owner.ID).Scan(&held).Error; err != nil {
		return nil, err
	}
	if err := tx.Model(&store.File{}).Select(`SUM("Size")`).Where(`"OwnerId" = ?`, owner.ID).Where(inUse).Scan(&used).Error; err != nil {
		return nil, err
	}
	if used.Int64+size > limits.Quota {
		return nil, httpx.Invalid("Not enough storage: %s of your %s are in use.", SizeName(used.Int64), SizeName(limits.Quota))
	}
	if held.Int64+size > 2*limits.Quota {
		return nil, httpx.Invalid("Not enough storage: your deleted files are still being removed. Try again in some hours.")
	}
	file := &store.File{ID: uuid.New(), OwnerID: owner.ID, Size: size, CreationDate: s.db.Now()}
	return file, tx.Create(file).Error
}

// SizeName writes a size as clients show it, such as "1.5 MB".
func SizeName(size int64) string {
	units, amount := []string{"Bytes", "KB", "MB", "GB", "TB"}, float64(size)
	for len(units) > 1 && amount >= 1024 {
		units, amount = units[1:], amount/1024
	}
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%.2f", amount), "0"), ".") + " " + units[0]
}
