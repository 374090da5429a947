package files

import (
	"database/sql"
	"fmt"
	"math"
	"net/http"
	"time"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
)

const (
	// OwnerShares is how many times the limit of one organization applies to all organizations of one owner.
	OwnerShares = 5

	maxOwnersChecked = 20
	// refusalLifetime keeps a full server from measuring everything again for each write that it refuses.
	refusalLifetime = time.Minute
)

var errTotal = &httpx.Error{
	Status:  http.StatusInsufficientStorage,
	Message: "The server has reached the storage limit that its operator set. Delete something, or tell the operator.",
}

// shortage is the room that was left when a write was last refused.
type shortage struct {
	room  int64
	until time.Time
}

// Measure returns the number of a query's rows, and the length of the text in one of their columns.
func (s *Service) Measure(rows *gorm.DB, column string) (used limit.Usage, _ error) {
	length := "OCTET_LENGTH"
	if s.db.Dialect() == "sqlserver" {
		length = "LEN"
	}
	err := rows.Select(`COUNT(*) AS "Entries", COALESCE(SUM(CAST(` + length + `("` + column + `") AS BIGINT)), 0) AS "Bytes"`).
		Scan(&used).Error
	if err != nil {
		return used, fmt.Errorf("measure the stored data: %w", err)
	}
	return used, nil
}

// Within runs write, and returns refusal if that made the measure of rows grow past ceiling.
func (s *Service) Within(rows func() *gorm.DB, column string, ceiling limit.Usage, refusal error, write func() error) error {
	before, err := s.Measure(rows(), column)
	if err != nil {
		return err
	}
	if err := write(); err != nil {
		return err
	}
	after, err := s.Measure(rows(), column)
	if err == nil && after.Less(before).Exceeds(ceiling.Less(before)) {
		return refusal
	}
	return err
}

// CheckTotal refuses to add size bytes of items or files if that would pass the operator's limit for the server.
func (s *Service) CheckTotal(tx *gorm.DB, size int64) error {
	if s.config.Storage.Total == 0 || size <= 0 {
		return nil
	}
	if last := s.shortage.Load(); last != nil && size > last.room && s.db.Now().Before(last.until) {
		return errTotal
	}
	var used limit.Usage
	fits, err := s.total.Admit(uuid.Nil, limit.Usage{Bytes: size}, func() (_ limit.Usage, err error) {
		if used, err = s.Measure(tx.Model(&store.Cipher{}), "Data"); err != nil {
			return used, err
		}
		inFiles, err := sizeOf(tx.Model(&store.File{}))
		used.Bytes += inFiles
		return used, err
	})
	if err != nil || fits {
		return err
	}
	s.shortage.Store(&shortage{s.config.Storage.Total - used.Bytes, s.db.Now().Add(refusalLifetime)})
	return errTotal
}

// UsedByOwner measures all organizations of each owner of an organization, and returns the smallest result. One owner
// with room is enough, so nobody can stop an organization by filling others. An account has no owners, and gives 0.
func UsedByOwner(tx *gorm.DB, organization uuid.UUID, measure func(organizationIDs *gorm.DB) (int64, error)) (int64, error) {
	ownerships := func() *gorm.DB {
		return tx.Model(&store.Membership{}).Where(`"Role" = ? AND "UserId" IS NOT NULL`, store.RoleOwner)
	}
	var owners []uuid.UUID
	err := ownerships().Where(`"OrganizationId" = ?`, organization).Order(`"CreationDate"`).Limit(maxOwnersChecked).
		Pluck("UserId", &owners).Error
	if err != nil || len(owners) == 0 {
		return 0, err
	}
	least := int64(math.MaxInt64)
	for _, owner := range owners {
		used, err := measure(ownerships().Where(`"UserId" = ?`, owner).Select(`"OrganizationId"`))
		if err != nil {
			return 0, err
		}
		least = min(least, used)
	}
	return least, nil
}

// checkOwners keeps an account from multiplying its quota by founding organizations.
func (s *Service) checkOwners(tx *gorm.DB, organization uuid.UUID, size int64) error {
	used, err := UsedByOwner(tx, organization, func(organizationIDs *gorm.DB) (int64, error) {
		return sizeOf(tx.Model(&store.File{}).Where(`"OwnerId" IN (?)`, organizationIDs))
	})
	if most := OwnerShares * s.config.Storage.Quota; err == nil && used+size > most {
		return httpx.Invalid("Not enough storage: all organizations of one owner may hold %s together.", SizeName(most))
	}
	return err
}

func sizeOf(files *gorm.DB) (int64, error) {
	var size sql.NullInt64
	err := files.Select(`SUM("Size")`).Scan(&size).Error
	return size.Int64, err
}
