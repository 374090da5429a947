package store_test

import (
	"io/fs"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
)

func TestInspectCreatesNothingAndOnlyOpenMigrates(t *testing.T) {
	opts := store.Options{DataDir: filepath.Join(t.TempDir(), "data")}
	_, err := store.Inspect(t.Context(), opts)
	require.ErrorIs(t, err, fs.ErrNotExist)
	assert.NoDirExists(t, opts.DataDir)

	inspectAfter := func(db *store.DB, err error) *store.Inspection {
		require.NoError(t, err)
		require.NoError(t, db.Close())
		inspection, err := store.Inspect(t.Context(), opts)
		require.NoError(t, err)
		require.NoError(t, inspection.Close())
		return inspection
	}
	assert.Zero(t, inspectAfter(store.OpenAsIs(t.Context(), opts)).Version)
	migrated := inspectAfter(store.Open(t.Context(), opts))
	assert.Positive(t, migrated.Version)
	assert.Equal(t, migrated.Latest, migrated.Version)
}
