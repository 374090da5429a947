package seal_test

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/seal"
)

func TestASealedValueOpensOnlyWithItsKeyAndLabel(t *testing.T) {
	key := seal.NewKey()
	sealed := key.Seal("here", "secret")
	opened, err := key.Open("here", sealed)
	require.NoError(t, err)
	assert.Equal(t, "secret", opened)

	_, err = key.Open("there", sealed)
	require.ErrorIs(t, err, seal.ErrWrongKey)
	_, err = seal.NewKey().Open("here", sealed)
	require.ErrorIs(t, err, seal.ErrWrongKey)
	_, err = key.Open("here", sealed[:8])
	require.ErrorIs(t, err, seal.ErrWrongKey)
}

func TestHashKeepsItsPartsApart(t *testing.T) {
	key := seal.NewKey()
	assert.NotEqual(t, key.Hash("ab", "c"), key.Hash("a", "bc"))
}

func TestProcessesThatStartTogetherAgreeOnTheKey(t *testing.T) {
	dir, keys := t.TempDir(), make([]seal.Key, 8)
	var group sync.WaitGroup
	for i := range keys {
		group.Go(func() {
			var err error
			keys[i], err = seal.InitKey(dir, seal.NewKey())
			assert.NoError(t, err)
		})
	}
	group.Wait()
	for _, key := range keys {
		assert.Equal(t, keys[0], key)
	}
}
