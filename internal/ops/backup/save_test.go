package backup

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"
	"filippo.io/age/armor"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
)

func newIdentity(t *testing.T) *age.X25519Identity {
	t.Helper()
	identity, err := age.GenerateX25519Identity()
	require.NoError(t, err)
	return identity
}

func saved(t *testing.T, source Source) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "backup")
	result, err := source.Save(t.Context(), path)
	require.NoError(t, err)
	require.Equal(t, Progress{Stage: "verifying", Header: result.Header, Rows: result.Header.Rows("")}, result)
	info, err := os.Stat(path)
	require.NoError(t, err)
	require.EqualValues(t, 0o600, info.Mode().Perm())
	backup, err := os.ReadFile(path)
	require.NoError(t, err)
	return backup
}

func TestOnlyItsRecipientsOpenABackup(t *testing.T) {
	source, first, second := filledSQLite(t), newIdentity(t), newIdentity(t)
	source.Recipients = []age.Recipient{first.Recipient(), second.Recipient()}
	backup := saved(t, source)
	assert.NoError(t, verify(t.Context(), backup, first))
	assert.NoError(t, verify(t.Context(), backup, newIdentity(t), second))
	assert.ErrorIs(t, verify(t.Context(), backup, newIdentity(t)), ErrWrongIdentity)
	assert.ErrorIs(t, verify(t.Context(), backup, new(Passphrase)), ErrNeedsIdentity)

	var armored bytes.Buffer
	encoder := armor.NewWriter(&armored)
	_, err := encoder.Write(backup)
	require.NoError(t, errors.Join(err, encoder.Close()))
	assert.NoError(t, verify(t.Context(), armored.Bytes(), first))

	quantumSafe, err := age.GenerateHybridIdentity()
	require.NoError(t, err)
	source.Recipients = []age.Recipient{quantumSafe.Recipient(), quantumSafe.Recipient()}
	assert.NoError(t, verify(t.Context(), saved(t, source), quantumSafe))
}

func TestAPassphraseIsAskedForOnce(t *testing.T) {
	recipient, err := age.NewScryptRecipient("right")
	require.NoError(t, err)
	recipient.SetWorkFactor(4)
	source := filledSQLite(t)
	source.Recipients = []age.Recipient{recipient}
	backup := saved(t, source)

	answers := []string{"wrong", "right"}
	passphrase := &Passphrase{Ask: func() (answer string, _ error) {
		answer, answers = answers[0], answers[1:]
		return answer, nil
	}}
	require.ErrorIs(t, verify(t.Context(), backup, passphrase), ErrWrongPassphrase)
	assert.NoError(t, verify(t.Context(), backup, passphrase))
	assert.NoError(t, verify(t.Context(), backup, passphrase))
}

func TestNoCutAndNoFlippedBitGoesUnnoticed(t *testing.T) {
	source, identity := filledSQLite(t), newIdentity(t)
	plain := written(t, source)
	source.Recipients = []age.Recipient{identity.Recipient()}
	for _, backup := range [][]byte{plain, written(t, source)} {
		for at := len(backup) - 1; at >= 0; at -= 7 {
			require.Error(t, verify(t.Context(), backup[:at], identity), "cut at %d", at)

			flipped := slices.Clone(backup)
			flipped[at] ^= 1 << (at % 8)
			if verify(t.Context(), flipped, identity) == nil {
				// gzip has a few bits that mean nothing.
				require.Equal(t, unpack(t, plain), unpack(t, flipped), "flipped at %d", at)
			}
		}
	}
}

type shortFile struct{ memoryFiles }

func (shortFile) Each(_ context.Context, _ *gorm.DB, visit func(string, int64, io.Reader) error) error {
	return visit("short", 100, strings.NewReader("less"))
}

func TestAFailedBackupLeavesNothingThatLooksWhole(t *testing.T) {
	source, dir := filledSQLite(t), t.TempDir()
	source.Files = shortFile{}
	path := filepath.Join(dir, "backup")
	require.NoError(t, os.WriteFile(path, []byte("the last good one"), 0o600))
	_, err := source.Save(t.Context(), path)
	require.ErrorContains(t, err, "copy the file short")
	kept, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, "the last good one", string(kept))
	assert.Equal(t, []string{"backup"}, namesIn(t, dir, "*"))

	var stream bytes.Buffer
	_, err = source.Write(t.Context(), &stream)
	require.Error(t, err)
	assert.ErrorIs(t, verify(t.Context(), stream.Bytes()), ErrDamaged)
}

func TestADatabaseOfAnotherSchemaIsNotCopiedInPart(t *testing.T) {
	source := filledSQLite(t)
	require.NoError(t, source.DB.Write(t.Context(), func(tx *gorm.DB) error {
		return tx.Exec(`INSERT INTO schema_version (version_id, is_applied) VALUES (9999, 1)`).Error
	}))
	_, err := source.Write(t.Context(), io.Discard)
	assert.ErrorContains(t, err, "the database has schema 9999")
}
