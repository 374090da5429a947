package store

import (
	"context"
	"reflect"
	"slices"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

const (
	// idsPerStatement keeps an IN list under every dialect's parameter limit.
	idsPerStatement = 200
	sweepBatch      = 100
)

// Optional returns the one row that a query can match, or nil.
func Optional[Row any](query *gorm.DB) (*Row, error) {
	row := new(Row)
	if result := query.Find(row); result.Error != nil || result.RowsAffected == 0 {
		return nil, result.Error
	}
	return row, nil
}

// One returns the one row that a query can match, or the error missing.
func One[Row any](query *gorm.DB, missing error) (*Row, error) {
	row, err := Optional[Row](query)
	if err == nil && row == nil {
		return nil, missing
	}
	return row, err
}

// Insert adds rows in as few statements as the dialect allows.
func Insert[Row any](tx *gorm.DB, rows []Row) error {
	dialects := map[string]dialect{"sqlite": sqlite{}, "postgres": postgres{}, "sqlserver": sqlServer{}}
	limit := dialects[tx.Name()].maxParameters()
	for batch := range slices.Chunk(rows, limit/reflect.TypeFor[Row]().NumField()) {
		if err := tx.Create(&batch).Error; err != nil {
			return err
		}
	}
	return nil
}

// InBatches calls run with portions of ids that fit an IN list, and sums the rows that its statements touched.
func InBatches[ID any](ids []ID, run func(ids []ID) *gorm.DB) (rows int, err error) {
	for batch := range slices.Chunk(ids, idsPerStatement) {
		result := run(batch)
		if result.Error != nil {
			return 0, result.Error
		}
		rows += int(result.RowsAffected)
	}
	return rows, nil
}

// Distinct returns values without their repeats, in the order of first appearance.
func Distinct[T comparable](values []T) []T {
	seen := make(map[T]bool, len(values))
	return slices.DeleteFunc(slices.Clone(values), func(value T) bool {
		repeated := seen[value]
		seen[value] = true
		return repeated
	})
}

// Affected turns a conditional write that matched no row into the error missing.
func Affected(result *gorm.DB, missing error) error {
	if result.Error == nil && result.RowsAffected == 0 {
		return missing
	}
	return result.Error
}

// Sweep deletes the rows whose date column has passed, in batches so that no transaction is long.
// Several processes may sweep at once.
func Sweep[Row, ID any](ctx context.Context, db *DB, column string) error {
	return SweepUntil[Row, ID](ctx, db, column, db.Now())
}

// SweepUntil is Sweep for the rows whose date is not after until.
func SweepUntil[Row, ID any](ctx context.Context, db *DB, column string, until time.Time) error {
	expired := clause.Lte{Column: column, Value: until}
	for {
		var ids []ID
		err := db.Read(ctx).Model(new(Row)).Where(expired).Limit(sweepBatch).Pluck("Id", &ids).Error
		if err != nil || len(ids) == 0 {
			return err
		}
		err = db.Write(ctx, func(tx *gorm.DB) error {
			return tx.Where(`"Id" IN ?`, ids).Where(expired).Delete(new(Row)).Error
		})
		if err != nil {
			return err
		}
	}
}

// Delete deletes the rows of a query that names its model.
func Delete(query *gorm.DB) *gorm.DB { return query.Delete(query.Statement.Model) }
