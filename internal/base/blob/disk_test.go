package blob_test

import (
	"bytes"
	"io/fs"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/blob"
	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/testenv"
)

func TestAFullDiskIsNamedAndKeepsNoHalfFile(t *testing.T) {
	testenv.FullRunOnly(t)
	dir := t.TempDir()
	mount := exec.CommandContext(t.Context(), "mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", dir)
	if output, err := mount.CombinedOutput(); err != nil {
		t.Skipf("needs root on Linux, to mount a small disk: %s", output)
	}
	defer func() { require.NoError(t, exec.CommandContext(t.Context(), "umount", dir).Run()) }()
	disk, err := blob.Open(&config.Config{DataDir: dir})
	require.NoError(t, err)

	require.ErrorIs(t, disk.Put(t.Context(), "large", bytes.NewReader(make([]byte, 2<<20))), blob.ErrFull)
	_, err = disk.Open(t.Context(), "large")
	require.ErrorIs(t, err, fs.ErrNotExist)
	require.NoError(t, disk.Put(t.Context(), "small", bytes.NewReader(make([]byte, 900<<10))), "the room was given back")
}
