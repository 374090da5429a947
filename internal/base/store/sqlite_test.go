package store

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
)

type work = func(tx *gorm.DB) error

func openWithNumbers(t *testing.T) *DB {
	db, err := Open(t.Context(), Options{DataDir: t.TempDir()})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	create := func(tx *gorm.DB) error { return tx.Exec("CREATE TABLE numbers (n INTEGER PRIMARY KEY)").Error }
	require.NoError(t, db.Write(t.Context(), create))
	return db
}

func add(n int, then work) work {
	return func(tx *gorm.DB) error {
		if err := tx.Exec("INSERT INTO numbers VALUES (?)", n).Error; err != nil || then == nil {
			return err
		}
		return then(tx)
	}
}

func numbers(t *testing.T, db *DB) (stored []int) {
	assert.NoError(t, db.Read(t.Context()).Table("numbers").Order("n").Pluck("n", &stored).Error)
	return stored
}

// inOneGroup has the works queue behind a write of 0, so that all share its commit. It returns that one's error first.
func inOneGroup(t *testing.T, db *DB, works ...work) []error {
	errs := make([]error, 1+len(works))
	var writers sync.WaitGroup
	errs[0] = db.Write(t.Context(), add(0, func(*gorm.DB) error {
		for i, queued := range works {
			writers.Go(func() {
				defer func() {
					if recovered := recover(); recovered != nil {
						errs[1+i] = fmt.Errorf("panic: %v", recovered)
					}
				}()
				errs[1+i] = db.Write(t.Context(), queued)
			})
		}
		for int(db.commits.waiting.Load()) < len(works) {
			runtime.Gosched()
		}
		db.commits.open.started = time.Now().Add(time.Hour)
		return nil
	}))
	writers.Wait()
	return errs
}

func TestWritesThatShareACommitFailAlone(t *testing.T) {
	db, refusal := openWithNumbers(t), errors.New("refused")
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	errs := inOneGroup(t, db,
		add(1, func(*gorm.DB) error { return refusal }),
		add(2, func(*gorm.DB) error { panic("a bug") }),
		add(3, add(0, nil)),
		add(4, func(tx *gorm.DB) error { return add(5, nil)(tx.WithContext(ended)) }),
		add(6, func(*gorm.DB) error {
			assert.Empty(t, numbers(t, db), "nothing is committed yet")
			return nil
		}),
	)
	assert.NoError(t, errs[0])
	assert.ErrorIs(t, errs[1], refusal)
	assert.EqualError(t, errs[2], "panic: a bug")
	assert.ErrorIs(t, errs[3], ErrDuplicate)
	assert.ErrorIs(t, errs[4], context.Canceled)
	assert.NoError(t, errs[5])
	assert.Equal(t, []int{0, 6}, numbers(t, db))
}

func TestALostTransactionFailsEveryWriteInIt(t *testing.T) {
	db := openWithNumbers(t)
	errs := inOneGroup(t, db, add(1, func(tx *gorm.DB) error {
		return tx.Exec("INSERT OR ROLLBACK INTO numbers VALUES (1)").Error
	}))
	assert.ErrorContains(t, errs[0], "the transaction was lost")
	assert.ErrorContains(t, errs[1], "the transaction was lost")
	require.NoError(t, db.Write(t.Context(), add(2, nil)))
	assert.Equal(t, []int{2}, numbers(t, db))
}

// SQLite ends the transaction when the disk is full, and would commit a later statement of the same work by itself.
func TestNothingIsStoredAfterAFullDiskHasEndedTheTransaction(t *testing.T) {
	db := openWithNumbers(t)
	require.NoError(t, db.Write(t.Context(), func(tx *gorm.DB) error {
		return tx.Exec("CREATE TABLE large (bytes); PRAGMA max_page_count = 500").Error
	}))
	errs := inOneGroup(t, db, func(tx *gorm.DB) error {
		return errors.Join(tx.Exec("INSERT INTO large VALUES (randomblob(4000000))").Error, add(1, nil)(tx))
	})
	assert.ErrorContains(t, errs[0], "disk is full")
	assert.ErrorContains(t, errs[1], "disk is full")
	require.NoError(t, db.Write(t.Context(), add(2, nil)))
	assert.Equal(t, []int{2}, numbers(t, db))
}

func TestAFailedCommitFailsEveryWriteInIt(t *testing.T) {
	db := openWithNumbers(t)
	errs := inOneGroup(t, db, func(tx *gorm.DB) error {
		const create = "CREATE TABLE late (n REFERENCES numbers DEFERRABLE INITIALLY DEFERRED);"
		return tx.Exec(create + " INSERT INTO late VALUES (9)").Error
	})
	assert.ErrorContains(t, errs[0], "commit the transaction: ")
	assert.ErrorIs(t, errs[0], ErrForeignKey)
	assert.ErrorIs(t, errs[1], ErrForeignKey)
	require.NoError(t, db.Write(t.Context(), add(2, nil)))
	assert.Equal(t, []int{2}, numbers(t, db))
}

func TestAPreparedStatementServesItsOwnLoopAndOutlivesEviction(t *testing.T) {
	db := openWithNumbers(t)
	require.NoError(t, db.Write(t.Context(), add(1, add(2, nil))))
	var pairs [][2]int
	each := func(tx *gorm.DB, visit func(n int)) {
		rows, err := tx.Raw("SELECT n FROM numbers ORDER BY n").Rows()
		require.NoError(t, err)
		defer rows.Close()
		for rows.Next() {
			var n int
			require.NoError(t, rows.Scan(&n))
			visit(n)
		}
		require.NoError(t, rows.Err())
	}
	require.NoError(t, db.Snapshot(t.Context(), func(tx *gorm.DB) error {
		each(tx, func(outer int) {
			each(tx, func(inner int) { pairs = append(pairs, [2]int{outer, inner}) })
			for i := range 2 * keptStatements {
				require.NoError(t, tx.Exec(fmt.Sprint("SELECT ", i)).Error)
			}
		})
		return nil
	}))
	assert.Equal(t, [][2]int{{1, 1}, {1, 2}, {2, 1}, {2, 2}}, pairs)
}
