package cli

import (
	"maps"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/server/servertest"
)

func TestACommandSendsItsMailBeforeItEnds(t *testing.T) {
	here, mailbox := newInstallation(t, ""), servertest.StartMailbox(t)
	maps.Copy(here, mailbox.Env())
	require.NoError(t, here.start(t).Stop())
	_, _, err := here.run(t, nil, "user", "invite", "new@example.com", "--mail")
	require.NoError(t, err)
	assert.Len(t, mailbox.All(), 1)
}
