package spool_test

import (
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/spool"
)

func TestThePartyThatHoldsTheMostGivesWay(t *testing.T) {
	pool := spool.NewPool(t.TempDir(), spool.Limits{Total: 16, PerParty: 12, FilesPerParty: 2, Step: 4})
	write := func(party, content string) (*spool.File, error) {
		file, err := pool.Open(party)
		if err == nil {
			t.Cleanup(file.Close)
			_, err = file.Write([]byte(content))
		}
		return file, err
	}
	greedy, err := write("greedy", "twelve bytes")
	require.NoError(t, err)
	modest, err := write("modest", "four")
	require.NoError(t, err)
	_, err = write("greedy", "more")
	require.ErrorIs(t, err, spool.ErrNoRoom)

	_, err = write("newcomer", "four")
	require.NoError(t, err)
	_, err = greedy.Write([]byte("more"))
	require.ErrorIs(t, err, spool.ErrNoRoom)
	content, err := io.ReadAll(modest.Reader())
	require.NoError(t, err)
	require.Equal(t, "four", string(content))
}
