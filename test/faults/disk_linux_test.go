package faults_test

import (
	"net/http"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

const diskSize = 16 << 20

// smallDisk is a file system of the test's own.
type smallDisk struct {
	t   *testing.T
	dir string
}

func newSmallDisk(t *testing.T) smallDisk {
	dir := t.TempDir()
	if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=16m"); err != nil {
		t.Skipf("needs root on Linux, to mount a small disk: %v", err)
	}
	t.Cleanup(func() { require.NoError(t, syscall.Unmount(dir, syscall.MNT_DETACH)) })
	return smallDisk{t, dir}
}

func (d smallDisk) ballast() string { return filepath.Join(d.dir, "ballast") }

func (d smallDisk) fill(leave int64) {
	require.ErrorIs(d.t, os.WriteFile(d.ballast(), make([]byte, diskSize), 0o600), syscall.ENOSPC)
	require.NoError(d.t, os.Truncate(d.ballast(), must(os.Stat(d.ballast())).Size()-leave))
}

func (d smallDisk) clear() { require.NoError(d.t, os.Remove(d.ballast())) }

func (r reply) saysFull() {
	r.t.Helper()
	r.is(http.StatusInsufficientStorage).says("storage is full")
}

func TestAFullDiskRefusesWritesClearlyAndRecovers(t *testing.T) {
	t.Parallel()
	disk := newSmallDisk(t)
	p := startIn(t, disk.dir)
	writers := times(8, func(int) *writer { return newWriter(p.signUp()) })
	uploader, stored, refused := p.signUp(), randomBytes(1000), randomBytes(50_000)
	uploader.upload(uploader.reserveFile(len(stored)), stored).ok()
	path := uploader.reserveFile(len(refused))
	p.stop() // empties the write-ahead log, whose room SQLite would use again
	p.run()

	disk.fill(1 << 20)
	writers[0].post(importPath, batch(filler(0), spillingItems, spillingLength)).saysFull()
	for range 3 {
		for _, last := range writeUntilFault(writers, 10_000, func(int64) {}) {
			last.saysFull()
		}
	}
	uploader.upload(path, refused).saysFull()
	require.Empty(t, must(os.ReadDir(filepath.Join(p.dir, "files", "drafts"))))
	// A refresh is a small write, and some may still fit.
	upTo(func(int) reply { return uploader.refresh() })(100).isFault()

	checkAll := func() {
		for _, w := range writers {
			require.Zero(t, w.check(), "a refused write was stored")
		}
	}
	checkAll()
	require.True(t, sameFiles(uploader.files(), stored))

	disk.clear()
	for _, w := range writers {
		w.refresh().ok()
		w.write(10_000).ok()
	}
	uploader.upload(path, refused).ok()
	p.kill()
	p.run()
	checkAll()
	require.True(t, sameFiles(uploader.files(), stored, refused))
	p.requireSoundDatabase()
}

func TestAServerThatDiedOnAFullDiskStartsAndServesReads(t *testing.T) {
	t.Parallel()
	disk := newSmallDisk(t)
	p := startIn(t, disk.dir)
	w := newWriter(p.signUp())
	w.write(100).ok()
	disk.fill(0)
	upTo(func(int) reply { return w.write(100_000) })(100).saysFull()
	p.kill()

	p.run()
	require.Zero(t, w.check())
	disk.clear()
	w.write(100_000).ok()
}
