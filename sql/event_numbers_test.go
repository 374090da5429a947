package sql_test

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/store"
	"github.com/fidovault/fidovault/internal/base/store/storetest"
	migrations "github.com/fidovault/fidovault/sql"
)

func TestAStoredAcceptanceKeepsItsMeaning(t *testing.T) {
	storetest.Each(t, func(t *testing.T, opts store.Options) {
		db, err := store.OpenAsIs(t.Context(), opts)
		require.NoError(t, err)
		defer db.Close()
		require.NoError(t, db.MigrateTo(t.Context(), migrations.Migrations, 6))
		require.NoError(t, db.Write(t.Context(), func(tx *gorm.DB) error {
			return store.Insert(tx, []store.Event{
				{ID: uuid.New(), Type: 1501, Date: db.Now()}, {ID: uuid.New(), Type: 1524, Date: db.Now()},
			})
		}))
		require.NoError(t, db.MigrateTo(t.Context(), migrations.Migrations, 7))

		var types []audit.Type
		require.NoError(t, db.Read(t.Context()).Model(&store.Event{}).Pluck("Type", &types).Error)
		assert.ElementsMatch(t, []audit.Type{audit.MemberConfirmed, audit.MemberAccepted}, types)
	})
}
